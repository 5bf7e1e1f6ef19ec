package console

import (
	"cmp"

	"potluck/modules/savings"
	"potluck/platform/fault"
	"potluck/web/kit"
)

var statusTones = map[savings.Status]kit.Tone{
	savings.Settled: kit.Success, savings.Pending: kit.Info, savings.Authorized: kit.Info, savings.Failed: kit.Danger,
}

func status(c savings.Contribution) kit.Cell {
	if c.Status == savings.Settled && c.Kept().Minor == 0 {
		return kit.Badge("Refunded", kit.Warning)
	}
	return kit.Badge(c.Status, statusTones[c.Status])
}

func (h handler) contributions(r *kit.Request, goal savings.Goal) kit.Table {
	var filter savings.ContributionFilter
	r.Filter(kit.Choice("status", "Contributions", &filter.Status, kit.Options(savings.Statuses...)...))
	return kit.Table{
		Title: "Contributions", Columns: []string{"From", "Status", "Date", "Amount", "Refunded"},
		Empty: kit.Empty{Title: "Nobody has contributed yet", Text: "Share the goal's page to get started."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.After, filter.Limit = savings.ParseID(page.After), page.Limit
			return h.goals.EachContribution(r, r.Partner, goal.ID, filter, func(c savings.Contribution) error {
				return emit(c.ID.String(), kit.Text(cmp.Or(c.Contributor, "Anonymous")).To(contributionPath(c.ID)), status(c),
					day(r, &c.Date), kit.Money(c.Amount), kit.Money(c.Refunded()))
			})
		},
	}
}

func (h handler) contribution(r *kit.Request) (kit.View, error) {
	c, err := h.findContribution(r, r.Segments["id"])
	if err != nil {
		return kit.View{}, err
	}
	goal, goalErr := h.goals.AnyGoal(r, r.Partner, c.GoalID)
	events, eventsErr := kit.Transfers(r, h.goals.DB, "savings", c.ID.String())
	view := kit.View{
		Parent: kit.Link{Label: goal.Name, Path: goalPath(goal.ID)}, Title: "Contribution of " + c.Amount.Display(), Status: status(c),
		Blocks: []kit.Block{kit.Split{Main: []kit.Block{kit.Timeline{Events: events}}, Side: []kit.Block{kit.Facts{Title: "Details", Facts: []kit.Fact{
			kit.Is("From", kit.Text(c.Contributor)), kit.Is("Message", kit.Prose(c.Message)), kit.Is("Date", day(r, &c.Date)),
			kit.Is("Payment", kit.Text("Through "+c.Provider).To(kit.PaymentPath(c.PaymentID))), kit.Is("Id", kit.Code(c.ID.String())),
		}}}}},
	}
	if c.Status == savings.Settled && c.Kept().Minor > 0 && goal.GiftCardID == nil {
		view.Buttons = []kit.Link{{Label: "Refund", Path: contributionPath(c.ID) + "/refund"}}
	}
	return view, cmp.Or(goalErr, eventsErr)
}

func (h handler) refund(r *kit.Request) (kit.Form, error) {
	c, err := h.findContribution(r, r.Segments["id"])
	amount := c.Kept()
	return kit.Form{
		Subject: "Contribution " + c.ID.String(), Back: contributionPath(c.ID), Summary: "Sends money back to the contributor, through the provider.",
		Fields: []kit.Field{kit.Amount("amount", "Amount", &amount)},
		Submit: func(reason string) (kit.Outcome, error) {
			return refundOutcome(h.goals.Refund(r, r.Partner, c.ID, &amount, reason))
		},
	}, err
}

func (h handler) refundGoal(r *kit.Request) (kit.Form, error) {
	goal, err := h.findGoal(r, r.Segments["id"])
	return kit.Form{
		Subject: "Goal " + goal.ID.String(), Back: goalPath(goal.ID),
		Summary: "Sends all " + goal.Currency.Minor(goal.BalanceMinor).Display() + " back to the people who gave it.",
		Submit: func(reason string) (kit.Outcome, error) {
			return refundOutcome(h.goals.RefundGoal(r, r.Partner, goal.ID, reason))
		},
	}, err
}

func refundOutcome(refund savings.Refund, err error) (kit.Outcome, error) {
	switch {
	case err != nil:
		return kit.Outcome{}, err
	case refund.Refused == 1 && refund.Count == 1:
		return kit.Outcome{}, fault.New(fault.Conflict, "The provider refused: %s", refund.Refusal)
	case refund.Refused > 0:
		return kit.Done("Asked for %s. The provider refused %d: %s", kit.Count(refund.Count, "refund"), refund.Refused, refund.Refusal), nil
	case refund.Pending > 0:
		return kit.Done("%s is on its way back.", refund.Amount.Display()), nil
	}
	return kit.Done("Refunded %s.", refund.Amount.Display()), nil
}
