package giftcard_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"
	"time"

	"potluck/platform/money"
	"potluck/platform/testing/apitest"
)

func TestHistoryShowsEachLineAndWhoAuthorizedIt(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t, "giftcard.max_amount=100"), "60")
	refused(c.do("topups", amount("40.01")), "C102")
	c.do("topups", `{"amount": 40, "funding": "unpaid", "description": "Goodwill"}`).Want(201).Has("source_name", "Unpaid")
	c.redeem("15")
	c.do("withdrawals", amount("5")).Want(201)
	c.do("freeze", `{"reason": "Reported lost"}`).Want(200).Has("status", "Frozen")
	c.do("freeze", "").Want(200)
	refused(c.do("withdrawals", amount("5")), "T102")
	c.do("thaw", "").Want(200).Has("status", "Open")
	c.Send("PATCH", c.url, `{"end_date": "2030-04-01T00:00:00-05:00"}`).Want(200).Has("end_date", "2030-04-01")
	c.Send("PATCH", c.url, `{}`).Want(400)
	c.Wait(100 * day)

	history := c.Get(c.url+"transfers/").Want(200).Has(
		"transfers.#.type", `["issue","top_up","redemption","withdrawal","expiry"]`,
		"transfers.#.change", `["60.00","40.00","-15.00","-5.00","-80.00"]`,
		"transfers.#.balance_after", `["60.00","100.00","85.00","80.00","0.00"]`,
		"transfers.1.description", "Goodwill", "transfers.4.authorized_by", "system", "transfers.4.datetime", "2030-04-01 05:00:00+00:00")
	if who := history.Field("transfers.2.authorized_by"); !strings.HasPrefix(who, "key:") {
		t.Errorf("the redemption was authorized by %q", who)
	}
	c.Get(c.url+"changes/").Want(200).Has("changes.#.type", `["frozen","thawed","redated","expired"]`, "changes.0.reason", "Reported lost")
	wantBooks(t, c.Client, map[string]string{"bank": "-55.00", "unpaid": "-40.00", "redemptions": "15.00", "lapsed": "80.00"})
}

func TestOnlyAnUnspentCardIsVoided(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "60")
	c.do("topups", `{"amount": 5, "funding": "unpaid"}`).Want(201)
	redemption := c.redeem("1")
	refused(c.do("void", ""), "T100")
	c.Post(redemption+"reverse/", "").Want(201)
	held := c.authorize(amount("1"))
	refused(c.do("void", ""), "T100")
	c.Post(held+"void/", "").Want(200)
	c.holds(t, "65.00")

	c.do("void", `{"reason": "Sold by mistake"}`).Want(200).Has("status", "Closed", "balance", "0.00")
	refused(c.do("void", ""), "T102")
	wantBooks(t, c.Client, map[string]string{})

	refunded := issue(c.Client, "10")
	refunded.do("refunds", amount("3")).Want(201)
	refused(refunded.do("void", ""), "T100")
	refunded.holds(t, "13.00")
}

func TestListPagesFiltersAndSearches(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t, "giftcard.account_types=Gift cards, Store credit")
	first, second := issue(shop, "1"), issue(shop, "2")
	issueWith(shop, strings.Replace(terms("3", day), "Gift cards", "Store credit", 1))
	issue(suite.Partner(t), "99")
	second.do("freeze", "").Want(200)

	next := shop.Get("/api/accounts/?limit=2").Want(200).Has("accounts.#.balance", `["3.00","2.00"]`).Field("next_url")
	shop.Get(next).Want(200).Has("accounts.#.balance", `["1.00"]`, "next_url", "null")
	for query, want := range map[string]string{
		"status=FROZEN":                        `["2.00"]`,
		"account_type=store+credit":            `["3.00"]`,
		"q=" + strings.ToLower(first.code[8:]): `["1.00"]`,
		"q=" + second.code:                     `["2.00"]`,
		"status=open&q=" + second.code:         `[]`,
	} {
		shop.Get("/api/accounts?"+query).Want(200).Has("accounts.#.balance", want)
	}
	shop.Get("/api/accounts/?status=lost").Want(400, "status: ")
}

func TestDeferredIncomeGroupsByTheDaysLeftAtThatDate(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	c := issueWith(shop, terms("1", 30*day))
	for amount, life := range map[string]time.Duration{"2": 30*day + time.Second, "4": 60 * day, "8": 90 * day, "16": 91 * day, "32": 0} {
		issueWith(shop, terms(amount, life))
	}
	shop.Wait(time.Hour)
	c.Send("PATCH", c.url, `{"end_date": "2035-01-01T00:00:00Z"}`).Want(200)
	shop.Get("/api/accounts/reports/deferred-income/?date=2030-03-04T12:00:00Z").Want(200).Has(
		"rows.0.days_0_to_30", "1.00", "rows.0.days_31_to_60", "6.00", "rows.0.days_61_to_90", "8.00", "rows.0.days_over_90", "16.00")
	shop.Get("/api/accounts/reports/deferred-income/").Want(200).Has("rows.0.days_0_to_30", "2.00", "rows.0.days_over_90", "17.00")
	shop.Get("/api/accounts/reports/profit-and-loss/?from=2031-01-01&to=2030-01-01").Want(400, "from: is after to")
}

func TestReportsAgreeWithTheLedgerOnEveryPastDay(t *testing.T) {
	t.Parallel()
	shop, random := suite.Partner(t), rand.New(rand.NewPCG(3, 3))
	var cards []card
	var books []map[string]int64
	for today := range 15 {
		cards = append(cards, issueWith(shop, terms(fmt.Sprint(20+random.IntN(50)), time.Duration(today+2+random.IntN(8))*day)))
		for range 5 {
			action := []string{"redemptions", "redemptions", "refunds", "topups", "withdrawals", "void"}[random.IntN(6)]
			cards[len(cards)-1-random.IntN(min(len(cards), 4))].do(action, fmt.Sprintf(`{"amount": "%d.35"}`, random.IntN(15)))
		}
		books = append(books, ledgerTotals(t, shop))
		shop.Wait(day)
	}
	before := map[string]int64{}
	for today, after := range books {
		date := apitest.Epoch.AddDate(0, 0, today).Format(time.DateOnly)
		text := func(minor int64) string { return money.USD.Minor(minor).Decimal() }
		shop.Get("/api/accounts/reports/deferred-income/?date="+date).Want(200).Has("rows.0.total", text(after["card"]))
		flow := shop.Get("/api/accounts/reports/profit-and-loss/?from="+date+"&to="+date).Want(200).Has(
			"rows.0.opening", text(before["card"]), "rows.0.closing", text(after["card"]),
			"rows.0.lapsed", text(after["lapsed"]-before["lapsed"]),
			"rows.0.income", text(after["lapsed"]+after["redemptions"]-before["lapsed"]-before["redemptions"]))
		line := func(name string) int64 { return minor(t, flow.Field("rows.0."+name)) }
		if got := line("sold") - line("withdrawn") - line("voided"); got != before["bank"]-after["bank"] {
			t.Errorf("%s: the bank paid %d, but the report says %d", date, before["bank"]-after["bank"], got)
		}
		before = after
	}
	if before["lapsed"] == 0 || before["redemptions"] == 0 {
		t.Errorf("the seed made too dull a history: %v", before)
	}
}

// ledgerTotals has each book's balance, and the cards' together under "card".
func ledgerTotals(t *testing.T, shop *apitest.Client) map[string]int64 {
	totals := map[string]int64{}
	for name, balance := range shop.Balances() {
		totals[strings.Split(name, ":")[1]] += minor(t, strings.TrimSuffix(balance, " USD"))
	}
	return totals
}

func minor(t *testing.T, decimal string) int64 {
	t.Helper()
	size, negative := strings.CutPrefix(decimal, "-")
	parsed, err := money.Parse("amount", size, money.USD)
	if err != nil {
		t.Fatal(err)
	}
	if negative {
		return -parsed.Minor
	}
	return parsed.Minor
}

func TestVerifyFindsACardAccountWithNoCard(t *testing.T) {
	t.Parallel()
	c := issue(suite.Partner(t), "10")
	c.ExpectFaults()
	c.Server.DB.MustExec(`DELETE FROM giftcard.cards WHERE partner_id = $1`, c.Partner().ID)
	if faults := strings.Join(c.Faults(), "\n"); !strings.Contains(faults, "no card opens it") || !strings.Contains(faults, "touches 0 cards") {
		t.Errorf("verify found:\n%s", faults)
	}
}
