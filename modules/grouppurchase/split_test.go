package grouppurchase_test

import (
	"flag"
	"net/http"
	"testing"

	"pgregory.net/rapid"

	"potluck/modules/grouppurchase"
	"potluck/platform/money"
)

func init() {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
}

func drawGroup(t *rapid.T) (terms grouppurchase.Terms, stakes []grouppurchase.Stake, people int) {
	terms.Splitting = rapid.SampledFrom([]grouppurchase.Splitting{
		grouppurchase.EvenSplit, grouppurchase.FixedPerPerson, grouppurchase.SpecifiedPerPerson,
	}).Draw(t, "splitting")
	terms.PriceMinor = rapid.Int64Range(1, money.MaxMinor).Draw(t, "price")
	for range rapid.IntRange(1, 50).Draw(t, "members") {
		stake := grouppurchase.Stake{Spots: rapid.IntRange(1, 10).Draw(t, "spots"), PledgeMinor: rapid.Int64Range(1, terms.PriceMinor).Draw(t, "pledge")}
		stakes, people = append(stakes, stake), people+stake.Spots
	}
	terms.MinPeople = rapid.IntRange(1, people).Draw(t, "min_people")
	stakes[0].PledgeMinor += terms.Gap(stakes).PledgeMinor
	return terms, stakes, people
}

func TestSharesSumToTheCostAndStayWithinTheirHolds(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		terms, stakes, people := drawGroup(t)
		cost := terms.PriceMinor
		if terms.Splitting == grouppurchase.FixedPerPerson {
			cost *= int64(people)
		}
		for i, share := range terms.Shares(stakes) {
			if held := terms.MostDue(stakes[i]); share < 0 || share > held {
				t.Fatalf("member %d owes %d against a hold of %d", i, share, held)
			}
			cost -= share
		}
		if cost != 0 {
			t.Fatalf("the shares miss the cost by %d", cost)
		}
	})
}

func TestALowerPriceRaisesNobodysShare(t *testing.T) {
	t.Parallel()
	rapid.Check(t, func(t *rapid.T) {
		terms, stakes, _ := drawGroup(t)
		before := terms.Shares(stakes)
		terms.PriceMinor = rapid.Int64Range(1, terms.PriceMinor).Draw(t, "lower price")
		for i, share := range terms.Shares(stakes) {
			if share > before[i] {
				t.Fatalf("member %d went from %d to %d", i, before[i], share)
			}
		}
	})
}

func TestEvenSplitHoldsTheLargestShareAndCapturesTheRealOne(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "purchase_id=cabin-1")
	p.has("status", "GP_NOT_CLAIMED", "splitting_method_type", "GroupPurchases::SimpleSplit", "commit_deadline", "2030-04-04T00:00:00-07:00")
	p.join(ana)
	p.has("status", "GP_ACTIVE", "tipped", "false")
	p.act("commit").Want(http.StatusMethodNotAllowed, "Only 1 of the 2 spots")
	p.join(ben, cho)
	p.has("status", "GP_HAS_INVITEES", "num_people", "3", "tipped", "true")
	p.wantHeld(5000, 5000, 5000)
	mailed(t, p.Client, ana, "Ready to commit")

	p.does("commit", "GP_ORG_COMMIT")
	mailed(t, p.Client, agent, "Ready to collect")
	p.Get(purchases+"/cabin-1/index.json").Want(http.StatusOK).Has("invitees.#.amount_committed", `["33.34","33.33","33.33"]`,
		"invitees.#.role", `["ORGANIZER","INVITEE","INVITEE"]`, "invitees.#.status", `["ACCEPTED","ACCEPTED","ACCEPTED"]`)
	p.wantBalances()

	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 33.34", "CAPTURE 33.33", "CAPTURE 33.33", "PAY_OUT 100.00")
	p.wantBalances()
	same(t, "at the bank", p.atBank(), [3]int64{10000, 0, 10000})
	mailed(t, p.Client, cho, "Paid")
}

func TestFixedPriceChargesForEachSpot(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "purchase_cost=&cost_per_person=2500 JPY&min_people=3")
	p.has("splitting_type", "fixed_per_person", "purchase_cost", "7500", "purchase_currency", "JPY")
	p.join(ana)
	p.Pay(p.invite(ben, "number_of_spots=3"), "approve")
	p.has("purchase_cost", "10000", "num_people", "4")
	p.does("commit", "GP_ORG_COMMIT")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 2500", "CAPTURE 7500", "PAY_OUT 10000")
}

func TestNamedAmountsTipAtTheCostAndNeverCaptureMore(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "splitting_type=specified_per_person")
	p.Post(p.path+"/invitees", "user_email="+ana).Want(http.StatusBadRequest, "amount_committed: is required")
	p.Post(p.path+"/invitees", "amount_committed=100.01&user_email="+ana).Want(http.StatusBadRequest, "more than the whole cost")
	p.Pay(p.invite(ana, "amount_committed=70"), "approve")
	p.act("commit").Want(http.StatusMethodNotAllowed, "$30.00 short")
	p.Pay(p.invite(ben, "amount_committed=45.00 USD"), "approve")
	p.Pay(p.invite(cho, "amount_committed=5"), "approve")
	p.does("commit", "GP_ORG_COMMIT")
	p.wantHeld(4500, 7000)
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 70.00", "CAPTURE 30.00", "PAY_OUT 100.00")
}

func TestALargerStakeReplacesTheHoldOnlyOnceItIsApproved(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "min_people=4")
	p.join(ana, ben)
	p.Pay(p.invite(ana, "number_of_spots=3"), "decline")
	p.has("num_people", "2")
	p.Pay(p.invite(ana, "number_of_spots=3"), "approve")
	p.wantHeld(2500, 7500)
	p.does("commit", "GP_ORG_COMMIT")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 75.00", "CAPTURE 25.00", "PAY_OUT 100.00")
}
