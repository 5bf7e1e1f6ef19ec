package module

import (
	"context"
	"fmt"
	"math/rand/v2"

	"potluck/modules/savings"
	"potluck/platform/app"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments/sandbox"
)

const demoGoalDays = 75

var (
	demoGoals        = []string{"A tandem for two", "Cello lessons", "The allotment's greenhouse", "A telescope", "Honeymoon by rail", "A pottery wheel"}
	demoContributors = []string{"Grandma", "The neighbours", "Book club", "Your godfather", "Second floor", "The cousins"}
	demoMessages     = []string{"", "Enjoy it!", "About time too.", "", "With love from all of us."}
)

func example(access app.Access) string {
	return fmt.Sprintf(`curl '%s/api/Savings?ApiKey=%s' -H 'Content-Type: text/xml' -d '<SavingGoal><Name>A canoe</Name>`+
		`<GoalAmount>900.00</GoalAmount><PaymentProviders><PaymentProvider><ProviderName>PayPal</ProviderName>`+
		`<Credentials>paddler@example.com</Credentials></PaymentProvider></PaymentProviders></SavingGoal>'`, access.URL, access.Key)
}

type demo struct{ goals *savings.Service }

// seed starts a goal every two months. The last is still open.
func (d demo) seed(ctx context.Context, p *partner.Partner) error {
	random := rand.New(rand.NewPCG(2, 2))
	for i, name := range demoGoals {
		start := p.At(p.Now().AddDate(0, 0, 62*i-365))
		draft := savings.Draft{Details: savings.Details{
			ExternalID: fmt.Sprint("wish-", 101+i), Name: name, Currency: money.USD, TargetMinor: 10000 * (6 + random.Int64N(5)),
			EndDate: new(savings.Today(start).AddDate(0, 0, demoGoalDays)),
		}}
		draft.Providers.V = savings.Providers
		goals, err := d.goals.Create(ctx, start, draft)
		for day := 1; err == nil && day < 54; day += 3 + random.IntN(9) {
			err = d.give(ctx, p.At(start.Now().AddDate(0, 0, day)), goals[0].ID, random)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (d demo) give(ctx context.Context, p *partner.Partner, goal savings.ID, random *rand.Rand) error {
	pledge := savings.Pledge{
		Amount: money.USD.Minor(1000 * (2 + random.Int64N(9))), Provider: savings.Providers[random.IntN(len(savings.Providers))],
		Contributor: demoContributors[random.IntN(len(demoContributors))], Message: demoMessages[random.IntN(len(demoMessages))],
	}
	contribution, err := d.goals.Contribute(ctx, p, goal, func(money.Currency) (savings.Pledge, error) { return pledge, nil })
	if err != nil {
		return err
	}
	return sandbox.New(d.goals.DB).Pay(ctx, d.goals.Payments, p, contribution.PaymentID, sandbox.Approve)
}
