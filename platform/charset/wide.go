package charset

import (
	"bytes"
	"encoding/binary"
	"strings"
	"unicode/utf16"
	"unicode/utf8"
)

// wideForm is UTF-16 or UTF-32 in one byte order. The decoders in x/text replace a broken unit with U+FFFD,
// which these forms can also spell, so only reading the units tells the two apart.
type wideForm struct {
	name      string
	mark      string
	unitBytes int
	order     binary.ByteOrder
}

var (
	utf32Little = wideForm{"UTF-32LE", "\xFF\xFE\x00\x00", 4, binary.LittleEndian}
	utf32Big    = wideForm{"UTF-32BE", "\x00\x00\xFE\xFF", 4, binary.BigEndian}
	utf16Little = wideForm{"UTF-16LE", "\xFF\xFE", 2, binary.LittleEndian}
	utf16Big    = wideForm{"UTF-16BE", "\xFE\xFF", 2, binary.BigEndian}

	// UTF-32 comes first because its little-endian mark starts with UTF-16's.
	wideForms = []wideForm{utf32Little, utf32Big, utf16Little, utf16Big}
)

func wideFormNamed(label string) (wideForm, bool) {
	switch strings.NewReplacer("-", "", "_", "").Replace(strings.ToLower(label)) {
	case "utf16", "utf16le", "unicode", "csunicode", "unicodefeff", "ucs2", "iso10646ucs2":
		return utf16Little, true
	case "utf16be", "unicodefffe":
		return utf16Big, true
	case "utf32", "utf32le":
		return utf32Little, true
	case "utf32be":
		return utf32Big, true
	}
	return wideForm{}, false
}

func detectWideForm(data []byte) (wideForm, bool) {
	for _, form := range wideForms {
		if bytes.HasPrefix(data, []byte(form.mark)) {
			return form, true
		}
	}
	if bytes.IndexByte(data, 0) < 0 || bytes.HasPrefix(data, []byte(byteOrderMark)) {
		return wideForm{}, false
	}
	for _, form := range wideForms {
		if form.fits(data) {
			return form, true
		}
	}
	return wideForm{}, false
}

// fits reports whether at least a quarter of the opening units are ASCII in this form and none is impossible.
// Markup and separators supply that many in any script; one stray NUL in UTF-8 does not.
func (f wideForm) fits(data []byte) bool {
	const sampleBytes, fewestASCII = 1024, 2
	sample := data[:min(len(data), sampleBytes)]
	units, ascii := len(sample)/f.unitBytes, 0
	for index := range units {
		switch unit := f.unit(sample[index*f.unitBytes:]); {
		case unit < 0 || unit > utf8.MaxRune:
			return false
		case unit > 0 && unit < utf8.RuneSelf:
			ascii++
		}
	}
	return ascii >= fewestASCII && 4*ascii >= units
}

func (f wideForm) unit(data []byte) rune {
	if f.unitBytes == 2 {
		return rune(f.order.Uint16(data))
	}
	return rune(f.order.Uint32(data))
}

func (f wideForm) decode(data []byte) (string, error) {
	var text strings.Builder
	text.Grow(len(data) / f.unitBytes)
	for len(data) > 0 {
		character, size := f.next(data)
		if size == 0 {
			return "", notValid(text.String(), f.name)
		}
		text.WriteRune(character)
		data = data[size:]
	}
	return text.String(), nil
}

// next returns the first character of data and its size in bytes, which is zero when it is broken or cut short.
func (f wideForm) next(data []byte) (character rune, size int) {
	if len(data) < f.unitBytes {
		return 0, 0
	}
	first := f.unit(data)
	if utf8.ValidRune(first) {
		return first, f.unitBytes
	}
	if f.unitBytes == 2 && len(data) >= 4 {
		if pair := utf16.DecodeRune(first, f.unit(data[2:])); pair != utf8.RuneError {
			return pair, 4
		}
	}
	return 0, 0
}
