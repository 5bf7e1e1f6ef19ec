package donation_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
)

const clearing = "payments:clearing:sandbox"

func (c charity) startPayment(form string) (payURL string) {
	c.t.Helper()
	return c.Anonymous().Post(c.hosted, form).Want(http.StatusSeeOther).Header.Get("Location")
}

func (c charity) pay(form, outcome string) *apitest.Response {
	c.t.Helper()
	return c.Anonymous().Get(c.Pay(c.startPayment(form), outcome)).Want(http.StatusOK)
}

func TestSettledPaymentIsRecordedOnce(t *testing.T) {
	c := newCharity(t)
	c.put(c.page, `{"potluck:recipient": {"legal_name": "Hall Trust"}}`).Want(http.StatusOK)
	person := c.signUp(`{"given_name": "Mei", "email_addresses": [{"address": "mei@example.com"}]}`).Field(selfLink)
	payURL := c.startPayment("suggested=10.00&amount=$1,250.50&given_name=May&email=MEI@example.com&source=poster")
	c.Anonymous().Get(c.Pay(payURL, "pending")).Want(http.StatusOK, "Waiting for your bank")
	c.wantCount("/donations", 0)

	apitest.Race(6, func(int) *apitest.Response { return c.Anonymous().Post(payURL, "outcome=approve") })
	c.read(c.read(person+"/donations").Has("total_records", "1").Field("_links.osdi:donations.0.href")).
		Has("amount", "1250.50", "potluck:paid", "true", "potluck:verified", "true", "referrer_data.source", "poster")
	c.read(person).Has("given_name", "Mei")
	c.wantBalances(map[string]string{clearing: "-1250.50 USD", "donation:recipient:hall trust": "1250.50 USD"})
	if letters := c.Mail("mei@example.com"); len(letters) != 1 || !strings.Contains(letters[0].Text, "$1,250.50") {
		t.Errorf("the mail is %v", letters)
	}
}

func TestUnpaidPledgeRecordsNothingAndIsForgotten(t *testing.T) {
	c := newCharity(t)
	for outcome, message := range map[string]string{"cancel": "was canceled", "decline": "was declined", "fail_capture": "was declined"} {
		c.pay("amount=5&email=a@example.com", outcome).Want(http.StatusOK, message, "Try again")
	}
	c.wantCount("/people", 0)
	c.wantBalances(map[string]string{})
	c.Wait(61 * 24 * time.Hour)
	var remembered int
	if err := c.Server.DB.Get(&remembered, `SELECT count(donor) FROM donation.pledges WHERE partner_id = $1`, c.Partner().ID); err != nil || remembered > 0 {
		t.Errorf("%d donors are remembered (%v)", remembered, err)
	}
}

func TestPaymentForADeletedPageIsStillBooked(t *testing.T) {
	c := newCharity(t)
	payURL := c.startPayment("suggested=5.00&email=a@example.com")
	c.remove(c.page).Want(http.StatusOK)
	c.Pay(payURL, "approve")
	c.wantCount("/donations", 1)
	c.wantBalances(map[string]string{clearing: "-5.00 USD", "donation:undesignated": "5.00 USD"})
}

func TestPaidDonationGoesBackOnlyByRefund(t *testing.T) {
	c := newCharity(t)
	c.pay("amount=30&email=a@example.com", "approve")
	id := strings.TrimPrefix(c.read(root+"/donations").Field("_embedded.osdi:donations.0.identifiers.0"), "potluck:")
	gift := root + "/donations/" + id
	for _, change := range []string{`{"voided": true}`, `{"amount": 1}`, `{"currency": "EUR"}`, `{"credited_amount": 1}`} {
		c.put(gift, change).Want(http.StatusConflict, "refund")
	}
	c.remove(gift).Want(http.StatusConflict)
	c.Post(gift+"/refund", `{"amount": 30.01}`).Want(http.StatusBadRequest, "left to refund")
	c.Post(gift+"/refund", `{"amount": ""}`).Want(http.StatusBadRequest, "amount")

	once := c.WithHeader("Idempotency-Key", "refund")
	for range 2 {
		once.Post(gift+"/refund", `{"amount": 6}`).Want(http.StatusOK).Has("amount", "24.00", "credited_amount", "6.00")
	}
	c.put(gift, `{"recipients": [{"legal_name": "A", "amount": 16}, {"legal_name": "B", "amount": 8}]}`).Want(http.StatusOK)
	c.Post(gift+"/refund", `{"amount": 12}`).Want(http.StatusOK).Has("recipients.#.amount", "[8.00,4.00]")
	c.wantBalances(map[string]string{clearing: "-12.00 USD", "donation:recipient:a": "8.00 USD", "donation:recipient:b": "4.00 USD"})
	c.Post(gift+"/refund", "").Want(http.StatusOK).Has("amount", "0.00", "voided", "true")
	c.wantBalances(map[string]string{})
	c.wantTotals("0", "0.00")

	reported := c.give(`{"amount": 5}`).Field("identifiers.0")
	c.Post(root+"/donations/"+strings.TrimPrefix(reported, "potluck:")+"/refund", "").Want(http.StatusConflict, "not paid through Potluck")
}

func TestDonatePageExplainsMistakesAndKeepsWhatWasTyped(t *testing.T) {
	c := newCharity(t)
	c.Anonymous().Post(c.hosted, "given_name=Mei&email=mei").Want(http.StatusBadRequest, "Enter the amount", "Enter an e-mail address", `value="Mei"`)
	c.Anonymous().Post(c.hosted, "amount=0&email=a@example.com").Want(http.StatusBadRequest, "above zero")
	c.put(c.page, `{"potluck:accepts_payments": false}`).Want(http.StatusOK)
	c.Anonymous().Post(c.hosted, "amount=5&email=a@example.com").Want(http.StatusBadRequest, "not taking donations")

	unconnected := withPage(t, suite.Shared(t).Add(t, partner.Draft{}), `{}`)
	unconnected.Anonymous().Get(unconnected.hosted).Want(http.StatusOK, "not taking donations")
}

func TestDonatePageShowsOnlyVerifiedMoneyAndHarmlessMarkup(t *testing.T) {
	c := newCharity(t)
	c.put(c.page, `{"title": "<b>Roof", "potluck:goal": 100,
		"description": "<p onclick=x()>Slates</p><script>x()</script><a href='htps://example.org'>odd</a><a href='javascript:x()'>bad</a>"}`).Want(http.StatusOK)
	c.give(`{"amount": 25}`)
	c.giveWithoutKey(`{"amount": 70}`)
	page := c.Anonymous().Get(c.hosted).Want(http.StatusOK, `<progress value="2500" max="10000"`, "&lt;b&gt;Roof", "<p>Slates</p>")
	if strings.Contains(page.Body, "x()") || strings.Contains(page.Body, "htps:") {
		t.Errorf("the page has unsafe markup:\n%s", page.Body)
	}
}
