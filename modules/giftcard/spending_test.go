package giftcard_test

import (
	"fmt"
	"testing"
	"time"

	"potluck/platform/testing/apitest"
)

func (c card) authorize(body string) string {
	return c.do("authorizations", body).Want(201).Header.Get("Location")
}

func TestAuthorizationIsCapturedInPartOnce(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "100")
	url := c.authorize(`{"amount": 70, "merchant_reference": "basket 9"}`)
	c.holds(t, "100.00").Has("available", "30.00")
	refused(c.do("redemptions", amount("30.01")), "T101")
	refused(c.do("withdrawals", amount("30.01")), "T101")
	refused(c.Post(url+"capture/", amount("70.01")), "T100")

	redemption := c.Post(url+"capture/", amount("45")).Want(201).Has("type", "redemption", "merchant_reference", "basket 9")
	refused(c.Post(url+"capture/", ""), "T100")
	refused(c.Post(url+"void/", ""), "T100")
	c.Get(url).Want(200).Has("status", "Captured", "transfer_url", redemption.Header.Get("Location"))
	c.holds(t, "55.00").Has("available", "55.00")
	c.Post(redemption.Field("refunds_url"), amount("45")).Want(201)
	c.holds(t, "100.00")
	suite.Partner(t).Get(url).Want(404)
}

func TestCaptureAndVoidRaceWithOneWinner(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "100")
	url := c.authorize(amount("70"))
	statuses := apitest.Race(20, func(i int) *apitest.Response { return c.Post(url+[]string{"capture", "void"}[i%2], "") })
	if statuses[403] != 19 {
		t.Errorf("statuses are %v", statuses)
	}
	balance := map[string]string{"Captured": "30.00", "Voided": "100.00"}[c.Get(url).Field("status")]
	c.holds(t, balance).Has("available", balance)
}

func TestAuthorizationExpiresAndNeverOutlastsItsCard(t *testing.T) {
	t.Parallel()
	c := issueWith(suite.Partner(t), terms("100", 3*day))
	brief := c.authorize(`{"amount": 10, "expires_at": "2030-03-04T13:00:00Z"}`)
	long := c.authorize(amount("20"))
	c.Get(long).Has("expires_at", "2030-03-07 12:00:00+00:00")
	c.do("authorizations", `{"amount": 1, "expires_at": "2030-03-04T12:00:00Z"}`).Want(400, "expires_at")
	refused(c.Send("PATCH", c.url, `{"end_date": "2030-03-06T00:00:00Z"}`), "T100")

	c.Wait(time.Hour)
	c.Get(brief).Has("status", "Expired")
	refused(c.Post(brief+"capture/", ""), "T100")
	c.holds(t, "100.00").Has("available", "80.00")
	c.Wait(5 * day)
	c.Get(long).Has("status", "Expired")
	wantBooks(t, c.Client, map[string]string{"bank": "-100.00", "lapsed": "100.00"})
}

func TestPartialApprovalTakesWhatIsThere(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "25")
	url := c.authorize(`{"amount": 40, "allow_partial": true}`)
	c.Get(url).Has("amount", "25.00")
	refused(c.do("redemptions", `{"amount": 40, "allow_partial": true}`), "T101")
	c.Post(url+"void/", "").Want(200).Has("status", "Voided")
	c.do("redemptions", `{"amount": 10, "allow_partial": true}`).Want(201).Has("amount", "10.00")
	c.do("redemptions", `{"amount": 40, "allow_partial": true}`).Want(201).Has("amount", "15.00")
	c.holds(t, "0.00")
}

func order(total string, cards ...card) string {
	codes := ""
	for _, c := range cards {
		codes += fmt.Sprintf(",%q", c.code)
	}
	return fmt.Sprintf(`{"amount": %q, "merchant_reference": "order 3", "cards": [%s]}`, total, codes[1:])
}

func TestOrderSpendsTheSoonestEndFirstOrNothing(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	late, soon, middle := issueWith(shop, terms("50", 90*day)), issueWith(shop, terms("10", 10*day)), issueWith(shop, terms("30", 30*day))
	const orders = "/api/transfers/orders/"
	refused(shop.Post(orders, order("90.01", late, soon, middle)), "T101")
	refused(shop.Post(orders, order("0", late)), "T100")
	shop.Post(orders, order("15", soon, soon)).Want(400, "twice")
	shop.Post(orders, order("15", soon, card{code: "NOSUCHCARD"})).Want(404, "cards[1]")
	shop.Post(orders, `{"amount": 5, "cards": []}`).Want(400, "cards: must have at least one")
	late.do("freeze", "").Want(200)
	shop.Post(orders, order("5", late, soon)).Want(403, late.code[8:]).Has("code", "T102")
	late.do("thaw", "").Want(200)
	wantBooks(t, shop, map[string]string{"bank": "-90.00"})

	shop.Post(orders, order("25", late, soon, middle)).Want(201).Has("transfers.#.amount", `["10.00","15.00"]`,
		"transfers.0.destination_code", soon.code, "transfers.1.merchant_reference", "order 3")
	soon.holds(t, "0.00")
	middle.holds(t, "15.00")
	late.holds(t, "50.00")
}

func TestOrdersOnTheSameCardsInOppositeOrderAllFinish(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	a, b := issue(shop, "20"), issue(shop, "20")
	statuses := apitest.Race(20, func(i int) *apitest.Response {
		return shop.Post("/api/transfers/orders/", []string{order("3", a, b), order("3", b, a)}[i%2])
	})
	wantStatuses(t, statuses, map[int]int{201: 13, 403: 7})
	wantBooks(t, shop, map[string]string{"bank": "-40.00", "redemptions": "39.00"})
}

func TestPINGuardsEveryWayToSpendAndCannotBeGuessed(t *testing.T) {
	t.Parallel()
	c := issueWith(suite.Partner(t), terms("50", day, `"pin": "0417"`))
	refused(c.do("redemptions", amount("1")), "T100")
	refused(c.do("authorizations", amount("1")), "T100")
	refused(c.Post("/api/transfers/orders/", order("1", c)), "T100")
	for range 8 {
		c.do("redemptions", `{"amount": 1, "pin": "0417"}`).Want(201)
	}
	c.Post("/api/transfers/orders/", `{"amount": 2, "cards": [{"code": "`+c.code+`", "pin": "0417"}]}`).Want(201)
	for guess := range 5 {
		refused(c.do("redemptions", fmt.Sprintf(`{"amount": 1, "pin": "000%d"}`, guess)), "T100")
	}
	c.do("redemptions", `{"amount": 1, "pin": "0417"}`).Want(429)
	c.holds(t, "40.00").Has("has_pin", "true")
}
