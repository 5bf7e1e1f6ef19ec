package module

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"potluck/modules/subscription"
	"potluck/modules/subscription/joda"
	"potluck/platform/app"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const (
	demoCustomers = 150
	demoDays      = 540
	day           = 24 * time.Hour
)

// The monthly plans come first, from the cheapest.
var demoPlans = []struct {
	id, name, period string
	amountMinor      int64
}{
	{"starter", "Starter", "P1M", 1900},
	{"team", "Team", "P1M", 4900},
	{"business", "Business", "P1M", 14900},
	{"team-yearly", "Team, paid yearly", "P1Y", 49000},
}

var (
	places   = []string{"Alder", "Bayside", "Copper", "Dune", "Elm", "Fjord", "Granite", "Harbor", "Ivy", "Juniper", "Kestrel", "Linden", "Meadow", "North", "Orchard"}
	trades   = []string{"Bakery", "Books", "Cycles", "Dental", "Florists", "Joinery", "Pottery", "Roasters", "Studio", "Travel"}
	channels = []string{"search", "search", "referral", "referral", "newsletter", "conference"}
	regions  = []string{"Americas", "Americas", "Europe", "Europe", "Asia-Pacific"}
)

func example(access app.Access) string {
	return fmt.Sprintf("curl -u %s:%s '%s/api/metrics?currency=USD&format=csv'", access.Name, access.Key, access.URL)
}

type demo struct{ service *subscription.Service }

// story is one customer's time with the demo's business.
type story struct {
	client  subscription.Client
	draft   subscription.Draft
	changes []subscription.Change
	refund  *subscription.RefundDraft
}

func (d demo) seed(ctx context.Context, p *partner.Partner) error {
	var (
		random  = rand.New(rand.NewPCG(7, 7))
		now     = p.Now().Truncate(time.Second)
		stories []story
		clients []subscription.Client
		drafts  []subscription.Draft
	)
	for i := range demoCustomers {
		s := newStory(random, i, now)
		stories, clients, drafts = append(stories, s), append(clients, s.client), append(drafts, s.draft)
	}
	if err := d.addPlans(ctx, p); err != nil {
		return err
	}
	if _, err := d.service.AddClients(ctx, p, clients, false); err != nil {
		return err
	}
	from := now.Add(-(demoDays + 1) * day)
	_, err := d.service.Subscribe(ctx, p.At(from), drafts)
	// Billing is posted as of the day it is counted, so the months pass one by one.
	for err == nil && from.Before(now) {
		next := from.Add(time.Second).UTC()
		until := time.Date(next.Year(), next.Month()+1, 1, 0, 0, -1, 0, time.UTC)
		if until.After(now) {
			until = now
		}
		err = d.live(ctx, p.At(until), stories, from)
		from = until
	}
	return err
}

// live reports what happened after from, up to the partner's present.
func (d demo) live(ctx context.Context, p *partner.Partner, stories []story, from time.Time) error {
	for _, s := range stories {
		if err := d.tell(ctx, p, s, func(at time.Time) bool { return at.After(from) && !at.After(p.Now()) }); err != nil {
			return err
		}
	}
	_, err := d.service.PostRevenue(ctx, p)
	return err
}

func (d demo) addPlans(ctx context.Context, p *partner.Partner) error {
	var plans []subscription.Plan
	for _, plan := range demoPlans {
		period, err := joda.ParsePeriod("period", plan.period)
		if err != nil {
			return err
		}
		plans = append(plans, subscription.Plan{
			Record:      subscription.Record{ExternalID: plan.id, Name: plan.name},
			AmountMinor: plan.amountMinor, Currency: money.USD, Period: period, State: subscription.Active,
		})
	}
	_, err := d.service.AddPlans(ctx, p, plans, false)
	return err
}

func (d demo) tell(ctx context.Context, p *partner.Partner, s story, due func(time.Time) bool) error {
	for _, change := range s.changes {
		if !due(change.At) {
			continue
		}
		if _, err := d.service.Change(ctx, p.At(change.At), s.draft.ExternalID, change); err != nil {
			return err
		}
	}
	if s.refund == nil || !due(s.refund.At) {
		return nil
	}
	_, err := d.service.Refund(ctx, p.At(s.refund.At), s.draft.ExternalID, *s.refund)
	return err
}

func newStory(random *rand.Rand, i int, now time.Time) story {
	joined := now.Add(-time.Duration(1+random.IntN(demoDays)) * day)
	tier := max(0, random.IntN(len(demoPlans)+1)-1)
	s := story{
		client: subscription.Client{
			Email: fmt.Sprintf("accounts%d@example.com", i+1),
			Record: subscription.Record{
				ExternalID: fmt.Sprintf("customer-%03d", i+1), Name: places[i%len(places)] + " " + trades[i/len(places)], CreatedAt: &joined,
				Classifiers: subscription.Classifiers{"channel": channels[random.IntN(len(channels))], "region": regions[random.IntN(len(regions))]},
			},
		},
		draft: subscription.Draft{
			Record: subscription.Record{ExternalID: fmt.Sprintf("subscription-%03d", i+1)}, PlanID: demoPlans[tier].id,
			Standing: subscription.Standing{Status: subscription.Active, ActivatedAt: &joined},
		},
	}
	s.draft.ClientID = s.client.ExternalID
	s.addTurn(random.IntN(10), tier, joined.Add(time.Duration(30+random.IntN(200))*day))
	return s
}

// addTurn has the customer move up or down a plan, leave, lapse for a while, or get a refund.
func (s *story) addTurn(roll, tier int, at time.Time) {
	switch {
	case roll < 3 && tier < 2:
		s.changes = []subscription.Change{{At: at, PlanID: demoPlans[tier+1].id}}
	case roll < 3 && tier == 2:
		s.changes = []subscription.Change{{At: at, PlanID: demoPlans[tier-1].id}}
	case roll < 5:
		s.changes = []subscription.Change{{At: at, Status: subscription.Cancelled}}
	case roll == 5:
		s.changes = []subscription.Change{{At: at, Status: subscription.Failed}, {At: at.Add(45 * day), Status: subscription.Active}}
	case roll == 6:
		s.refund = &subscription.RefundDraft{AmountMinor: demoPlans[tier].amountMinor / 2, At: at}
	}
}
