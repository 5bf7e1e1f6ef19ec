package sheet_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"potluck/platform/fault"
	"potluck/platform/sheet"
)

var cardColumns = []sheet.Column{
	{Name: "card_code", Aliases: []string{"number"}, Required: true},
	{Name: "amount", Required: true},
	{Name: "note"},
}

func mustRead(t *testing.T, file string, options sheet.Options) *sheet.Table {
	t.Helper()
	table, err := sheet.Read([]byte(file), options)
	if err != nil {
		t.Fatal(err)
	}
	return table
}

// readCards gives the file's rows on one line, or the first fault.
func readCards(file string, options sheet.Options) (string, error) {
	options.Columns = cardColumns
	table, err := sheet.Read([]byte(file), options)
	if err != nil {
		return "", err
	}
	var cards []string
	for _, row := range table.Rows {
		amount, err := row.Decimal("amount")
		if err != nil {
			return "", err
		}
		cards = append(cards, fmt.Sprintf("%s/%s/%s", row.Text("card_code"), amount, row.Text("note")))
	}
	return strings.Join(cards, " "), nil
}

func TestEverySpellingOfAFileReadsAlike(t *testing.T) {
	const want = "007/12.50/Zoë B2/3/"
	for name, file := range map[string]string{
		"clean":           "card_code,amount,note\n007,12.50,Zoë\nB2,3,\n",
		"mark and CRLF":   "\uFEFFcard_code,amount,note\r\n007,12.50,Zoë\r\nB2,3,\r\n\x1A",
		"CR, short row":   "card_code,amount,note\r007,12.50,Zoë\rB2,3",
		"semicolons":      "card_code;amount;note\n007;12,50;Zoë\nB2;3;\n",
		"tabs":            "card_code\tnote\tamount\n007\t\"Zoë\"\t12,50\nB2\t\t\"3\"\n",
		"pipes":           "card_code|amount|note\n007|12.50|Zoë\nB2|3|\n",
		"sep line":        "sep=:\ncard_code:amount:note\n007:12.50:Zoë\nB2:3:\n",
		"titles":          "\"Cards\", he said, \"all\" of them\nAmount\n\ncard_code;amount;note\n007;12,50;Zoë\nB2;3;\n",
		"empty rows":      ",,\ncard_code,amount,note\n\n007,12.50,Zoë\n , ,\nB2,3,\n,,\n",
		"empty columns":   ",card_code,amount,note,,\n,007,12.50,Zoë,,\n,B2,3,,,,\n",
		"padding":         " card_code , amount,note\n\u00A0007\u200B, \"12.50\" , Zoë \nB2 ,3\u00A0,\n",
		"headings":        "CARD CODE,Amount,\"No-te\"\n007,12.50,Zoë\nB2,3,\n",
		"alias, unknown":  "Number,shop,amount,note\n007,x,12.50,Zoë\nB2,y,3,\n",
		"formula guards":  "card_code,amount,note\n=\"007\",12.50,Zoë\n\"=\"\"B2\"\"\",3,=\"\"\n",
		"apostrophes":     "card_code,amount,note\n'007,'12.50,Zoë\n'B2,3,\n",
		"repeated header": "card_code,amount,note\n007,12.50,Zoë\ncard_code,amount,note\nB2,3,\n",
	} {
		if got, err := readCards(file, sheet.Options{}); err != nil || got != want {
			t.Errorf("%s: got %q, %v", name, got, err)
		}
	}
	legacy := "card_code,amount,note\n007,12.50,Zo\xEB\nB2,3,\n"
	if got, err := readCards(legacy, sheet.Options{Charset: "windows-1252"}); err != nil || got != want {
		t.Errorf("declared code page: got %q, %v", got, err)
	}
}

func TestBrokenFileIsRefusedWithItsPlaceAndCause(t *testing.T) {
	for file, want := range map[string]string{
		"":                                      "no header row",
		"A1,5\n":                                "card_code, amount, note",
		"PK\x03\x04":                            "Save the sheet as CSV",
		"number,amount\nZo\xEB,5":               "Line 2 is not valid UTF-8",
		"Cards\nnumber,sum\n":                   `Row 2: the header "number, sum" lacks required columns. Add: amount.`,
		"number,amount,Card Code\n":             `columns 1 ("number") and 3 ("Card Code") mean the same`,
		"number,amount,shop,Shop\n":             `columns 3 ("shop") and 4 ("Shop")`,
		"number,amount,,\nA1,12,50,\n":          `Row 2, column 3: "50" has no heading`,
		"number,amount,note\nA1,12,50,\n":       `Row 2, column "amount": "12" may have been cut at its comma`,
		"number,amount\nA1,\"5\nB2,6\n":         "Row 2, column 2: a quotation mark opens",
		"number,amount\n\"A1,5\n\"B2\",6\n":     "Row 2, column 1: text follows",
		"number,Amount\n\nA1,\n":                `Row 3, column "Amount": the cell is empty`,
		"number,amount\nA1,5\nB2,6\nTotal,11\n": "Row 4 starts with \"Total\"",
	} {
		_, err := readCards(file, sheet.Options{})
		if !fault.IsKind(err, fault.Invalid) || !strings.Contains(err.Error(), want) {
			t.Errorf("%q: got %v, want %q", file, err, want)
		}
	}
}

func TestLimitsAreExact(t *testing.T) {
	const header = "number,amount\n"
	if _, err := readCards(header+"A,1\n\nB,2\n,\n", sheet.Options{MaxRows: 2}); err != nil {
		t.Errorf("at the limit: %v", err)
	}
	for name, file := range map[string]string{"rows": "A,1\nB,2\nC,3\n", "columns": strings.Repeat(",", 16_384)} {
		if _, err := readCards(header+file, sheet.Options{MaxRows: 2}); !fault.IsKind(err, fault.TooLarge) {
			t.Errorf("too many %s: %v", name, err)
		}
	}
}

func TestRowsKnowTheirLineAndUnknownColumns(t *testing.T) {
	table := mustRead(t, "sep=,\nCards\nnumber,amount,Home Town\nA,1,\"two\r\nlines\"\n\nB,2,'s-Hertogenbosch\n",
		sheet.Options{Columns: cardColumns})
	if table.Has("note") || !table.Has("amount") || !slices.Equal(table.Unknown(), []string{"Home Town"}) {
		t.Errorf("unknown columns %q", table.Unknown())
	}
	var got []string
	for _, row := range table.Rows {
		got = append(got, fmt.Sprint(row.Line, maps.Collect(row.Unknown())))
	}
	if want := []string{"4 map[Home Town:two\nlines]", "7 map[Home Town:'s-Hertogenbosch]"}; !slices.Equal(got, want) {
		t.Errorf("got %q", got)
	}
}

func FuzzReadGivesValuesOrFaults(f *testing.F) {
	f.Add([]byte("sep=;\nCards\nnumber;amount;note\n=\"007\";\"1.234,5\";13/5/2026 1:02 pm +01\n"))
	f.Add([]byte("number,amount,note\r'1,(1'000.5),2026-03-29T02:30:00Z\r"))
	f.Fuzz(func(t *testing.T, data []byte) {
		table, err := sheet.Read(data, sheet.Options{Columns: cardColumns})
		if fault.IsKind(err, fault.Internal) {
			t.Fatal(err)
		}
		if err != nil {
			return
		}
		previous := 0
		for _, row := range table.Rows {
			number, numberErr := row.Decimal("amount")
			_, _, timeErr := row.Time("note", time.UTC)
			if row.Line <= previous || fault.IsKind(numberErr, fault.Internal) || fault.IsKind(timeErr, fault.Internal) ||
				numberErr == nil && !plainNumber.MatchString(number) {
				t.Fatalf("line %d after %d: %q, %v, %v", row.Line, previous, number, numberErr, timeErr)
			}
			previous = row.Line
		}
	})
}
