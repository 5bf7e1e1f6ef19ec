// Package charset turns the bytes that clients and spreadsheets send into UTF-8 text.
// It follows what the data or its sender says, and never guesses a code page:
//
//	_, parameters, _ := mime.ParseMediaType(request.Header.Get("Content-Type"))
//	text, err := charset.Decode(body, parameters["charset"])
package charset

import (
	"bytes"
	"strings"
	"unicode/utf8"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/htmlindex"
	"golang.org/x/text/encoding/ianaindex"

	"potluck/platform/fault"
)

const byteOrderMark = "\uFEFF"

// Decode returns data as valid UTF-8 with no byte-order mark and no NUL.
//
// The encoding is, in this order: the one a byte-order mark names; UTF-16 or UTF-32 when zero bytes show it;
// the declared one, which may be empty; UTF-8. As in browsers, ISO-8859-1 is read as Windows-1252.
// A declared UTF-16 is ignored when the bytes are UTF-8, since .NET clients label their XML that way.
//
// Every error is a fault.Invalid.
func Decode(data []byte, declared string) (string, error) {
	text, err := decode(data, strings.Trim(declared, " \t\"'"))
	if err != nil {
		return "", err
	}
	if at := strings.IndexByte(text, 0); at >= 0 {
		return "", fault.New(fault.Invalid,
			"Line %d holds a NUL character, so this is not plain text. Save it as UTF-8 text.", lineAfter(text[:at]))
	}
	// Tools that add a mark without looking for one leave several.
	return strings.TrimLeft(text, byteOrderMark), nil
}

func decode(data []byte, label string) (string, error) {
	if form, ok := detectWideForm(data); ok {
		return form.decode(data)
	}
	if label == "" || bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return decodeUTF8(data)
	}
	if form, ok := wideFormNamed(label); ok {
		// Text with even one space, digit or line end has a zero byte in any wide form.
		if bytes.IndexByte(data, 0) < 0 && utf8.Valid(data) {
			return string(data), nil
		}
		return form.decode(data)
	}
	return decodeLabelled(data, label)
}

func decodeUTF8(data []byte) (string, error) {
	if utf8.Valid(data) {
		return string(data), nil
	}
	at := 0
	for {
		character, size := utf8.DecodeRune(data[at:])
		if character == utf8.RuneError && size == 1 {
			break
		}
		at += size
	}
	return "", fault.New(fault.Invalid,
		"Line %d is not valid UTF-8 (byte 0x%02X). Save the text as UTF-8, or declare its charset, such as windows-1252.",
		lineAfter(string(data[:at])), data[at])
}

func decodeLabelled(data []byte, label string) (string, error) {
	codePage := lookUp(label)
	if codePage == nil {
		return "", fault.New(fault.Invalid,
			"The charset %s is not known. Declare one such as utf-8 or windows-1252.", fault.Quote(label))
	}
	if name, _ := htmlindex.Name(codePage); name == "utf-8" {
		return decodeUTF8(data)
	}
	// The decoders mark what they cannot read with U+FFFD instead of failing.
	decoded, err := codePage.NewDecoder().Bytes(data)
	readable, _, marked := strings.Cut(string(decoded), string(utf8.RuneError))
	if err != nil || marked {
		return "", notValid(readable, label)
	}
	return readable, nil
}

// lookUp returns nil for a label that is unknown or has no decoder.
func lookUp(label string) encoding.Encoding {
	if found, err := htmlindex.Get(label); err == nil && found != encoding.Replacement {
		return found
	}
	if found, err := ianaindex.IANA.Encoding(label); err == nil {
		return found
	}
	return nil
}

func notValid(readable, name string) error {
	return fault.New(fault.Invalid,
		"Line %d is not valid %s. Save the text as UTF-8, or declare the charset it really has.", lineAfter(readable), name)
}

// lineAfter is the number of the line on which text ends, whether lines end in LF, CRLF or CR.
func lineAfter(text string) int {
	return 1 + strings.Count(text, "\n") + strings.Count(text, "\r") - strings.Count(text, "\r\n")
}
