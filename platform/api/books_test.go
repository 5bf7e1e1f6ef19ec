package api_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/testing/apitest"
)

const awkward = "shop:fund:a;  b\n\u00a0c "

func poster(t *testing.T, shop *apitest.Client) func(from, to string, amount money.Amount, kind, reference string) {
	return func(from, to string, amount money.Amount, kind, reference string) {
		p, book := shop.Partner(), shop.Server.Ledger
		source, err := book.Pool(t.Context(), shop.Server.DB, p, from, amount.Currency)
		must(t, err)
		destination, err := book.Pool(t.Context(), shop.Server.DB, p, to, amount.Currency)
		must(t, err)
		_, err = book.Commit(t.Context(), p, nil, ledger.Move{From: source, To: destination, Amount: amount, Note: ledger.Note{Kind: kind, Reference: reference}})
		must(t, err)
	}
}

// keepBooks posts over three days in Tokyo, where the clock starts at 21:00 on 4 March.
func keepBooks(t *testing.T) *apitest.Client {
	shop := suite.Partner(t, "timezone=Asia/Tokyo")
	post := poster(t, shop)
	post("bank", "shop:fund:roof", money.USD.Minor(10000), "shop.gift", "first")
	post("bank", "shop:fund:roof", money.Currency("KWD").Minor(1000), "shop.gift", "dinars")
	shop.Wait(3 * time.Hour)
	post("shop:fund:roof", "bank", money.USD.Minor(2550), "shop.refund", "=1+1\n2030-01-01 injected ; x")
	post("bank", awkward, money.USD.Minor(1), "other.gift", "")
	shop.Wait(24 * time.Hour)
	post("bank", "shopping", money.Currency("JPY").Minor(700), "shop.gift", "yen")
	return shop
}

func TestBalancesAtAnyDate(t *testing.T) {
	t.Parallel()
	shop := keepBooks(t)
	for query, want := range map[string]string{
		"at=2030-03-03":                        `[]`,
		"at=2030-03-04":                        `["-1.000","1.000","-100.00","100.00"]`,
		"at=2030-03-05&account=shop&depth=2":   `["1.000","74.51"]`,
		"account=shop":                         `["1.000","0.01","74.50"]`,
		"account=bank":                         `["-700","-1.000","-74.51"]`,
		"account=bank&at=2030-03-04T14:59:59Z": `["-1.000","-100.00"]`,
	} {
		shop.Get("/platform/v1/balances?"+query).Want(200).Has("balances.#.balance", want)
	}
	shop.Get("/platform/v1/balances?at=yesterday").Want(400).Has("field", "at")
	suite.Partner(t).Get("/platform/v1/balances").Want(200).Has("balances", "[]")
}

func TestTransfersArePagedAndFiltered(t *testing.T) {
	t.Parallel()
	shop := keepBooks(t)
	second := shop.Get("/platform/v1/transfers?limit=2").Want(200).Has("transfers.#.reference", `["first","dinars"]`,
		"transfers.0.from", "bank", "transfers.0.to", "shop:fund:roof").Field("transfers.1.id")
	for query, want := range map[string]string{
		"after=" + second:                          `["25.50","0.01","700"]`,
		"order=newest&after=" + second:             `["100.00"]`,
		"account=shop:fund:roof":                   `["100.00","1.000","25.50"]`,
		"account=bank&order=newest&limit=3":        `["700","0.01","25.50"]`,
		"account=bank&limit=1&after=" + second:     `["25.50"]`,
		"kind=shop.&from=2030-03-05&to=2030-03-05": `["25.50"]`,
		"reference=yen":                            `["700"]`,
	} {
		shop.Get("/platform/v1/transfers?"+query).Want(200).Has("transfers.#.amount", want)
	}
	suite.Partner(t).Get("/platform/v1/transfers?after="+second).Want(400, "no transfer")
}

func TestReferenceIsFoundInEveryMonth(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t, "timezone=Asia/Tokyo")
	post, may := poster(t, shop), time.Date(2030, 5, 1, 0, 0, 0, 0, time.UTC)
	reference := strings.Repeat("r", 100) + "1"
	list := "/platform/v1/transfers?reference=" + reference
	shop.Get(list).Want(200).Has("transfers", "[]")
	for i, at := range []time.Time{may.Add(-time.Second), may, may.AddDate(0, 1, 0).Add(-time.Second), may.AddDate(0, 1, 0), may.AddDate(40, 0, 0)} {
		shop.MoveClock(at)
		post("bank", []string{"odd", "even"}[i%2], money.Currency("JPY").Minor(int64(i+1)), "shop.gift", reference)
		post("bank", "odd", money.Currency("JPY").Minor(99), "shop.gift", strings.Repeat("r", 100)+"2")
	}
	second := shop.Get(list).Want(200).Has("transfers.#.amount", `["1","2","3","4","5"]`).Field("transfers.1.id")
	for query, want := range map[string]string{
		"limit=2":                       `["1","2"]`,
		"limit=2&after=" + second:       `["3","4"]`,
		"order=newest&limit=3":          `["5","4","3"]`,
		"order=newest&after=" + second:  `["1"]`,
		"account=odd":                   `["1","3","5"]`,
		"account=bank&limit=3":          `["1","2","3"]`,
		"from=2030-05-02&to=2030-12-31": `["3","4"]`,
		"account=even&order=newest":     `["4","2"]`,
	} {
		shop.Get(list+"&"+query).Want(200).Has("transfers.#.amount", want)
	}
}

func TestStatementReconcilesOpeningToClosing(t *testing.T) {
	t.Parallel()
	shop := keepBooks(t)
	const statement = "/platform/v1/statement?from=2030-03-05&to=2030-03-05&depth=1"
	shop.Get(statement).Want(200).Has("accounts.3", `{"account":"shop","currency":"USD","opening":"100.00","in":"0.01","out":"25.50","closing":"74.51"}`)
	shop.Get(statement+"&format=csv").Want(200, "account,currency,opening,in,out,closing", "bank,USD,-100.00,25.50,0.01,-74.51")
	shop.Get("/platform/v1/statement?from=2031-01-01").Want(400, "from: is after to")
	shop.Get(statement+"&format=journal").Want(400, "every account")
}

func TestJournalBalancesInHledger(t *testing.T) {
	t.Parallel()
	if _, err := exec.LookPath("hledger"); err != nil && os.Getenv("CI") != "true" {
		t.Skip("hledger is not installed")
	}
	hledger := func(journal string, arguments ...string) (string, error) {
		command := exec.Command("hledger", append([]string{"-f", "-"}, arguments...)...)
		command.Stdin, command.Env = strings.NewReader(journal), append(os.Environ(), "LC_ALL=C.UTF-8")
		output, err := command.CombinedOutput()
		return string(output), err
	}
	shop := keepBooks(t)
	for _, from := range []string{"2030-01-01", "2030-03-05"} {
		journal := shop.Get("/platform/v1/statement?format=journal&from=" + from).Want(200).Body
		report, err := hledger(journal, "balance", "-O", "csv")
		for _, want := range []string{`"bank","-700 JPY, -1.000 KWD, -74.51 USD"`, `"shop:fund:roof","1.000 KWD, 74.50 USD"`, `"total","0"`} {
			if err != nil || !strings.Contains(report, want) {
				t.Fatalf("hledger's report lacks %s: %v\n%s\n%s", want, err, report, journal)
			}
		}
		if _, err := hledger(strings.ReplaceAll(journal, "25.50", "25.51"), "check"); err == nil {
			t.Error("hledger accepted a journal with a changed transfer")
		}
	}
}
