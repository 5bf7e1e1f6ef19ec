package grouppurchase_test

import (
	"maps"
	"net/http"
	"net/netip"
	"slices"
	"strings"
	"testing"

	"github.com/jmoiron/sqlx"

	"potluck/modules/grouppurchase"
	"potluck/platform/auth"
	"potluck/platform/database"
	"potluck/platform/partner"
)

func TestTheIndexAppliesEveryFilter(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	create(t, shop, "purchase_id=a&inventory_id=loft&commit_deadline=2030-03-05")
	b := create(t, shop, "purchase_id=b&inventory_id=loft&min_people=1")
	b.join(ana)
	shop.Wait(3 * day)
	b.does("commit", "GP_ORG_COMMIT")
	b.does("collect_funds", "GP_MERCHANT_PAID")
	create(t, shop, "purchase_id=c").invite(ana, "")

	for query, want := range map[string]string{
		"":                                            "a b c",
		"merchant_id=" + shop.Name:                    "a b c",
		"merchant_id=other":                           "",
		"inventory_id=loft":                           "a b",
		"purchase_id=c":                               "c",
		"purchase_id=" + b.id:                         "b",
		"created_after=2030-03-07":                    "c",
		"created_before=2030-03-07":                   "a b",
		"created_before=2030-03-04T12:00:00Z":         "",
		"created_after=2030-03-07T04:00:00-0800":      "c",
		"status[]=GP_ACTIVE&status[]=gp_new":          "a c",
		"status=active&status=payment_completed":      "b c",
		"status=incomplete,GP_MERCHANT_PAID":          "a b",
		"status=active&inventory_id=loft":             "",
		"changed_to=collected":                        "b",
		"changed_to=GP_AUTHORIZED":                    "b",
		"changed_to=active&changed_after=2030-03-05":  "c",
		"changed_to=active&changed_before=2030-03-05": "b",
		"changed_to=expired&changed_after=2030-03-06&changed_before=2030-03-07": "a",
		"changed_after=2030-03-07": "b c",
	} {
		var got []string
		for _, id := range shop.Get(purchases + ".json?" + query).Want(http.StatusOK).JSON("group_purchases.#.purchase_id").Array() {
			got = append(got, id.String())
		}
		same(t, query, got, strings.Fields(want))
	}
	shop.Get("/api/v1.1/transactions?inventory_id=loft").Has("transactions.#.action", `["CAPTURE","PAY_OUT"]`, "transactions.0.user_id", b.member(ana, "user_id"))
	shop.Get("/api/v1.1/transactions.json?status=active").Has("transactions.#", "0")
	shop.Get(purchases+"?status=paid").Want(http.StatusBadRequest, "is not a status")
	shop.Get(purchases+"?created_after=13/5/2030").Want(http.StatusBadRequest, "created_after")
}

func TestALongIndexIsWhole(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	p.Server.DB.MustExec(`
		INSERT INTO grouppurchase.purchases
		SELECT (jsonb_populate_record(p, jsonb_build_object('id', copy.id, 'reference', copy.id))).*
		FROM grouppurchase.purchases p, (SELECT gen_random_uuid() AS id FROM generate_series(1, 500)) copy WHERE partner_id = $1`, p.Partner().ID)
	// The whole list is read through the service, since checking it against the OpenAPI file is slow.
	seen := map[string]int{}
	err := p.service().EachPurchase(t.Context(), p.Partner(), grouppurchase.Filter{}, func(found grouppurchase.Purchase) error {
		seen[found.Reference]++
		return nil
	})
	if err != nil || len(seen) != 501 || slices.Max(slices.Collect(maps.Values(seen))) != 1 {
		t.Fatalf("saw %d purchases, want 501 once each; error %v", len(seen), err)
	}
}

func TestCreateTakesWhatClientsSend(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t, "grouppurchase.min_people=3", "grouppurchase.currency=EUR", "grouppurchase.merchant_name=Lakeside Lets")
	shop.Anonymous().Post(purchases+".json", `{"api_key": "`+shop.Key+`", "group_purchase": {"purchase_id": "a/b 1", "purchase_cost": 12.5,
		"splitting_type": "grouppurchases::simplesplit", "colour": "red"}}`).Want(http.StatusCreated)
	find(t, shop, "a%2Fb%201.json").has("purchase_cost", "12.50", "purchase_currency", "EUR", "min_people", "3", "max_people", "100",
		"merchant_name", "Lakeside Lets", "merchant_id", shop.Name, "commit_deadline", "2030-03-12T00:00:00-07:00")
	shop.Post(purchases+"?purchase_id=q&cost_per_person=1.250+kwd&max_people=2", "").Want(http.StatusCreated).
		Has("group_purchase.purchase_cost", "2.500", "group_purchase.min_people", "2")
}

func TestCreateNamesTheFieldAtFault(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	create(t, shop, "purchase_id=taken")
	for fields, field := range map[string]string{
		"purchase_cost=5":                                               "purchase_id",
		"purchase_id=taken&purchase_cost=5":                             "purchase_id",
		"purchase_id=..&purchase_cost=5":                                "purchase_id",
		"purchase_id=x":                                                 "purchase_cost",
		"purchase_id=x&purchase_cost=0":                                 "purchase_cost",
		"purchase_id=x&purchase_cost=-5":                                "purchase_cost",
		"purchase_id=x&purchase_cost=1,000":                             "purchase_cost",
		"purchase_id=x&purchase_cost=1 000":                             "purchase_cost",
		"purchase_id=x&purchase_cost=5.001":                             "purchase_cost",
		"purchase_id=x&purchase_cost=5 ZZZ":                             "purchase_cost",
		"purchase_id=x&purchase_cost=5 EUR&purchase_currency=USD":       "purchase_cost",
		"purchase_id=x&purchase_cost=5&cost_per_person=1":               "cost_per_person",
		"purchase_id=x&purchase_cost=5&splitting_type=fixed_per_person": "cost_per_person",
		"purchase_id=x&cost_per_person=9999999999999":                   "cost_per_person",
		"purchase_id=x&purchase_cost=5&splitting_type=halves":           "splitting_type",
		"purchase_id=x&purchase_cost=5&min_people=5&max_people=4":       "min_people",
		"purchase_id=x&purchase_cost=5&max_people=0":                    "max_people",
		"purchase_id=x&purchase_cost=5&commit_deadline=2030-03-03":      "commit_deadline",
		"purchase_id=x&purchase_cost=5&commit_deadline=9999-12-31":      "commit_deadline",
		"purchase_id=x&purchase_cost=5&merchant_org_email=nobody":       "merchant_org_email",
	} {
		shop.Post(purchases, fields).Want(http.StatusBadRequest).Has("field", field)
	}
	shop.Get(purchases).Has("group_purchases.#", "1")
}

func TestAPersonKeepsOneUserIDAndOnePlace(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	first, second := create(t, shop, ""), create(t, shop, "")
	same(t, "the link when added twice", first.invite("Ana@Example.com", ""), first.invite(ana, ""))
	second.invite(ana, "")
	same(t, "user_id", first.member(ana, "user_id"), second.member(ana, "user_id"))
	first.Get(first.path+"/invitees").Has("invitees.#", "1")
	first.Post(first.path+"/invitees", "number_of_spots=5&user_email="+ben).Want(http.StatusBadRequest, "number_of_spots")
}

func TestOnlyTheMerchantsOwnKeyReachesAPurchase(t *testing.T) {
	t.Parallel()
	p, stranger := create(t, suite.Partner(t), ""), suite.Partner(t)
	p.Anonymous().Get(p.path).Want(http.StatusUnauthorized, "user_message", "api_key")
	for _, path := range []string{"", "/invitees", "/transactions"} {
		stranger.Get(p.path + path).Want(http.StatusNotFound)
	}
	stranger.Post(p.path+"/cancel", "").Want(http.StatusNotFound)
	stranger.Get(purchases+"?purchase_id="+p.id).Has("group_purchases.#", "0")
	p.Post(p.path+"/action", "action=explode").Want(http.StatusBadRequest, "collect_funds")

	for network, status := range map[string]int{"127.0.0.0/8": http.StatusOK, "192.0.2.0/24": http.StatusForbidden} {
		merchant := p.Partner()
		key, err := database.TransactValue(t.Context(), p.Server.DB, func(tx *sqlx.Tx) (string, error) {
			_, key, err := p.Server.Keys.Add(t.Context(), tx, merchant, auth.Draft{AllowedFrom: []netip.Prefix{netip.MustParsePrefix(network)}})
			return key, err
		})
		if err != nil {
			t.Fatal(err)
		}
		p.WithKey(key).Get(p.path).Want(status)
	}
}

func TestALiveMerchantWithNoProviderIsToldSo(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Shared(t).Add(t, partner.Draft{}), "commit_deadline=")
	p.Post(p.path+"/invitees", "user_email="+ana).Want(http.StatusBadRequest, "No payment provider")
	p.has("status", "GP_NOT_CLAIMED")
}
