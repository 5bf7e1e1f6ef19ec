package subscription_test

import (
	"cmp"
	"fmt"
	"math/rand/v2"
	"slices"
	"time"
)

// The model answers every question by walking through the days, and shares no code with the module.

const day = 24 * time.Hour

type modelPlan struct {
	id           string
	amount       int64
	months, days int
}

var modelPlans = []modelPlan{{"monthly", 1999, 1, 0}, {"dear", 7500, 1, 0}, {"quarterly", 5000, 3, 0}, {"weekly", 333, 0, 7}}

// modelChange sets a status, or a plan, or else an amount.
type modelChange struct {
	at     time.Time
	status string
	plan   *modelPlan
	amount int64
}

type modelRefund struct {
	at     time.Time
	amount int64
}

type modelSubscription struct {
	id, client, region string
	plan               modelPlan
	start              time.Time
	// changes are in the order of their dates.
	changes []modelChange
	refunds []modelRefund
	deleted bool
}

type model []modelSubscription

var modelStart = time.Date(2029, time.July, 1, 0, 0, 0, 0, time.UTC)

// someTime is often a midnight, where mistakes at the edges show.
func someTime(random *rand.Rand, mostDays int) time.Duration {
	return time.Duration(random.IntN(mostDays))*day + time.Duration(random.IntN(2)*random.IntN(24))*time.Hour
}

func newModel(random *rand.Rand, clients, subscriptions int) (m model) {
	for i := range subscriptions {
		s := modelSubscription{
			id: fmt.Sprint("s", i), client: fmt.Sprint("c", random.IntN(clients)), region: []string{"", "north", "south"}[random.IntN(3)],
			plan: modelPlans[random.IntN(len(modelPlans))], start: modelStart.Add(someTime(random, 200)), deleted: random.IntN(10) == 0,
		}
		at := s.start
		for range random.IntN(5) {
			at = at.Add(time.Hour + someTime(random, 1+random.IntN(60)))
			s.changes = append(s.changes, newModelChange(random, at))
		}
		if random.IntN(3) == 0 {
			s.refunds = []modelRefund{{s.start.Add(someTime(random, 60)), 1 + random.Int64N(300)}}
		}
		m = append(m, s)
	}
	return m
}

func newModelChange(random *rand.Rand, at time.Time) modelChange {
	switch roll := random.IntN(8); roll {
	case 0:
		return modelChange{at: at, plan: &modelPlans[random.IntN(len(modelPlans))]}
	case 1:
		return modelChange{at: at, amount: random.Int64N(4) * 1111}
	default:
		return modelChange{at: at, status: []string{"ACTIVE", "ACTIVE", "FAILED", "INACTIVE", "CANCELLED", "EXPIRED"}[roll-2]}
	}
}

// at returns the terms at an instant, the date that bills count from, and whether the subscription is running.
func (s modelSubscription) at(instant time.Time) (terms modelPlan, anchor time.Time, running bool) {
	terms, anchor, running = s.plan, s.start, true
	for _, change := range s.changes {
		switch {
		case change.at.After(instant):
		case change.status != "":
			running = change.status == "ACTIVE"
		case change.plan == nil:
			terms.amount = change.amount
		default:
			if change.plan.months != terms.months {
				anchor = change.at
			}
			terms = *change.plan
		}
	}
	return terms, anchor, running && !s.deleted && !instant.Before(s.start)
}

// billed looks at every hour for a bill.
func (m model) billed(now time.Time) (total int64) {
	for _, s := range m {
		for hour := s.start; !hour.After(now); hour = hour.Add(time.Hour) {
			if terms, anchor, running := s.at(hour); running && terms.isDue(anchor, hour) {
				total += terms.amount
			}
		}
	}
	return total
}

func (p modelPlan) isDue(anchor, hour time.Time) bool {
	if p.months == 0 {
		return hour.Sub(anchor)%(time.Duration(p.days)*day) == 0
	}
	months := 12*(hour.Year()-anchor.Year()) + int(hour.Month()-anchor.Month())
	lastOfShortMonth := hour.Add(day).Day() == 1 && hour.Day() < anchor.Day()
	return hour.Hour() == anchor.Hour() && months%p.months == 0 && (hour.Day() == anchor.Day() || lastOfShortMonth)
}

type chooser func(s modelSubscription, plan string) bool

// closing returns the MRR of each customer who has some in the last instant of a day.
func (m model) closing(date time.Time, chosen chooser) map[string]int64 {
	customers := map[string]int64{}
	for _, s := range m {
		terms, _, running := s.at(date.Add(day - 1))
		if days := int64(30*terms.months + terms.days); running && terms.amount > 0 && chosen(s, terms.id) {
			customers[s.client] += (2*30*terms.amount + days) / (2 * days)
		}
	}
	return customers
}

// modelPeriod has each customer's part in each figure.
type modelPeriod struct {
	start            string
	opening, closing map[string]int64
	movements        map[string]map[string]int64
}

func (m model) periods(from, to time.Time, interval string, chosen chooser) (periods []modelPeriod) {
	seen, start := map[string]bool{}, from
	for date := modelStart; date.Before(from); date = date.Add(day) {
		markSeen(seen, m.closing(date, chosen))
	}
	for date := from; !date.After(to); date = date.Add(day) {
		next := date.Add(day)
		if date.Equal(to) || interval == "day" || interval == "week" && next.Weekday() == time.Monday || interval == "month" && next.Day() == 1 {
			periods = append(periods, m.period(start, date, seen, chosen))
			for ; start.Before(next); start = start.Add(day) {
				markSeen(seen, m.closing(start, chosen))
			}
		}
	}
	return periods
}

func markSeen(seen map[string]bool, customers map[string]int64) {
	for client := range customers {
		seen[client] = true
	}
}

func (m model) period(from, to time.Time, seen map[string]bool, chosen chooser) modelPeriod {
	p := modelPeriod{from.Format(time.DateOnly), m.closing(from.Add(-day), chosen), m.closing(to, chosen), map[string]map[string]int64{}}
	note := func(kind, client string, amount int64) {
		if p.movements[kind] == nil {
			p.movements[kind] = map[string]int64{}
		}
		p.movements[kind][client] += amount
	}
	for client, opening := range p.opening {
		switch closing := p.closing[client]; {
		case closing == 0:
			note("churn", client, opening)
		case closing < opening:
			note("contraction", client, opening-closing)
		case closing > opening:
			note("expansion", client, closing-opening)
		}
	}
	for client, closing := range p.closing {
		if !seen[client] {
			note("new", client, closing)
		} else if p.opening[client] == 0 {
			note("reactivation", client, closing)
		}
	}
	for _, s := range m {
		for _, refund := range s.refunds {
			if terms, _, _ := s.at(refund.at); !s.deleted && !refund.at.Before(from) && refund.at.Before(to.Add(day)) && chosen(s, terms.id) {
				note("refunds", s.client, refund.amount)
			}
		}
	}
	return p
}

// report is one call that tells the server part of the model.
type report struct {
	at   time.Time
	send func(shop)
}

// reports returns what follows the subscriptions' first reports, in the order of its dates.
func (m model) reports() (reports []report) {
	for _, s := range m {
		changes := s.changes
		if s.deleted {
			changes = append(slices.Clone(changes), modelChange{at: modelStart.AddDate(2, 0, 0), status: "DELETED"})
		}
		for _, change := range changes {
			reports = append(reports, report{change.at, func(to shop) { change.send(to, s.id) }})
		}
	}
	slices.SortFunc(reports, func(a, b report) int { return cmp.Compare(a.at.Unix(), b.at.Unix()) })
	return reports
}

func (c modelChange) send(s shop, id string) {
	switch at := c.at.Format(time.RFC3339); {
	case c.status != "":
		s.setStatus(id, c.status, at, force).Want(200)
	case c.plan != nil:
		s.change(id, at, `"planId": "`+c.plan.id+`"`, force).Want(200)
	default:
		s.change(id, at, fmt.Sprint(`"amount": `, c.amount), force).Want(200)
	}
}
