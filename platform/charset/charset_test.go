package charset_test

import (
	"strings"
	"testing"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"potluck/platform/charset"
	"potluck/platform/fault"
)

func TestUnicodeIsRecognisedWhateverIsDeclared(t *testing.T) {
	const want = "name,note\nZoë,一 € 🎁 \uFFFD\n"
	forms := map[string]encoding.Encoding{
		"UTF-8 marked":    unicode.UTF8BOM,
		"UTF-16LE marked": unicode.UTF16(unicode.LittleEndian, unicode.UseBOM),
		"UTF-16BE marked": unicode.UTF16(unicode.BigEndian, unicode.UseBOM),
		"UTF-16LE":        unicode.UTF16(unicode.LittleEndian, unicode.IgnoreBOM),
		"UTF-16BE":        unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM),
		"UTF-32LE marked": utf32.UTF32(utf32.LittleEndian, utf32.UseBOM),
		"UTF-32BE marked": utf32.UTF32(utf32.BigEndian, utf32.UseBOM),
		"UTF-32LE":        utf32.UTF32(utf32.LittleEndian, utf32.IgnoreBOM),
		"UTF-32BE":        utf32.UTF32(utf32.BigEndian, utf32.IgnoreBOM),
	}
	for name, form := range forms {
		data, err := form.NewEncoder().Bytes([]byte(want))
		if err != nil {
			t.Fatal(err)
		}
		for _, declared := range []string{"", "utf-8", "utf-16", "windows-1252", "nonsense"} {
			if got, err := charset.Decode(data, declared); err != nil || got != want {
				t.Errorf("%s declared as %q: got %q, %v", name, declared, got, err)
			}
		}
	}
}

func TestDeclaredCharsetIsFollowed(t *testing.T) {
	for _, test := range []struct{ data, declared, want string }{
		{"", "", ""},
		{"Zoë", "", "Zoë"},
		{"\uFEFF\uFEFFZoë", "", "Zoë"},
		{"Zoë \uFFFD", "UTF8", "Zoë \uFFFD"},
		{"Zo\xEB \x80", ` "ISO-8859-1" `, "Zoë €"},
		{"\xA4", "iso-8859-15", "€"},
		{"Zo\x89", "IBM437", "Zoë"},
		{"\x93\xFA\x96\x7B", "Shift_JIS", "日本"},
		{"<a>Zoë</a>", "utf-16", "<a>Zoë</a>"},
		{"\x65\xE5\x67\x2C", "UTF-16BE", "日本"},
	} {
		if got, err := charset.Decode([]byte(test.data), test.declared); err != nil || got != test.want {
			t.Errorf("Decode(%q, %q) = %q, %v; want %q", test.data, test.declared, got, err, test.want)
		}
	}
}

func TestUnreadableTextIsRefusedWithItsLine(t *testing.T) {
	for _, test := range []struct{ data, declared, want string }{
		{"a\r\nb\rZo\xEB", "", "Line 3 is not valid UTF-8 (byte 0xEB)"},
		{"a\nZo\xEB", "utf-8", "Line 2 is not valid UTF-8"},
		{"a\n\x81", "windows-1252", "Line 2 is not valid windows-1252"},
		{"a\nb\x00c", "", "Line 2 holds a NUL"},
		{"\xFF\xFEa\x00\n\x00\x00\xD8a\x00", "", "Line 2 is not valid UTF-16LE"},
		{"\xFE\xFF\x00a\x00", "", "Line 1 is not valid UTF-16BE"},
		{"a", "klingon", `"klingon" is not known`},
		{"a", "utf-7", `"utf-7" is not known`},
		{"a", "iso-2022-kr", `"iso-2022-kr" is not known`},
	} {
		_, err := charset.Decode([]byte(test.data), test.declared)
		if !fault.IsKind(err, fault.Invalid) || !strings.Contains(err.Error(), test.want) {
			t.Errorf("Decode(%q, %q): got %v, want %q", test.data, test.declared, err, test.want)
		}
	}
}

func FuzzDecodeGivesCleanTextOrAFault(f *testing.F) {
	f.Add([]byte("\xFF\xFEa\x00"), "")
	f.Add([]byte("Zo\xEB"), "latin1")
	f.Fuzz(func(t *testing.T, data []byte, declared string) {
		text, err := charset.Decode(data, declared)
		if err != nil && !fault.IsKind(err, fault.Invalid) {
			t.Fatalf("not a fault: %v", err)
		}
		if !utf8.ValidString(text) || strings.Contains(text, "\x00") || strings.HasPrefix(text, "\uFEFF") {
			t.Fatalf("unclean text %q", text)
		}
	})
}
