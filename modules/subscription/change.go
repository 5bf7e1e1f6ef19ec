package subscription

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/modules/subscription/joda"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

// Change gives a subscription either a new status or new terms, from an instant on.
type Change struct {
	At     time.Time `json:"changed_at"`
	Status Status    `json:"status,omitempty"`
	// PlanID brings that plan's amount and period, unless the change has its own.
	PlanID      string       `json:"plan_id,omitempty"`
	AmountMinor *int64       `json:"amount,omitempty"`
	Period      *joda.Period `json:"period,omitempty"`
	// Force allows any transition, and a date before the last change.
	Force bool `json:"forced"`
	// ReportedAt is set when the change is kept.
	ReportedAt time.Time `json:"reported_at"`
}

// Change adds a change to a subscription's history, unless it repeats one, and returns the subscription.
func (s *Service) Change(ctx context.Context, p *partner.Partner, externalID string, change Change) (Subscription, error) {
	return idempotency.Once(ctx, s.services.Idempotency, p, func(tx *sqlx.Tx) (Subscription, error) {
		h, err := lockHistory(ctx, tx, p, externalID)
		if err != nil {
			return Subscription{}, err
		}
		change, err := h.complete(ctx, tx, p, change)
		if err != nil {
			return Subscription{}, err
		}
		if h.repeats(change) {
			return h.replay().Subscription, nil
		}
		if err := h.allow(change); err != nil {
			return Subscription{}, err
		}
		return s.storeChange(ctx, tx, p, h, change)
	})
}

// Changes returns a subscription's changes in the order of their dates.
func (s *Service) Changes(ctx context.Context, p *partner.Partner, externalID string) ([]Change, error) {
	h, err := readHistory(ctx, s.services.DB, p, externalID)
	return byDate(h.Changes.V), err
}

// complete fills in what a new plan brings with it.
func (h history) complete(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, change Change) (Change, error) {
	change.ReportedAt = p.Now()
	if hasTerms := change.PlanID != "" || change.AmountMinor != nil || change.Period != nil; hasTerms == (change.Status != "") {
		return change, fault.New(fault.Invalid, "A change needs either a newStatus, or at least one of amount, planId and subsInterval.")
	}
	if change.PlanID == "" {
		return change, nil
	}
	plans, err := readPlans(ctx, tx, p, []string{change.PlanID})
	switch plan, found := plans[change.PlanID]; {
	case err != nil:
		return change, err
	case !found:
		return change, Plans.unknown("planId", change.PlanID)
	case plan.Currency != h.Currency:
		return change, fault.Field("planId", "the plan is in %s, but the subscription is in %s", plan.Currency, h.Currency)
	case plan.State != Active:
		return change, plan.checkOpen()
	default:
		change.AmountMinor, change.Period = cmp.Or(change.AmountMinor, &plan.AmountMinor), cmp.Or(change.Period, &plan.Period)
		return change, nil
	}
}

// precedents returns the earlier changes of the same sort, status or terms, after those that the
// first report implies.
func (h history) precedents(change Change) (found []Change) {
	if h.ActivatedAt != nil {
		found = append(found, Change{At: *h.ActivatedAt, Status: Active})
	}
	if end := h.reportedEnd(); h.Status != Active && change.Status != "" && cmp.Or(end, h.ActivatedAt) != nil {
		found = append(found, Change{At: *cmp.Or(end, h.ActivatedAt), Status: h.Status})
	}
	for _, earlier := range h.Changes.V {
		if (earlier.Status == "") == (change.Status == "") {
			found = append(found, earlier)
		}
	}
	return found
}

// repeats reports whether the change is already in the history. One that another change of the
// same instant has overruled can be forced back.
func (h history) repeats(change Change) bool {
	rivals := slices.DeleteFunc(h.precedents(change), func(earlier Change) bool { return !earlier.At.Equal(change.At) })
	if change.Force && len(rivals) > 0 {
		rivals = rivals[len(rivals)-1:]
	}
	return slices.ContainsFunc(rivals, func(earlier Change) bool {
		return earlier.Status == change.Status && earlier.PlanID == change.PlanID &&
			samePointee(earlier.AmountMinor, change.AmountMinor) && samePointee(earlier.Period, change.Period)
	})
}

func samePointee[T comparable](a, b *T) bool { return a == b || a != nil && b != nil && *a == *b }

func (h history) allow(change Change) error {
	if change.Force {
		return nil
	}
	if from := h.replay().Status; change.Status != "" && !from.leadsTo(change.Status) {
		return fault.Field("newStatus", "going from %s to %s needs force", from, change.Status)
	}
	for _, earlier := range slices.Backward(byDate(h.precedents(change))) {
		if change.At.Before(earlier.At) {
			return fault.Field("dateOfChange", "is before the last change, at %s, which needs force", joda.FormatInstant(earlier.At))
		}
	}
	return nil
}

func (s Status) leadsTo(next Status) bool {
	if next == Active {
		return s == Inactive || s == Failed
	}
	return s == Active
}

func (s *Service) storeChange(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, h history, change Change) (Subscription, error) {
	revenue, before := tally{}, h.replay()
	revenue.takeBack(before, h.NextBillAt)
	h.Changes.V = append(h.Changes.V, change)
	after := h.replay()
	if err := insertChange(ctx, tx, p, h, after, revenue.count(after, dawn, p.Now())); err != nil {
		return Subscription{}, err
	}
	if err := s.reviseRefunds(ctx, tx, p, h, after.Status == Deleted); err != nil {
		return Subscription{}, err
	}
	if err := events.Publish(ctx, tx, changeEvent(p, h, change)); err != nil {
		return Subscription{}, err
	}
	if err := replaceSpans(ctx, tx, p, h, h.spans(after)); err != nil {
		return Subscription{}, err
	}
	return after.Subscription, revenue.store(ctx, tx, p)
}

func insertChange(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, h history, after timeline, bills billing) error {
	change := h.Changes.V[len(h.Changes.V)-1]
	_, err := tx.ExecContext(ctx, `
		WITH kept AS (
			INSERT INTO subscription.changes
				(partner_id, subscription_id, position, changed_at, status, plan_id, amount, period, forced, reported_at)
			VALUES ($1, $2, $3, $4, nullif($5, ''), nullif($6, ''), $7::bigint, $8, $9, $10)
		)
		UPDATE subscription.subscriptions SET current_status = $11::text, current_plan_id = $12, next_bill_at = $13, billed = $14
		WHERE partner_id = $1 AND id = $2`,
		p.ID, h.Key, len(h.Changes.V), change.At, change.Status, change.PlanID, change.AmountMinor, change.Period,
		change.Force, change.ReportedAt, after.Status, after.PlanID, bills.next, bills.total.String())
	return err
}

func changeEvent(p *partner.Partner, h history, change Change) events.Event {
	eventType := Name + ".status_changed"
	if change.Status == "" {
		eventType = Name + ".terms_changed"
	}
	return events.New(p, eventType, struct {
		SubscriptionID string `json:"subscription_id"`
		Change
	}{h.ExternalID, change})
}
