package grouppurchase_test

import (
	"net/http"
	"testing"

	"potluck/modules/grouppurchase"
	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
)

const gone = "gone"

// situation is a status, a way to reach it, and where each action that it allows leads.
type situation struct {
	name, status string
	reach        func(*testing.T, *apitest.Client) purchase
	allowed      map[string]string
}

// collecting returns a way to a status that lies beyond collect_funds, with one sort of call spoiled.
func collecting(call string, err error, actions ...string) func(*testing.T, *apitest.Client) purchase {
	return func(t *testing.T, shop *apitest.Client) purchase {
		p := committed(t, shop, "approve")
		spoil(shop, call, err)
		for _, action := range append([]string{"collect_funds"}, actions...) {
			p.act(action).Want(http.StatusCreated)
		}
		return p
	}
}

func forming(fields string, members ...string) func(*testing.T, *apitest.Client) purchase {
	return func(t *testing.T, shop *apitest.Client) purchase {
		p := create(t, shop, fields)
		p.join(members...)
		return p
	}
}

var situations = []situation{
	{"", "GP_NOT_CLAIMED", forming(""), map[string]string{
		"invitees": "GP_ACTIVE", "rename": "", "reprice": "", "cancel": "GP_CANCELED", "delete": gone,
	}},
	{"", "GP_ACTIVE", forming("min_people=1", ana), map[string]string{
		"invitees": "GP_HAS_INVITEES", "rename": "", "reprice": "", "commit": "GP_ORG_COMMIT", "set_unavailable": "",
		"cancel": "GP_CANCELED", "delete": gone,
	}},
	{"", "GP_HAS_INVITEES", forming("", ana, ben), map[string]string{
		"invitees": "", "rename": "", "reprice": "", "commit": "GP_ORG_COMMIT", "set_unavailable": "", "cancel": "GP_CANCELED", "delete": gone,
	}},
	{"", "GP_ORG_COMMIT", func(t *testing.T, shop *apitest.Client) purchase { return committed(t, shop, "approve") }, map[string]string{
		"rename": "", "reprice": "GP_HAS_INVITEES", "collect_funds": "GP_MERCHANT_PAID", "set_unavailable": "",
		"cancel": "GP_CANCELED", "delete": gone,
	}},
	{"", "GP_MERCH_COMMIT", collecting("capture", errLost), map[string]string{"rename": ""}},
	{" with nothing captured", "GP_FAILED", collecting("capture", errRefused), map[string]string{
		"rename": "", "set_unavailable": "", "cancel": "GP_CANCELED", "delete": gone,
	}},
	{" and paid again", "GP_FAILED", func(t *testing.T, shop *apitest.Client) purchase {
		p := committed(t, shop, "fail_capture")
		p.does("collect_funds", "GP_FAILED")
		p.Pay(p.member(ben, "payment_url"), "approve")
		return p
	}, map[string]string{"rename": "", "set_unavailable": "", "collect_funds": "GP_MERCHANT_PAID", "refund": "GP_REFUNDED"}},
	{"", "GP_COLLECTED", collecting("payout", payments.ErrNoPayout), map[string]string{"rename": "", "refund": "GP_REFUNDED"}},
	{"", "GP_MERCHANT_PAID", collecting("", nil), map[string]string{"rename": "", "refund": "GP_REFUNDED"}},
	{"", "GP_PAYOUT_FAILED", collecting("payout", errRefused), map[string]string{"rename": "", "refund": "GP_REFUNDED"}},
	{"", "GP_REFUND_REQUESTED", collecting("refund", errLost, "refund"), nil},
	{"", "GP_REFUNDED", collecting("", nil, "refund"), map[string]string{"cancel": "GP_CANCELED"}},
	{"", "GP_CANCELED", func(t *testing.T, shop *apitest.Client) purchase {
		p := create(t, shop, "")
		p.does("cancel", "GP_CANCELED")
		return p
	}, map[string]string{"delete": gone}},
}

var everyAction = []string{"rename", "reprice", "invitees", "commit", "collect_funds", "refund", "set_unavailable", "cancel", "delete"}

func (p purchase) try(action string) *apitest.Response {
	switch action {
	case "rename":
		return p.Post(p.path, "name=Boathouse")
	case "reprice":
		return p.Post(p.path, "total_cost=120")
	case "invitees":
		return p.Post(p.path+"/invitees", "user_email="+dev)
	}
	return p.Post(p.path+"/action", "action="+action)
}

func TestEveryStatusAllowsJustItsActions(t *testing.T) {
	t.Parallel()
	covered := map[string]bool{}
	for _, s := range situations {
		covered[s.status] = true
		t.Run(s.status+s.name, func(t *testing.T) {
			t.Parallel()
			p := s.reach(t, suite.Partner(t))
			s.checkRefusals(p)
			for _, link := range p.Get(p.path + "/invitees").JSON("invitees.#.member_url").Array() {
				page{p, link.String()}.shows("Your share")
			}
			for _, action := range everyAction {
				if _, allowed := s.allowed[action]; !allowed {
					continue
				}
				if p.t == nil {
					p = s.reach(t, suite.Partner(t))
				}
				if s.checkOutcome(p, action); action != "rename" {
					p = purchase{}
				}
			}
		})
	}
	for _, status := range grouppurchase.Statuses {
		if !covered[string(status)] {
			t.Errorf("no situation has the status %s", status)
		}
	}
}

func (s situation) checkRefusals(p purchase) {
	p.t.Helper()
	before, balances := p.Get(p.path).Has("group_purchase.status", s.status).Body, p.Balances()
	for _, action := range everyAction {
		if _, allowed := s.allowed[action]; !allowed {
			p.try(action).Want(http.StatusMethodNotAllowed)
		}
	}
	same(p.t, "the purchase after refusals", p.Get(p.path).Body, before)
	same(p.t, "the balances after refusals", p.Balances(), balances)
}

func (s situation) checkOutcome(p purchase, action string) {
	p.t.Helper()
	p.try(action).Want(http.StatusCreated)
	switch want := s.allowed[action]; want {
	case gone:
		p.Get(p.path).Want(http.StatusNotFound)
		p.wantHeld()
	case "":
		p.has("status", s.status)
	default:
		p.has("status", want)
	}
}

func TestCancelAgainstCollectHasOneWinner(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	statuses := apitest.Race(8, func(i int) *apitest.Response { return p.act([]string{"cancel", "collect_funds"}[i%2]) })
	same(t, "statuses", statuses, map[int]int{http.StatusCreated: 1, http.StatusMethodNotAllowed: 7})
	want := map[string][3]int64{"GP_CANCELED": {}, "GP_MERCHANT_PAID": {10000, 0, 10000}}
	totals, ended := want[p.field("status")]
	if !ended {
		t.Fatalf("the purchase is %s", p.field("status"))
	}
	same(t, "at the bank", p.atBank(), totals)
	p.wantHeld()
}

func TestTheLastSpotGoesToOnePerson(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "max_people=2")
	p.join(ana)
	links := []string{p.invite(ben, ""), p.invite(cho, ""), p.invite(dev, "")}
	apitest.Race(len(links), func(i int) *apitest.Response { return p.Anonymous().Post(links[i], "outcome=approve") })
	p.Get(p.path+"/invitees").Has(`invitees.#(status=="ACCEPTED")#|#`, "2", "invitees.#.payment_url", "[null,null,null,null]")
	p.wantHeld(5000, 5000)
	p.Post(p.path+"/invitees", "user_email=late@example.com").Want(http.StatusMethodNotAllowed, "Every spot is taken")
}

func TestARetryGetsTheFirstAnswer(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	p := committed(t, shop, "approve")
	other := create(t, shop, "")
	for _, request := range [][2]string{
		{purchases, "purchase_id=once&purchase_cost=5"}, {other.path + "/invitees", "user_email=" + ana},
		{p.path + "/collect_funds", ""}, {p.path + "/refund", ""}, {other.path + "/delete", ""},
	} {
		client := shop.WithHeader("Idempotency-Key", request[0])
		first := client.Post(request[0], request[1]).Want(http.StatusCreated)
		same(t, request[0], client.Post(request[0], request[1]).Want(http.StatusCreated).Body, first.Body)
	}
	same(t, "at the bank", p.atBank(), [3]int64{10000, 10000, 10000})
}

func TestEventsTellTheWholeLifeCycle(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	var want []string
	for _, what := range []string{
		"created", "status_changed", "member_added", "member_accepted", "status_changed", "member_added", "member_accepted", "tipped",
		"status_changed", "status_changed", "captured", "captured", "status_changed", "paid_out", "status_changed",
	} {
		want = append(want, "grouppurchase."+what)
	}
	same(t, "events", p.EventTypes(), want)
}
