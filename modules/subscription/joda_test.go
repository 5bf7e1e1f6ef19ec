package subscription_test

import (
	"strings"
	"testing"
	"time"

	"potluck/modules/subscription/joda"
	"potluck/platform/fault"
)

var instants = map[string]string{
	"2021":                             "2021-01-01T00:00:00.000",
	"2021-08":                          "2021-08-01T00:00:00.000",
	"2021-8-3":                         "2021-08-03T00:00:00.000",
	"2021-215":                         "2021-08-03T00:00:00.000",
	"2020-366":                         "2020-12-31T00:00:00.000",
	"2021-W31-2":                       "2021-08-03T00:00:00.000",
	"2020-w01":                         "2019-12-30T00:00:00.000",
	"2020-W53-7T23":                    "2021-01-03T23:00:00.000",
	"2021-08T09":                       "2021-08-01T09:00:00.000",
	"2021-08-03T9:5":                   "2021-08-03T09:05:00.000",
	"2021-08-03T09.5":                  "2021-08-03T09:30:00.000",
	"2021-08-03T09:15,25":              "2021-08-03T09:15:15.000",
	"2021-08-03t09:15:30,5z":           "2021-08-03T09:15:30.500",
	"2021-08-03T09:15:30.123999999Z":   "2021-08-03T09:15:30.123",
	"2021-08-03T22:15-03":              "2021-08-04T01:15:00.000",
	"2021-08-03T09:15:30+05:30":        "2021-08-03T03:45:30.000",
	"2021-08-03 09:15:30.250 +0000":    "2021-08-03T09:15:30.250",
	"2021-08-03T+02:00":                "2021-08-02T22:00:00.000",
	"1628000000001":                    "2021-08-03T14:13:20.001",
	"-2208988800000":                   "1900-01-01T00:00:00.000",
	"9999-12-31T23:59:59.999999999+00": "9999-12-31T23:59:59.999",
}

func TestInstantForms(t *testing.T) {
	t.Parallel()
	for text, want := range instants {
		got, err := joda.ParseInstant("at", text)
		if err != nil || joda.FormatInstant(got) != want+"+0000" {
			t.Errorf("%s is %v (%v), want %s", text, got, err, want)
		}
	}
	for cause, texts := range map[string][]string{
		"outside 1900 to 9999": {"20210803", "1899-12-31", "21", "1900-01-01T00:00+01", "9999-12-31T23:00-02", "999999999999999"},
		"that exists":          {"2021-02-29", "2021-13", "2021-366", "2021-000", "2021-W53", "2021-W10-8", "2021-W10-0", "2021-08-03T24:00", "2021-08-03T09:60"},
		"is neither":           {"1628000000", "03/08/2021", "T09:15", "now", "2021-08-03T09:15:30.1234567891", "2021-08-03T09:15+0560"},
	} {
		for _, text := range texts {
			if _, err := joda.ParseInstant("at", text); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: the error is %v, want one with %q", text, err, cause)
			}
		}
	}
}

var periods = map[string]string{
	"p1m": "P1M", "P2W": "P2W", "P1M1W": "P1M1W", "P1Y2M3W4DT5H6M7S": "P1Y2M3W4DT5H6M7S", "PT720H": "PT720H",
	"P0Y1M0DT0H": "P1M", "PT3600,5S": "PT3600.500S", "PT60M": "PT60M", "P100Y": "P100Y",
	"1 MONTH": "P1M", "2 weeks": "P2W", "14 Day": "P14D", "1YEAR": "P1Y",
	"2592000000": "PT720H", "3661001": "PT1H1M1.001S", "8.64e7": "PT24H",
}

func TestPeriodForms(t *testing.T) {
	t.Parallel()
	for text, want := range periods {
		if got, err := joda.ParsePeriod("every", text); err != nil || got.String() != want {
			t.Errorf("%s is %v (%v), want %s", text, got, err, want)
		}
	}
	for cause, texts := range map[string][]string{
		"shorter than an hour": {"P", "P0D", "PT59M59.999S", "0 MONTH", "30", "3599999"},
		"negative":             {"P-1M", "P1M-1D", "-3600000"},
		"longer than":          {"P101Y", "P99999999Y", "P1201M", "9000000000000000"},
		"is not a period":      {"monthly", "P1.5M", "P1D1M", "1 FORTNIGHT", "3600000.5", "NaN", "0x1p30"},
	} {
		for _, text := range texts {
			if _, err := joda.ParsePeriod("every", text); err == nil || !strings.Contains(err.Error(), cause) {
				t.Errorf("%s: the error is %v, want one with %q", text, err, cause)
			}
		}
	}
}

func wantNamedFault(t *testing.T, err error) {
	t.Helper()
	if failure := fault.From(err); failure.Kind != fault.Invalid || failure.Field != "field" {
		t.Fatalf("the error does not name the field: %v", err)
	}
}

func FuzzInstant(f *testing.F) {
	for text := range instants {
		f.Add(text)
	}
	f.Fuzz(func(t *testing.T, text string) {
		instant, err := joda.ParseInstant("field", text)
		if err != nil {
			wantNamedFault(t, err)
			return
		}
		if again, err := joda.ParseInstant("field", joda.FormatInstant(instant)); err != nil || !again.Equal(instant) {
			t.Fatalf("%v is read back as %v (%v)", instant, again, err)
		}
		if standard, err := time.Parse(time.RFC3339Nano, text); err == nil && !standard.Truncate(time.Millisecond).Equal(instant) {
			t.Fatalf("got %v, but by RFC 3339 it is %v", instant, standard)
		}
	})
}

func FuzzPeriod(f *testing.F) {
	for text := range periods {
		f.Add(text, uint8(len(text)))
	}
	f.Fuzz(func(t *testing.T, text string, count uint8) {
		period, err := joda.ParsePeriod("field", text)
		if err != nil {
			wantNamedFault(t, err)
			return
		}
		if again, err := joda.ParsePeriod("field", period.String()); err != nil || again != period {
			t.Fatalf("%v is read back as %v (%v)", period, again, err)
		}
		start := time.Date(2024, time.January, 31, 9, 0, 0, 0, time.UTC)
		due := period.After(start, int64(count))
		if period.After(start, int64(count)+1).Sub(due) < time.Hour {
			t.Fatalf("%v: the bill after %v is less than an hour later", period, due)
		}
		if period.CountBefore(start, due) != int64(count) || period.CountBefore(start, due.Add(1)) != int64(count)+1 {
			t.Fatalf("%v: %v is not counted as bill %d", period, due, count)
		}
	})
}
