package giftcard_test

import (
	"encoding/csv"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"potluck/platform/testing/apitest"
)

const (
	imports   = "/api/accounts/imports/"
	cleanFile = "code,balance,end_date,account_type,status,pin\n" +
		"spring-0042,1217.50,2031-01-31,Bons été,open,\n" +
		"A/7 B,3.00,,Gift cards,frozen,0042\n" +
		"OLD1,0,2029-01-31,Gift cards,closed,\n"
)

func mover(t *testing.T) *apitest.Client {
	return suite.Partner(t, "giftcard.account_types=Gift cards,Bons été").WithHeader("Content-Type", "text/csv")
}

func export(shop *apitest.Client) string { return shop.Get("/api/accounts/?format=csv").Want(200).Body }

func TestImportedCardsKeepTheirFormAndCanBeSpent(t *testing.T) {
	t.Parallel()
	shop := mover(t)
	shop.Post(imports+"?dry_run=true", cleanFile).Want(200).Has("count", "3", "total", "1220.50", "ended", "1", "dry_run", "true")
	wantBooks(t, shop, map[string]string{})
	shop.Get("/api/accounts/").Has("accounts.#", "0")

	shop.Post(imports, cleanFile).Want(201).Has("count", "3", "total", "1220.50")
	shop.Get("/api/accounts/SPRING%200042/").Want(200).Has("code", "spring-0042", "start_date", "null", "end_date", "2031-01-31")
	odd := shop.Get("/api/accounts/a%2F7b/").Want(200).Has("code", "A/7 B", "status", "Frozen", "has_pin", "true")
	refused(shop.Post(odd.Field("redemptions_url"), `{"amount": 1, "pin": "0042"}`), "T102")
	shop.Platform().Post("/platform/v1/clock", `{"now": "2031-01-31T23:00:00Z"}`).Want(200)
	shop.Post("/api/accounts/spring-0042/redemptions/", amount("17.50")).Want(201)
	wantBooks(t, shop, map[string]string{"imported": "-1220.50", "redemptions": "17.50"})
}

func TestSpreadsheetFilesImportLikeACleanOne(t *testing.T) {
	t.Parallel()
	reference := mover(t)
	reference.Post(imports, cleanFile).Want(201)
	want := export(reference)

	european := "Cartes cadeaux;;;;;\r\n\r\nCard Number;Balance;Expiry Date;Type;Status;PIN\r\n" +
		"spring-0042;1.217,50;31.01.2031;Bons été;Open;\r\n;;;;;\r\n A/7 B ;3,00;;gift cards;FROZEN;=\"0042\"\r\nOLD1;0;31.01.2029;;Closed;\r\n\r\n"
	legacy, _ := charmap.Windows1252.NewEncoder().String(european)
	wide, _ := unicode.UTF16(unicode.LittleEndian, unicode.UseBOM).NewEncoder().String(strings.ReplaceAll(european, ";", "\t"))
	for name, file := range map[string]struct{ mediaType, body string }{
		"semicolons":   {"text/csv", "\uFEFF" + european},
		"windows-1252": {"text/csv; charset=windows-1252", legacy},
		"UTF-16 tabs":  {"text/plain", wide},
		"own export":   {"text/csv", want},
		"upload": {"multipart/form-data; boundary=cut",
			"--cut\r\nContent-Disposition: form-data; name=file; filename=cards.csv\r\n\r\n" + cleanFile + "\r\n--cut--\r\n"},
	} {
		shop := mover(t)
		shop.WithHeader("Content-Type", file.mediaType).Post(imports, file.body).Want(201)
		if name == "own export" {
			// An export lists the newest card first, so a second trip restores the order.
			again := mover(t)
			again.Post(imports, export(shop)).Want(201)
			shop = again
		}
		if got := export(shop); got != want {
			t.Errorf("%s gave\n%s\nwant\n%s", name, got, want)
		}
	}
}

func TestFaultyFileImportsNothingAndNamesTheRow(t *testing.T) {
	t.Parallel()
	shop := mover(t)
	shop.Post(imports, "code,balance\nTAKEN,1\n").Want(201)
	const start = "code,balance,start_date,end_date,status,currency,pin\nGOOD,5,,,,,\n"
	for row, cause := range map[string]string{
		"go-od,5,,,,,":                  "repeats row 2",
		"taken,5,,,,,":                  "already a card",
		"Batches,5,,,,,":                "the API's paths",
		"--,5,,,,,":                     "no letter or digit",
		"6.03457E+15,5,,,,,":            "code",
		"X1,-5,,,,,":                    "negative",
		"X1,0.001,,,,,":                 "too many decimals",
		"X1,,,,,,":                      "balance",
		`X1,"1,000",,,,,`:               "balance",
		"X1,5,,01/02/2031,,,":           "end_date",
		"X1,5,2031-01-02,2031-01-01,,,": "after the end date",
		"X1,5,,,closed,,":               "closed card",
		"X1,5,,,lost,,":                 "not one of open",
		"X1,5,,,,EUR,":                  "is not USD",
		"X1,5,,,,,abcd":                 "3 to 12 digits",
	} {
		if message := shop.Post(imports, start+row).Want(400, cause).Field("message"); !strings.Contains(strings.ToLower(message), "row 3") {
			t.Errorf("%s: %q does not name the row", row, message)
		}
	}
	shop.Post(imports, "code,balance\n").Want(400, "no cards")
	shop.Post(imports+"?dry_run=perhaps", start).Want(400, "dry_run")
	wantBooks(t, shop, map[string]string{"imported": "-1.00"})
}

func TestTenThousandCardsAreIssuedAndExportedInOneCall(t *testing.T) {
	t.Parallel()
	shop := suite.Own(t, nil).Partner(t)
	shop.Post("/api/accounts/batches/", terms("5", day, `"count": 50001`)).Want(400, "count: ")
	issue(shop, "1")
	batch := shop.Post("/api/accounts/batches/", terms("5", day, `"count": 10000`, `"with_pins": true`)).Want(201).Has("total", "50000.00")
	rows, err := csv.NewReader(strings.NewReader(shop.Get(batch.Field("csv_url")).Want(200).Body)).ReadAll()
	codes := map[string]bool{}
	for _, row := range rows[1:] {
		codes[row[0]] = true
	}
	if err != nil || len(codes) != 10000 {
		t.Fatalf("the export has %d codes: %v", len(codes), err)
	}
	shop.Post("/api/accounts/"+rows[77][0]+"/redemptions/", `{"amount": 2, "pin": "`+rows[77][1]+`"}`).Want(201)
	wantBooks(t, shop, map[string]string{"bank": "-50001.00", "redemptions": "2.00"})
}

func TestExpiryTakesMoreCardsThanOneCommit(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	shop.Post("/api/accounts/batches/", terms("1", day, `"count": 501`)).Want(201)
	shop.Wait(day)
	wantBooks(t, shop, map[string]string{"bank": "-501.00", "lapsed": "501.00"})
}
