package input_test

import (
	"encoding/json"
	"net/url"
	"strings"
	"testing"
	"time"
	"unicode/utf8"

	"potluck/platform/fault"
	"potluck/platform/input"
)

const maxDepth = 8

// checkParsed holds a parser to its promise: a fault for the sender, or text that can be stored and is not too deep.
func checkParsed(t *testing.T, value input.Value, err error) {
	if err != nil {
		if !fault.IsKind(err, fault.Invalid) {
			t.Fatalf("%v is no fault of the sender's", err)
		}
		return
	}
	checkValue(t, value, 0)
}

func checkValue(t *testing.T, value input.Value, depth int) {
	if depth > maxDepth+1 {
		t.Fatalf("%s is nested %d deep", value.Path(), depth)
	}
	switch value.Kind() {
	case input.Object:
		for _, member := range value.Members() {
			checkValue(t, member, depth+1)
		}
	case input.Array:
		for _, item := range value.Items(1 << 20) {
			checkValue(t, item, depth+1)
		}
	default:
		if text := value.Text(1 << 20); !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
			t.Fatalf("%s holds %q", value.Path(), text)
		}
	}
}

func FuzzParseJSON(f *testing.F) {
	for _, seed := range []string{`{"a": [1, "é", null, {"b": true}]}`, `{"a": 1, "a": 2}`, `"\u0000"`, `"\ud800"`, `[[[[[[[[[[[1]]]]]]]]]]]`, `{} {}`, `{"a"`} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		value, err := input.ParseJSON(text, maxDepth)
		checkParsed(t, value, err)
		if err == nil && strings.TrimSpace(text) != "" && !json.Valid([]byte(text)) {
			t.Fatal("it accepted what is not JSON")
		}
	})
}

func FuzzParseXML(f *testing.F) {
	for _, seed := range []string{
		`<a><b>1</b><b><![CDATA[2]]></b></a>`, "<?xml version='1.0' encoding='latin1'?><a>\xe9</a>", `<a>&#0;</a>`, `<a>&#xD800;</a>`,
		`<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>`, "\xff\xfe<\x00a\x00/\x00>\x00", strings.Repeat("<a>", 12) + strings.Repeat("</a>", 12), `</a>`,
	} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		value, err := input.ParseXML(data, "", maxDepth)
		checkParsed(t, value, err)
	})
}

func FuzzFromForm(f *testing.F) {
	for _, seed := range []string{"a[b][]=1&a[b][]=2", "a=1&a[b]=2", "a=%00", "a=%ff", "a" + strings.Repeat("[a]", 12) + "=1", "][=&[="} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, encoded string) {
		form, _ := url.ParseQuery(encoded)
		value, err := input.FromForm(form, maxDepth)
		checkParsed(t, value, err)
	})
}

func FuzzParseTime(f *testing.F) {
	for _, seed := range []string{"2030-01-31", "2030-01-31T09:00:00.123456789+05:30", "2030-01-31 09:00 01", "2030-02-30", "9999-12-31T23:59:59-12:00"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		parsed, err := input.ParseTime("when", text, time.UTC)
		if err != nil {
			return
		}
		again, err := input.ParseTime("when", parsed.Format(time.RFC3339Nano), time.UTC)
		if err != nil || !again.Equal(parsed.Time) {
			t.Fatalf("%v reads back as %v, %v", parsed, again, err)
		}
	})
}

func FuzzParseEmails(f *testing.F) {
	for _, seed := range []string{"a@example.com b@example.com", "\"Doe, J\" <J@example.com>;\r\nb@example.com", "list:;", "a@b\nBcc: c@d"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		emails, err := input.ParseEmails("emails", text)
		if (err == nil) == (len(emails) == 0) || (err != nil && !fault.IsKind(err, fault.Invalid)) {
			t.Fatalf("it gave %q and %v", emails, err)
		}
		for _, email := range emails {
			if again, err := input.ParseEmail("email", email); err != nil || again != email || strings.ContainsAny(email, "\x00\r\n<>, ") {
				t.Fatalf("%q is not fit for a header: %v", email, err)
			}
		}
	})
}
