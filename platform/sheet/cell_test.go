package sheet_test

import (
	"regexp"
	"strings"
	"testing"
	"time"
	_ "time/tzdata"

	"potluck/platform/fault"
	"potluck/platform/sheet"
)

var plainNumber = regexp.MustCompile(`^-?\d+(\.\d+)?$`)

// firstOf reads a column whose cells are given separated by "|", and returns its first row.
func firstOf(t *testing.T, cells string, options sheet.Options) sheet.Row {
	t.Helper()
	options.Columns = []sheet.Column{{Name: "value"}}
	return mustRead(t, "id;value\n1;"+strings.ReplaceAll(cells, "|", "\n1;"), options).Rows[0]
}

// check takes a want that starts with "!" as part of a fault's message.
func check(t *testing.T, cells, got string, err error, want string) {
	t.Helper()
	cause, refused := strings.CutPrefix(want, "!")
	if !refused && (err != nil || got != want) {
		t.Errorf("%q: got %q, %v; want %q", cells, got, err, want)
	}
	if refused && (!fault.IsKind(err, fault.Invalid) || !strings.Contains(err.Error(), cause) ||
		!strings.HasPrefix(err.Error(), `Row 2, column "value": `)) {
		t.Errorf("%q: got %q, %v; want a fault saying %q", cells, got, err, cause)
	}
}

func TestDecimalIsReadOnlyWhenItsMeaningIsCertain(t *testing.T) {
	for mark, cases := range map[sheet.DecimalMark]map[string]string{
		"": {
			"12": "12", "12.50": "12.50", "12,50": "12.50", ",5": "0.5", "+007": "7", "0,125": "0.125",
			"1.234,56": "1234.56", "1,234.56": "1234.56", "1 234,56": "1234.56", "1\u202F234,567": "1234.567",
			"1'234.56": "1234.56", "1,23,456.78": "123456.78", "1.234.567": "1234567", "1234.567": "1234.567",
			"-5": "-5", "−5": "-5", "(12.50)": "-12.50", "12,50-": "-12.50",
			"99999999999999999999.99": "99999999999999999999.99",

			"1,000|12.50": "1000", "1,000|12,50": "1.000", "1.234|7|1.000,5": "1234",
			"1,000":             `!"1,000" could mean 1000 or 1.000. Set the decimal mark`,
			"1.234|5|2.000":     "!could mean 1.234 or 1234",
			"1,000|12.50|12,50": "!could mean",

			"": "!empty", "$5": "!not a number", "1e3": "!not a number", "NaN": "!not a number", "-": "!not a number",
			"1,2,3": "!not a number", "12 50": "!not a number", "1.234,567.8": "!not a number", "--5": "!not a number",
			"1_000": "!not a number", "5.": "!not a number", "1.23457E+11": "!rounded",
		},
		sheet.Point: {"1,000": "1000", "1.234|12,50": "1.234", "12,50": "!does not use the decimal mark"},
		sheet.Comma: {"1,000": "1.000", "1.234": "1234", "12.50": "!does not use the decimal mark"},
	} {
		for cells, want := range cases {
			got, err := firstOf(t, cells, sheet.Options{DecimalMark: mark}).Decimal("value")
			check(t, cells, got, err, want)
		}
	}
}

func readTime(t *testing.T, cells string, order sheet.DateOrder, zone string) (string, error) {
	t.Helper()
	location, err := time.LoadLocation(zone)
	if err != nil {
		t.Fatal(err)
	}
	instant, dateOnly, err := firstOf(t, cells, sheet.Options{DateOrder: order}).Time("value", location)
	if dateOnly {
		return "day " + instant.Format(time.RFC3339), err
	}
	return instant.Format(time.RFC3339Nano), err
}

func TestTimeIsReadOnlyWhenItsMeaningIsCertain(t *testing.T) {
	const february1, january2 = "day 2026-02-01T00:00:00+01:00", "day 2026-01-02T00:00:00+01:00"
	for order, cases := range map[sheet.DateOrder]map[string]string{
		"": {
			"2026-02-01": february1, "2026/2/1": february1, "1.2.2026": february1, "01-feb-2026": february1,
			"February 1, 2026": february1, "1/2/2026|13/2/2026 9:00": february1, "1/2/2026|2/13/2026": january2,
			"2/2/2026":                   "day 2026-02-02T00:00:00+01:00",
			"2026-02-01 00:00":           "2026-02-01T00:00:00+01:00",
			"2026-07-01t10:00:00.25z":    "2026-07-01T12:00:00.25+02:00",
			"2026-02-01 10:00:00 -0500":  "2026-02-01T16:00:00+01:00",
			"2026-02-01 10:00 UTC":       "2026-02-01T11:00:00+01:00",
			"2/13/2026, 1:05:00\u202FPM": "2026-02-13T13:05:00+01:00",
			"2026-10-25T02:30:00+02:00":  "2026-10-25T02:30:00+02:00",

			"1/2/2026":                     `!"1/2/2026" could mean 1 February or 2 January. Set the date order`,
			"1/2/2026|13/2/2026|2/13/2026": "!could mean",
			"1/2/2026|13.2.2026":           "!could mean",
			"2026-03-29 02:30":             "!clocks change",
			"2026-10-25 02:30":             "!clocks change",

			"": "!empty", "2026-02-30": "!not a date", "1/2/26": "!four-digit year", "46054": "!not a date",
			"2.13.2026": "!order day/month/year", "2026-02-01 25:00": "!time of day",
			"2026-02-01 10:00 EST": "!time of day", "2026-02-01 10:00+99:00": "!time of day",
		},
		sheet.DayFirst:   {"1/2/2026": february1, "2026-02-01": february1, "5/13/2026": "!order day/month/year"},
		sheet.MonthFirst: {"1/2/2026": january2, "1.2.2026": january2, "13/5/2026": "!order month/day/year"},
	} {
		for cells, want := range cases {
			got, err := readTime(t, cells, order, "Europe/Berlin")
			check(t, cells, got, err, want)
		}
	}
}

func TestDayWithoutAMidnightStartsOnThatDay(t *testing.T) {
	got, err := readTime(t, "2018-11-04", "", "America/Sao_Paulo")
	check(t, "2018-11-04", got, err, "day 2018-11-04T01:00:00-02:00")
}

func TestBoolTakesTheUsualWords(t *testing.T) {
	for cell, want := range map[string]string{"TRUE": "yes", "y": "yes", "0": "no", "No": "no", "": "!empty", "2": "!neither"} {
		got, err := firstOf(t, cell, sheet.Options{}).Bool("value")
		check(t, cell, map[bool]string{true: "yes", false: "no"}[got], err, want)
	}
}

func TestIdentifierThatLostDigitsIsRefused(t *testing.T) {
	for cell, want := range map[string]string{"007": "007", "1E15": "1E15", "": "!empty", "6,03457E+15": "!lost digits"} {
		got, err := firstOf(t, cell, sheet.Options{}).Identifier("value")
		check(t, cell, got, err, want)
	}
}

func TestChoicesAreReadFromUsersWords(t *testing.T) {
	if mark, err := sheet.ParseDecimalMark(" Comma "); err != nil || mark != sheet.Comma {
		t.Errorf("got %q, %v", mark, err)
	}
	if order, err := sheet.ParseDateOrder("MDY"); err != nil || order != sheet.MonthFirst {
		t.Errorf("got %q, %v", order, err)
	}
	_, markErr := sheet.ParseDecimalMark(";")
	_, orderErr := sheet.ParseDateOrder("ydm")
	if !fault.IsKind(markErr, fault.Invalid) || !fault.IsKind(orderErr, fault.Invalid) {
		t.Errorf("got %v and %v", markErr, orderErr)
	}
}
