package grouppurchase_test

import (
	"net/http"
	"testing"
	"time"
)

func TestEditChangesOnlyWhatIsSent(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "purchase_description=Sleeps four&purchase_link_url=https://shop.example/cabin")
	p.edit("group_purchase[name]=Boathouse&group_purchase[total_cost]=90.50 USD&group_purchase[purchase_deadline]=2030-12-24").Want(http.StatusOK)
	p.has("name", "Boathouse", "purchase_cost", "90.50", "commit_deadline", "2030-12-25T00:00:00-08:00", "purchase_description", "Sleeps four")
	p.edit(`{"group_purchase": {"purchase_description": "", "trigger_url": "https://shop.example/boat"}}`).Want(http.StatusOK)
	p.has("name", "Boathouse", "purchase_description", "", "purchase_link_url", "https://shop.example/boat")

	for fields, cause := range map[string]string{
		"name=":                                 "name: is required",
		"name=Tent&total_cost=5 EUR":            "the purchase is in USD",
		"name=Tent&cost_per_person=5":           "does not apply",
		"name=Tent&purchase_deadline=2030-3-1":  "purchase_deadline",
		"purchase_deadline=2030-03-01":          "has passed",
		"group_purchase=Tent":                   "must be an object",
		"name=Tent&group_purchase[name]=Canoe":  "given twice",
		"name=Tent&trigger_url=javascript:void": "trigger_url",
	} {
		p.edit(fields).Want(http.StatusBadRequest, cause)
	}
	p.has("name", "Boathouse", "purchase_cost", "90.50")
}

func TestAHigherCostAsksEveryoneToApproveAgain(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	p.edit("total_cost=130").Want(http.StatusOK).Has("group_purchase.status", "GP_HAS_INVITEES", "group_purchase.num_people", "0")
	p.wantHeld()
	for _, email := range []string{ana, ben} {
		mailed(t, p.Client, email, "Approve the new price")
		p.Pay(p.member(email, "payment_url"), "approve")
	}
	p.does("commit", "GP_ORG_COMMIT")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 65.00", "CAPTURE 65.00", "PAY_OUT 130.00")
}

func TestALowerCostKeepsTheHolds(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	p.edit("total_cost=80.01").Want(http.StatusOK)
	p.does("collect_funds", "GP_MERCHANT_PAID")
	p.wantTransactions("CAPTURE 40.01", "CAPTURE 40.00", "PAY_OUT 80.01")
}

func TestTheDeadlineFreezesAPurchaseAndALaterOneRevivesIt(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "commit_deadline=2030-03-05")
	p.join(ana, ben)
	unused := p.invite(cho, "")
	midnight := time.Date(2030, time.March, 6, 8, 0, 0, 0, time.UTC)
	p.MoveClock(midnight.Add(-time.Second))
	p.has("expired", "false")
	p.MoveClock(midnight)
	p.Pay(unused, "approve")
	p.has("expired", "true", "status", "GP_HAS_INVITEES", "num_people", "0")
	p.wantHeld()
	mailed(t, p.Client, ben, "Time ran out")
	p.act("commit").Want(http.StatusMethodNotAllowed, "deadline has passed")
	p.Post(p.path+"/invitees", "user_email="+dev).Want(http.StatusMethodNotAllowed, "deadline has passed")

	p.edit("purchase_deadline=2030-03-08").Want(http.StatusOK).Has("group_purchase.expired", "false")
	mailed(t, p.Client, ben, "is back on")
	p.join(ana, ben)
	p.does("commit", "GP_ORG_COMMIT")
	p.Wait(4 * day)
	p.does("collect_funds", "GP_MERCHANT_PAID")
}

func TestUnavailableInventoryBlocksCollectionUntilThereIsASubstitute(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	p.act("set_unavailable").Want(http.StatusCreated).Has("group_purchase.inventory_state", "unavailable")
	mailed(t, p.Client, ana, "no longer available")
	mailed(t, p.Client, agent, "Substitute needed")
	p.act("collect_funds").Want(http.StatusMethodNotAllowed, "substitute")
	p.wantTransactions()
	p.edit("group_purchase[inventory_id]=cabin-9").Want(http.StatusOK).Has("group_purchase.inventory_state", "available")
	p.does("collect_funds", "GP_MERCHANT_PAID")
}
