package console

import (
	"cmp"

	"potluck/modules/savings"
	"potluck/web/kit"
)

var stateTones = map[savings.State]kit.Tone{savings.Open: kit.Success, savings.Deleted: kit.Danger}

func state(r *kit.Request, goal savings.Goal) kit.Cell {
	return kit.Badge(goal.State(r.Partner), stateTones[goal.State(r.Partner)])
}

func progress(goal savings.Goal) string {
	return goal.Current().Display() + " of " + goal.Target().Display()
}

func (h handler) list(r *kit.Request) (kit.View, error) {
	var filter savings.Filter
	r.Filter(
		kit.Line("name", "Name", &filter.Words),
		kit.Choice("state", "State", &filter.State, kit.Options(savings.Open, savings.Ended, savings.Deleted)...),
	)
	return kit.View{Title: "Savings goals", Blocks: []kit.Block{kit.Table{
		Columns: []string{"Goal", "State", "Item", "Last day", "Saved", "Target"},
		Empty:   kit.Empty{Title: "No goals yet", Text: "The partner creates them through the API, at POST /api/Savings."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.After, filter.Limit = savings.ParseID(page.After), page.Limit
			return h.goals.EachGoal(r, r.Partner, filter, func(goal savings.Goal) error {
				return emit(goal.ID.String(), kit.Text(goal.Name).To(goalPath(goal.ID)), state(r, goal), kit.Code(goal.ExternalID),
					day(r, goal.EndDate), kit.Money(goal.Current()), kit.Money(goal.Target()))
			})
		},
	}}}, nil
}

func (h handler) goal(r *kit.Request) (kit.View, error) {
	goal, err := h.findGoal(r, r.Segments["id"])
	if err != nil {
		return kit.View{}, err
	}
	view := kit.View{Parent: kit.Link{Label: "Savings goals", Path: goalsPath}, Title: goal.Name, Status: state(r, goal), Blocks: []kit.Block{
		kit.Meter{Title: "Saved so far", Text: progress(goal), Percent: goal.Current().PercentOf(goal.Target())},
		kit.Split{Main: []kit.Block{h.contributions(r, goal)}, Side: h.details(r, goal)},
	}}
	if goal.ClosedAt == nil {
		view.Buttons = append(view.Buttons, kit.Link{Label: "Close the goal", Path: goalPath(goal.ID) + "/close"})
	}
	if goal.BalanceMinor > 0 {
		view.Buttons = append(view.Buttons, kit.Link{Label: "Refund everyone", Path: goalPath(goal.ID) + "/refund"})
	}
	return view, nil
}

func (h handler) details(r *kit.Request, goal savings.Goal) []kit.Block {
	facts := []kit.Fact{
		kit.Is("Held", kit.Money(goal.Currency.Minor(goal.BalanceMinor)).To(kit.AccountPath(goal.AccountName()))),
		kit.Is("Starting amount", kit.Money(goal.Currency.Minor(goal.StartingMinor))),
		kit.Is("Created", kit.Time(goal.CreatedAt)), kit.Is("Last day", day(r, goal.EndDate)), kit.Is("Closed", kit.Time(goal.ClosedAt)),
		kit.Is("Item", kit.Code(goal.ExternalID)), kit.Is("Id", kit.Code(goal.ID.String())),
	}
	if goal.AsGiftCard {
		facts = append(facts, kit.Is("Gift card for", kit.Text(cmp.Or(goal.RecipientEmail, goal.RecipientName, "The PayPal payee"))))
	}
	if goal.GiftCardID != nil {
		facts = append(facts, kit.Is("Paid out", kit.Money(goal.Currency.Minor(goal.PaidOutMinor))),
			kit.Is("Paid to", kit.Text("The gift card").To(kit.With("search", "q", goal.GiftCardID.String()))))
	}
	blocks := []kit.Block{kit.Facts{Title: "Details", Facts: facts}}
	if !goal.Deleted {
		blocks = append(blocks, kit.Copy{Title: "The goal's page", Text: h.goals.PageURL(goal)})
	}
	return blocks
}

func (h handler) closeGoal(r *kit.Request) (kit.Form, error) {
	goal, err := h.findGoal(r, r.Segments["id"])
	form := kit.Form{
		Subject: "Goal " + goal.ID.String(), Back: goalPath(goal.ID), Summary: "Ends the goal now, and cancels the contributions that are not yet paid.",
		Submit: func(string) (kit.Outcome, error) {
			return kit.Done("The goal is closed."), h.goals.Close(r, r.Partner, goal.ID)
		},
	}
	if goal.AsGiftCard {
		form.Summary += " What it holds becomes a gift card."
	}
	return form, err
}
