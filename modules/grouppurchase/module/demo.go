package module

import (
	"context"
	"fmt"
	"math/rand/v2"
	"path"
	"time"

	"potluck/modules/grouppurchase"
	"potluck/modules/grouppurchase/api"
	"potluck/platform/app"
	"potluck/platform/partner"
	"potluck/platform/payments/sandbox"
)

func example(access app.Access) string {
	return fmt.Sprintf(`curl %s%s/purchases -d api_key=%s -d purchase_id=trip-$(date +%%s)-$(od -An -N4 -tu4 /dev/urandom | tr -d ' ') `+
		`-d 'purchase_name=Weekend at the lake' -d purchase_cost=840.00 -d min_people=3`, access.URL, api.Prefix, access.Key)
}

// fate is how far a sample purchase gets.
type fate int

const (
	forming fate = iota
	canceled
	committed
	paid
	refunded
)

type sample struct {
	daysAgo int
	name    string
	// price is for each person if perPerson is set.
	price     string
	perPerson bool
	people    int
	fate      fate
}

var samples = []sample{
	{350, "Ski chalet, three nights", "1260.00", false, 3, paid},
	{318, "Cooking class", "65.00", true, 2, paid},
	{287, "Houseboat weekend", "780.00", false, 2, forming},
	{262, "Vineyard tour", "89.00", true, 3, paid},
	{231, "Beach house, one week", "2150.00", false, 3, paid},
	{203, "Sailing day", "540.00", false, 2, refunded},
	{176, "Festival camping pitch", "420.00", false, 3, paid},
	{141, "Rafting trip", "110.00", true, 2, paid},
	{118, "Farmhouse for a reunion", "1475.00", false, 2, canceled},
	{92, "Mountain hut, two nights", "610.00", false, 3, paid},
	{58, "Private dining room", "950.00", false, 2, paid},
	{24, "City loft, long weekend", "1120.00", false, 3, paid},
	{2, "Lighthouse cottage", "690.00", false, 2, committed},
	{1, "Canal boat, four days", "1340.00", false, 3, forming},
}

var samplePeople = []string{"imogen", "rafael", "noor", "tobias", "mei", "callum", "sade", "henrik", "priya", "jonas"}

type demo struct {
	platform  *app.Services
	purchases *grouppurchase.Service
}

// seed runs a year of purchases through the same steps that real ones take.
func (d demo) seed(ctx context.Context, p *partner.Partner) error {
	random, now := rand.New(rand.NewPCG(5, 5)), p.Now()
	for i, sample := range samples {
		then := p.At(now.AddDate(0, 0, -sample.daysAgo))
		id := fmt.Sprintf("booking-%d", 1001+i)
		if err := d.gather(ctx, then, id, sample, random.Perm(len(samplePeople))[:sample.people]); err != nil {
			return err
		}
		if err := d.conclude(ctx, p.At(then.Now().Add(20*time.Hour)), id, sample.fate); err != nil {
			return err
		}
		if sample.fate == forming && sample.daysAgo > 10 {
			if _, err := d.purchases.Sweep(ctx, p.At(then.Now().AddDate(0, 0, 6))); err != nil {
				return err
			}
		}
	}
	return nil
}

// gather has everyone pay, but for the last person of a group that is to stay incomplete.
func (d demo) gather(ctx context.Context, p *partner.Partner, id string, sample sample, people []int) error {
	draft := grouppurchase.Draft{
		Reference: id, Details: grouppurchase.Details{Name: sample.name}, MinPeople: sample.people, MaxPeople: 2 * sample.people,
		Cost: grouppurchase.Written{Text: sample.price}, Deadline: p.Now().AddDate(0, 0, 5),
	}
	if sample.perPerson {
		draft.Cost, draft.CostPerPerson = draft.CostPerPerson, draft.Cost
	}
	_, err := d.purchases.Create(ctx, p, draft)
	for i := 0; err == nil && i < len(people); i++ {
		var invitee grouppurchase.Invitee
		invitee, err = d.purchases.Enrol(ctx, p, id, grouppurchase.Enrolment{Email: samplePeople[people[i]] + "@example.com"})
		if err == nil && (sample.fate >= committed || i < len(people)-1) {
			err = d.approve(ctx, p, invitee.PaymentURL)
		}
	}
	return err
}

func (d demo) approve(ctx context.Context, p *partner.Partner, link string) error {
	payment, err := d.platform.Payments.ByToken(ctx, path.Base(link))
	if err != nil {
		return err
	}
	return sandbox.New(d.platform.DB).Pay(ctx, d.platform.Payments, p, payment.ID, sandbox.Approve)
}

func (d demo) conclude(ctx context.Context, p *partner.Partner, id string, end fate) error {
	s := d.purchases
	steps := map[fate][]func(context.Context, *partner.Partner, string) (grouppurchase.Purchase, error){
		canceled: {s.Cancel}, committed: {s.Commit}, paid: {s.Commit, s.CollectFunds}, refunded: {s.Commit, s.CollectFunds, s.Refund},
	}
	for _, step := range steps[end] {
		if _, err := step(ctx, p, id); err != nil {
			return err
		}
	}
	return nil
}
