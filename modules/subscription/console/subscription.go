package console

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/google/uuid"

	"potluck/modules/subscription"
	"potluck/platform/money"
	"potluck/web/kit"
)

const mostRefunds = 50

func (h handler) subscription(r *kit.Request) (kit.View, error) {
	s, err := h.service.Subscription(r, r.Partner, r.Segments["id"])
	if err != nil {
		return kit.View{}, err
	}
	events, err := h.history(r, s)
	return kit.View{
		Parent: kit.Link{Label: "Subscriptions", Path: subscriptionsPath}, Title: cmp.Or(s.Name, s.ExternalID), Status: status(s.Status),
		Blocks: []kit.Block{kit.Split{Main: []kit.Block{kit.Timeline{Events: events}}, Side: []kit.Block{kit.Facts{Title: "Details", Facts: []kit.Fact{
			kit.Is("Client", clientLink(s.ClientID)), kit.Is("Plan", kit.Text(s.PlanID)), kit.Is("Amount", kit.Money(s.Currency.Minor(s.AmountMinor))),
			kit.Is("Interval", kit.Text(interval(s.Period))), kit.Is("Each month", kit.Money(s.Currency.Minor(s.MRR()))), kit.Is("Ends", kit.Time(s.EndedAt)),
			kit.Is("Classifiers", classifiers(s.Record)), kit.Is("Billing", kit.Text("By plan and month").To(kit.AccountPath(subscription.Name+":revenue"))),
			kit.Is("Id", kit.Code(s.ExternalID)),
		}}}}},
	}, err
}

func (h handler) history(r *kit.Request, s subscription.Subscription) (events []kit.Event, err error) {
	if s.ActivatedAt != nil {
		events = append(events, kit.Event{At: *s.ActivatedAt, Title: "Started", Tone: kit.Success})
	}
	changes, err := h.service.Changes(r, r.Partner, s.ExternalID)
	if err != nil {
		return nil, err
	}
	for _, change := range changes {
		events = append(events, changeEvent(change, s.Currency))
	}
	var refunds []subscription.Refund
	err = h.service.EachRefund(r, r.Partner, s.ExternalID, 0, mostRefunds, func(refund subscription.Refund) error {
		refunds = append(refunds, refund)
		return nil
	})
	for i := 0; err == nil && i < len(refunds); i++ {
		event := kit.Event{At: refunds[i].At, Title: "Refund", Tone: kit.Warning, Amount: kit.Money(s.Currency.Minor(refunds[i].AmountMinor))}
		event.Transfer, err = h.transferOf(r, refunds[i])
		events = append(events, event)
	}
	return events, err
}

func (h handler) transferOf(r *kit.Request, refund subscription.Refund) (uuid.UUID, error) {
	posted, err := kit.Transfers(r, h.db, subscription.Name, strconv.FormatInt(refund.ID, 10))
	return append(posted, kit.Event{})[0].Transfer, err
}

func changeEvent(change subscription.Change, currency money.Currency) kit.Event {
	if change.Status != "" {
		return kit.Event{At: change.At, Title: status(change.Status).Text, Tone: statusTones[change.Status]}
	}
	event := kit.Event{At: change.At, Title: "New terms", Tone: kit.Info}
	if change.PlanID != "" {
		event.Detail = "Plan: " + change.PlanID
	}
	if change.Period != nil {
		event.Detail = strings.TrimSpace(event.Detail + "\nInterval: " + interval(*change.Period))
	}
	if change.AmountMinor != nil {
		event.Amount = kit.Money(currency.Minor(*change.AmountMinor))
	}
	return event
}
