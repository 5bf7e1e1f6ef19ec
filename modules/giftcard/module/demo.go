package module

import (
	"context"
	"fmt"
	"math/rand/v2"
	"time"

	"potluck/modules/giftcard"
	"potluck/platform/app"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const (
	demoDays     = 365
	daysPerCard  = 5
	demoLifeDays = 270
)

var demoAmounts = []int64{2500, 5000, 5000, 7500, 10000, 15000}

func example(access app.Access) string {
	return fmt.Sprintf(`curl -u %s:%s %s/api/accounts/ -H 'Content-Type: application/json' `+
		`-d '{"start_date": "2020-01-01T00:00:00Z", "end_date": "2099-01-01T00:00:00Z", "amount": "40.00", "account_type": "Gift cards"}'`,
		access.Name, access.Key, access.URL)
}

type demo struct{ cards *giftcard.Service }

// seed sells a card every few days for a year. Most are partly spent, and the oldest have lapsed.
func (d demo) seed(ctx context.Context, p *partner.Partner) error {
	random, today := rand.New(rand.NewPCG(1, 1)), p.Now().Truncate(24*time.Hour)
	for age := demoDays; age > 0; age -= daysPerCard {
		sold := today.AddDate(0, 0, -age)
		if _, err := d.cards.Expire(ctx, p.At(sold)); err != nil {
			return err
		}
		if err := d.sell(ctx, p.At(sold.Add(10*time.Hour)), random, age); err != nil {
			return err
		}
	}
	return nil
}

func (d demo) sell(ctx context.Context, p *partner.Partner, random *rand.Rand, age int) error {
	start := p.Now().Truncate(24 * time.Hour)
	terms := giftcard.Terms{
		Window: ledger.Window{From: &start, Until: new(start.AddDate(0, 0, demoLifeDays))},
		Amount: money.USD.Minor(demoAmounts[random.IntN(len(demoAmounts))]), AccountType: giftcard.AccountTypes.Of(p)[0],
	}
	if random.IntN(8) == 0 {
		terms.Funding, terms.Description = giftcard.Unpaid, "Apology for a late delivery"
	}
	card, err := d.cards.Issue(ctx, p, giftcard.Draft{Terms: terms})
	for day := 1 + random.IntN(20); err == nil && day < min(age, 60); day += 10 + random.IntN(40) {
		err = d.spend(ctx, p.At(p.Now().AddDate(0, 0, day)), random, card.Identity, terms.Amount.Minor/6)
	}
	return err
}

func (d demo) spend(ctx context.Context, p *partner.Partner, random *rand.Rand, card giftcard.Identity, mostMinor int64) error {
	note := giftcard.Note{MerchantReference: fmt.Sprint("order-", 10000+random.IntN(90000))}
	amount := money.USD.Minor(mostMinor - random.Int64N(mostMinor/3))
	redemption, err := d.cards.Redeem(ctx, p, card, giftcard.Charge{Amount: amount, Note: note})
	if err == nil && random.IntN(12) == 0 {
		_, err = d.cards.Reverse(ctx, p, redemption, note)
	}
	return err
}
