package giftcard_test

import (
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"potluck/platform/testing/apitest"
)

const easternCard = `{"start_date": "2030-01-01T07:00:00+09:00", "end_date": "2031-01-01T07:00:00+09:00", "amount": 80, "account_type": " gift CARDS "}`

func TestTheSevenRoutesInTheDocumentedDialect(t *testing.T) {
	t.Parallel()
	c := issueWith(suite.Partner(t), easternCard)
	if !regexp.MustCompile(`^[A-HJKMNP-Z2-9]{12}$`).MatchString(c.code) || c.url != "/api/accounts/"+c.code+"/" {
		t.Fatalf("the card is %q at %q", c.code, c.url)
	}
	c.holds(t, "80.00").Has("start_date", "2030-01-01", "end_date", "2031-01-01", "status", "Open",
		"redemptions_url", c.url+"redemptions/", "refunds_url", c.url+"refunds/", "account_type", "Gift cards")

	redemption := c.do("redemptions", `{"amount": "30.00", "merchant_reference": 7781}`).Want(201)
	url := "/api/transfers/" + redemption.Field("reference") + "/"
	redemption.Has("source_code", "REDEMPTIONS", "source_url", "/api/accounts/REDEMPTIONS/", "destination_code", c.code,
		"destination_url", c.url, "amount", "30.00", "available_to_refund", "30.00", "datetime", "2030-03-04 12:00:00+00:00",
		"merchant_reference", "7781", "type", "redemption", "reverse_url", url+"reverse/", "refunds_url", url+"refunds/")
	if read := c.Get(redemption.Header.Get("Location")).Want(200); read.Body != redemption.Body {
		t.Errorf("the transfer reads\n%s\nbut was made as\n%s", read.Body, redemption.Body)
	}

	c.Post(url+"refunds/", amount("4.25")).Want(201).Has("type", "refund", "destination_code", c.code, "available_to_refund", "0.00")
	c.Get(strings.ToLower(url)).Want(200).Has("available_to_refund", "25.75")
	c.Get("/api/accounts/REDEMPTIONS/").Want(200).Has("balance", "25.75")
	c.Post(url+"reverse", "").Want(201).Has("type", "reversal", "amount", "25.75")
	c.do("refunds", amount("100.00")).Want(201).Has("type", "refund")
	c.holds(t, "180.00")
	wantBooks(t, c.Client, map[string]string{"bank": "-80.00", "redemptions": "-100.00"})

	want := []string{"giftcard.issued", "giftcard.redeemed", "giftcard.refunded", "giftcard.reversed", "giftcard.refunded"}
	if diff := cmp.Diff(want, c.EventTypes()); diff != "" {
		t.Errorf("events (-want +got):\n%s", diff)
	}
	if stream := c.Platform().Get("/platform/v1/events").Want(200, c.code[8:]).Body; strings.Contains(stream, c.code) {
		t.Errorf("an event has the whole code: %s", stream)
	}
}

func TestOscarDialectChangesOnlyThePresentation(t *testing.T) {
	t.Parallel()
	c := issueWith(suite.Partner(t, "giftcard.dialect=oscar"), easternCard)
	c.holds(t, "80.00").Has("start_date", "2029-12-31T22:00:00+00:00", "end_date", "2030-12-31T22:00:00+00:00")
	url := c.redeem("30.00")
	c.Get(url).Want(200).Has("source_code", c.code, "source_url", c.url, "destination_code", "null", "destination_url", "null",
		"destination_name", "Redemptions", "datetime", "2030-03-04T12:00:00+00:00", "merchant_reference", "null")
	c.Post(url+"refunds/", amount("5")).Want(201).Has("source_code", "null", "source_name", "Redemptions", "destination_code", c.code)
	c.Post("/api/accounts/", terms("5", -2*day)).Want(400).Has("code", "")

	c.Set("giftcard.dialect=documented")
	c.Get(url).Want(200).Has("destination_code", c.code)
	refused(c.Post("/api/accounts/", terms("5", -2*day)), "C100")
	c.holds(t, "55.00")
}

func TestIssueReportsTheFirstFaultInTheOriginalsOrder(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t, "giftcard.min_amount=10", "giftcard.max_amount=500.00")
	const dates = `"start_date": "2030-01-01T00:00:00Z", "end_date": "2029-01-01T00:00:00Z"`
	for _, c := range []struct {
		body          string
		status        int
		code, message string
	}{
		{``, 400, "", "Missing 'start_date' key"},
		{`{"start_date": "2030-01-01T00:00:00"}`, 400, "", "start_date: must have a time and a time zone"},
		{`{"start_date": "2030-02-30T00:00:00Z"}`, 400, "", "start_date: "},
		{`{"start_date": "2030-01-01T00:00:00Z", "amount": "x"}`, 400, "", "Missing 'end_date' key"},
		{`{` + dates + `}`, 400, "", "Missing 'amount' key"},
		{`{` + dates + `, "amount": "silly"}`, 400, "", "amount: "},
		{`{` + dates + `, "amount": "-20"}`, 400, "", "amount: -20 is negative"},
		{`{` + dates + `, "amount": "1,000"}`, 400, "", "ambiguous"},
		{`{` + dates + `, "amount": "9.99"}`, 403, "C101", "minimum of 10"},
		{`{` + dates + `, "amount": "500.01"}`, 403, "C102", "maximum of 500.00"},
		{`{` + dates + `, "amount": "20"}`, 400, "", "Missing 'account_type' key"},
		{`{` + dates + `, "amount": "20", "account_type": "Tokens"}`, 400, "", "is not one of Gift cards"},
		{`{` + dates + `, "amount": "20", "account_type": "Gift cards"}`, 403, "C100", "start_date: is after end_date"},
		{terms("0", day), 403, "C100", "above zero"},
		{terms("20", day, `"currency": "EUR"`), 400, "", "currency: "},
		{terms("20", day, `"pin": "12"`), 400, "", "pin: must be 3 to 12 digits"},
		{`[1]`, 400, "", "body: must be an object"},
		{`{"start_date": `, 400, "", "not valid JSON"},
	} {
		shop.Post("/api/accounts/", c.body).Want(c.status, c.message).Has("code", c.code)
	}
	wantBooks(t, shop, map[string]string{})
	issue(shop, "10").holds(t, "10.00")
	issue(shop, "500").holds(t, "500.00")
}

func TestRefusedTransfersMoveNothing(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "20")
	refused(c.do("redemptions", amount("20.01")), "T101")
	refused(c.do("redemptions", amount("0")), "T100")
	refused(c.do("refunds", amount("0.00")), "T100")
	refused(c.Post("/api/accounts/REDEMPTIONS/redemptions/", amount("1")), "T100")
	c.do("redemptions", `{}`).Want(400).Has("message", "Missing 'amount' key", "code", "")
	c.do("redemptions", amount("-1")).Want(400)
	c.do("redemptions", amount("NaN")).Want(400)
	c.do("redemptions", `{"amount": 1, "merchant_reference": "`+strings.Repeat("é", 129)+`"}`).Want(400, "merchant_reference")
	c.holds(t, "20.00")
	c.do("redemptions", `{"amount": 20, "merchant_reference": "`+strings.Repeat("é", 128)+`"}`).Want(201)
	c.holds(t, "0.00")
}

func TestCardIsActiveFromItsStartUntilJustBeforeItsEnd(t *testing.T) {
	t.Parallel()
	c := issueWith(suite.Partner(t), `{"start_date": "2030-04-01T00:00:00Z", "end_date": "2030-05-01T00:00:00Z", "amount": 9, "account_type": "Gift cards"}`)
	refused(c.do("redemptions", amount("1")), "T102")
	refused(c.do("refunds", amount("1")), "T102")
	c.Platform().Post("/platform/v1/clock", `{"now": "2030-04-01T00:00:00Z"}`).Want(200)
	c.redeem("1")
	c.Platform().Post("/platform/v1/clock", `{"now": "2030-04-30T23:59:59.999Z"}`).Want(200)
	url := c.redeem("1")
	c.Platform().Post("/platform/v1/clock", `{"now": "2030-05-01T00:00:00Z"}`).Want(200)
	refused(c.do("redemptions", amount("1")), "T102")
	refused(c.Post(url+"reverse/", ""), "T102")
	c.holds(t, "0.00").Has("status", "Closed")
	wantBooks(t, c.Client, map[string]string{"bank": "-9.00", "redemptions": "2.00", "lapsed": "7.00"})
}

func TestOnlyTheOwnerReachesACard(t *testing.T) {
	t.Parallel()
	c, rival := issue(suite.Partner(t), "20"), suite.Partner(t)
	url := c.redeem("5")
	for _, response := range []*apitest.Response{
		rival.Get(c.url), rival.Post(c.url+"redemptions/", amount("1")), rival.Get(url), rival.Post(url+"reverse/", ""),
		c.Get("/api/transfers/nonsense/"), c.Get("/api/accounts/NOSUCHCARD22/"),
	} {
		response.Want(404).Has("code", "")
	}
	for _, stranger := range []*apitest.Client{c.Anonymous(), c.WithKey(rival.Key), c.WithKey("wrong")} {
		if challenge := stranger.Get(c.url).Want(401).Header.Get("WWW-Authenticate"); !strings.HasPrefix(challenge, "Basic") {
			t.Errorf("the challenge is %q", challenge)
		}
	}
	c.Send("DELETE", c.url, "").Want(405).Has("code", "")
	c.holds(t, "15.00")
}

func TestCardKeepsItsCurrency(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t, "giftcard.currency=jpy", "giftcard.min_amount=99.5")
	refused(shop.Post("/api/accounts/", terms("99", day)), "C101")
	yen := issue(shop, "5000")
	shop.Set("giftcard.currency=KWD")
	dinar := issue(shop, "100.125")
	yen.do("redemptions", amount("0.5")).Want(400, "too many decimals")
	yen.redeem("1200")
	dinar.redeem("0.001")
	yen.holds(t, "3800")
	dinar.holds(t, "100.124")
}
