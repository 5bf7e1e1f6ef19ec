package main

import (
	"context"
	"fmt"
	"math/rand/v2"
)

func benchGiving(ctx context.Context, r *rig) error {
	c, err := r.addPartner(ctx, "charity", "--sandbox")
	if err != nil {
		return err
	}
	helper, err := c.find(ctx, "/api/v1/fundraising_pages", `{"title": "New roof"}`, `(/api/v1/[^"]*/record_donation_helper)`)
	if err != nil {
		return err
	}
	goal, err := c.find(ctx, "/api/Savings?ApiKey="+c.Key, `<SavingGoal><Name>A canoe</Name><GoalAmount>900</GoalAmount><PaymentProviders>
		<PaymentProvider><ProviderName>PayPal</ProviderName><Credentials>paddler@example.com</Credentials></PaymentProvider>
		</PaymentProviders></SavingGoal>`, `<Id>(\d+)`)
	if err != nil {
		return err
	}
	writes, err := r.baseline(ctx, writeScript)
	if err != nil {
		return err
	}
	donate := c.load(ctx, func(random *rand.Rand) (string, string) {
		return helper[0], fmt.Sprintf(`{"identifiers": ["bank:%x"], "amount": 25,
			"person": {"given_name": "Mei", "email_addresses": [{"address": "donor%[1]x@example.com"}]}}`, random.Uint64())
	})
	contribute := c.load(ctx, func(*rand.Rand) (string, string) {
		return "/api/SavingGoal/" + goal[0] + "/Contributions?ApiKey=" + c.Key,
			`<Contribution><Amount>25.00</Amount><Contributor>Gran</Contributor><ProviderName>PayPal</ProviderName></Contribution>`
	})
	results, err := middleRounds(writes, donate, contribute)
	if err != nil {
		return err
	}
	r.compareRates("donations to one page, each by a new donor", results[1].perSecond, results[0].perSecond, atLeast(0.25))
	r.compareRates("contributions to one goal", results[2].perSecond, results[0].perSecond, atLeast(0.25))
	return r.recordMemory()
}
