package donation_test

import (
	"encoding/csv"
	"net/http"
	"os/exec"
	"path"
	"strings"
	"testing"

	"potluck/modules/donation/module"
	"potluck/platform/app"
)

// withYearOfGifts gives in New York time: the first gift is in 2029 there, and in 2030 in UTC.
func withYearOfGifts(t *testing.T) (c charity, person string) {
	t.Helper()
	c = newCharity(t, "timezone=America/New_York")
	const donor = `"person": {"given_name": "=Ann", "email_addresses": [{"address": "ann@example.com"}]}`
	person = c.give(`{"amount": 100, "action_date": "2030-01-01T03:00:00Z", "referrer_data": {"source": "gala"}, ` + donor + `}`).Field(personLink)
	c.give(`{"amount": 24, "credited_amount": 6, "action_date": "2030-02-01T12:00:00Z", "referrer_data": {"source": "gala"},
		"recipients": [{"legal_name": "A", "amount": 20}, {"legal_name": "B", "amount": 10}], ` + donor + `}`)
	c.give(`{"amount": 9, "currency": "EUR", "action_date": "2030-02-28T23:00:00-05", "recipients": [{"display_name": "A"}], ` + donor + `}`)
	c.give(`{"amount": 500, "voided": true, ` + donor + `}`)
	c.giveWithoutKey(`{"amount": 3, ` + donor + `}`)
	return c, person
}

func TestTotalsByRecipientSourceAndPeriod(t *testing.T) {
	c, _ := withYearOfGifts(t)
	withPage(t, c.Client, `{"name": "Other"}`).give(`{"amount": 1000, "action_date": "2020-01-05"}`)
	for query, want := range map[string]string{
		"by=recipient":                           `[[null,"USD",2,103.00,3.00],["A","EUR",1,9.00,0.00],["A","USD",1,16.00,0.00],["B","USD",1,8.00,0.00]]`,
		"by=source":                              `[[null,"EUR",1,9.00,0.00],[null,"USD",1,3.00,3.00],["gala","USD",2,124.00,0.00]]`,
		"by=YEAR":                                `[["2029","USD",1,100.00,0.00],["2030","EUR",1,9.00,0.00],["2030","USD",2,27.00,3.00]]`,
		"by=quarter&to=2029-12-31":               `[["2029-Q4","USD",1,100.00,0.00]]`,
		"by=week&from=2030-03-01":                `[["2030-W10","USD",1,3.00,3.00]]`,
		"by=page&from=2030-03-01":                `[["New roof","USD",1,3.00,3.00]]`,
		"by=month&from=2030-02-02&to=2030-02-28": `[["2030-02","EUR",1,9.00,0.00]]`,
	} {
		c.read(root+"/totals?fundraising_page="+path.Base(c.page)+"&"+query).Has("totals.#.[name,currency,donations,amount,unverified_amount]", want)
	}
	c.read(root+"/totals.csv?by=day").Want(http.StatusOK, "2020-01-04,2020-01-04,USD,1,1000.00,0,0.00")
	c.Get(root+"/totals?by=mood").Want(http.StatusBadRequest, "recipient, source")
	c.Get(root+"/totals?from=2030-02-01&to=2030-01-01").Want(http.StatusBadRequest, "must be after from")
}

func TestExportsAreSafeForSpreadsheets(t *testing.T) {
	c, _ := withYearOfGifts(t)
	rows, err := csv.NewReader(strings.NewReader(c.read(root + "/donations.csv?filter=currency+eq+'USD'").Body)).ReadAll()
	if err != nil || len(rows) != 5 {
		t.Fatalf("the rows are %v (%v)", rows, err)
	}
	for row, want := range map[int]string{
		2: "2030-02-01T07:00:00-05:00|New roof|USD|24.00|6.00|24.00|false|true|A: 16.00; B: 8.00",
		3: "2030-03-04T07:00:00-05:00|New roof|USD|500.00|0.00|0.00|true|true|",
	} {
		if got := strings.Join(rows[row][2:11], "|"); got != want {
			t.Errorf("row %d is %s, want %s", row, got, want)
		}
	}
	c.read(root+"/people.csv").Want(http.StatusOK, ",'=Ann,,ann@example.com,")
	c.Get(root+"/donations.csv?filter=nonsense").Want(http.StatusBadRequest, "osdi:error")
}

func TestStatementHasAYearsVerifiedGifts(t *testing.T) {
	c, person := withYearOfGifts(t)
	statement := c.read(person+"/statement").Has("year", "2030", "totals", `[{"amount":24.00,"currency":"USD"},{"amount":9.00,"currency":"EUR"}]`)
	c.read(person+"/statement?year=2029").Has("totals.0.amount", "100.00", "_embedded.osdi:donations.#", "1")
	link := statement.Field("browser_url")
	c.Anonymous().Get(link).Want(http.StatusOK, "Donations in 2030", "$24.00", "$6.00 returned", "February 28")
	c.Anonymous().Get(link[:len(link)-4]).Want(http.StatusNotFound)
}

func TestDemoSeedsAYearAndItsExampleRepeats(t *testing.T) {
	c := newCharity(t)
	demo := module.New(c.Server.Services).Demo
	if err := demo.Seed(t.Context(), c.Partner()); err != nil {
		t.Fatal(err)
	}
	if months := c.read(root + "/totals?by=month").JSON("totals.#").Int(); months < 12 {
		t.Errorf("the sample covers %d months", months)
	}
	if _, err := exec.LookPath("curl"); err != nil {
		t.Skip("the example needs curl")
	}
	for range 2 {
		if out, err := exec.Command("sh", "-c", demo.Example(app.Access{URL: c.Server.URL, Key: c.Key})).CombinedOutput(); err != nil {
			t.Fatalf("%v: %s", err, out)
		}
	}
	c.filtered("/fundraising_pages", "title eq 'Try it'").Has("_embedded.osdi:fundraising_pages.#.total_amount", "[50.00]")
}
