package subscription

import (
	"cmp"
	"slices"
	"time"
)

// stretch is a time in which a subscription was active on the same terms.
type stretch struct {
	Terms
	from time.Time
	// until is exclusive, and nil while nothing ends the stretch.
	until *time.Time
	// anchor is the instant from which billing dates count.
	anchor time.Time
}

// timeline is what a history comes to: the subscription after its last change, and its stretches.
type timeline struct {
	Subscription
	stretches []stretch

	running       bool
	since, anchor time.Time
}

// replay applies the changes in the order of their dates, and those of one instant in the order of arrival.
func (h history) replay() timeline {
	t, end := begin(h.Subscription)
	for _, change := range byDate(h.Changes.V) {
		if end != nil && !end.After(change.At) {
			t.reachReportedEnd(*end, h.Status)
			end = nil
		}
		t.apply(change)
	}
	if end != nil {
		t.reachReportedEnd(*end, h.Status)
	}
	t.closeStretch(nil)
	if t.Status == Deleted {
		t.stretches = nil
	}
	return t
}

func byDate(changes []Change) []Change {
	return slices.SortedStableFunc(slices.Values(changes), func(a, b Change) int { return a.At.Compare(b.At) })
}

// begin returns the timeline before any change, and the end that the first report gave it.
func begin(first Subscription) (t timeline, end *time.Time) {
	t, end = timeline{Subscription: first}, first.reportedEnd()
	t.EndedAt = nil
	if first.ActivatedAt != nil {
		t.running, t.since, t.anchor = first.Status == Active || end != nil, *first.ActivatedAt, *first.ActivatedAt
	}
	return t, end
}

func (s Standing) reportedEnd() *time.Time {
	if s.Status == Inactive {
		return cmp.Or(s.EndedAt, s.CanceledAt)
	}
	return s.EndedAt
}

// reachReportedEnd ends the subscription in the status of its first report. One that was
// reported as active with an end date stops counting there, and keeps the status it has.
func (t *timeline) reachReportedEnd(at time.Time, reported Status) {
	t.closeStretch(&at)
	if reported == Active {
		reported = t.Status
	}
	t.stop(at, reported)
}

func (t *timeline) apply(change Change) {
	t.closeStretch(&change.At)
	switch change.Status {
	case "":
		t.reprice(change)
	case Active:
		t.start(change.At)
	default:
		if change.Status == Cancelled {
			t.CanceledAt = cmp.Or(t.CanceledAt, &change.At)
		}
		t.stop(change.At, change.Status)
	}
}

func (t *timeline) start(at time.Time) {
	if t.ActivatedAt == nil {
		t.ActivatedAt, t.anchor = &at, at
	}
	t.running, t.Status, t.EndedAt, t.CanceledAt = true, Active, nil, nil
}

// stop leaves a deleted subscription deleted: only becoming active brings one back.
func (t *timeline) stop(at time.Time, status Status) {
	t.running, t.EndedAt = false, cmp.Or(t.EndedAt, &at)
	if t.Status != Deleted {
		t.Status = status
	}
}

// reprice keeps the billing dates, unless the period changes: then they count from the change.
func (t *timeline) reprice(change Change) {
	terms := t.after(change)
	if !terms.Period.Equivalent(t.Period) {
		t.anchor = t.since
	}
	t.Terms = terms
}

func (t *timeline) closeStretch(at *time.Time) {
	if at != nil && !at.After(t.since) {
		return
	}
	if t.running {
		t.stretches = append(t.stretches, stretch{t.Terms, t.since, at, t.anchor})
	}
	if at != nil {
		t.since = *at
	}
}

func (t Terms) after(change Change) Terms {
	return Terms{
		PlanID:      cmp.Or(change.PlanID, t.PlanID),
		AmountMinor: *cmp.Or(change.AmountMinor, &t.AmountMinor),
		Period:      *cmp.Or(change.Period, &t.Period),
	}
}

func (h history) termsAt(instant time.Time) Terms {
	terms := h.Terms
	for _, change := range byDate(h.Changes.V) {
		if !change.At.After(instant) {
			terms = terms.after(change)
		}
	}
	return terms
}
