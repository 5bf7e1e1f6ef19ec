package remote

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

// Clip makes one line of a text, and cuts it between characters to the length that a provider takes.
func Clip(text string, mostBytes int) string {
	text = strings.Join(strings.FieldsFunc(text, func(r rune) bool { return unicode.IsSpace(r) || unicode.IsControl(r) }), " ")
	if len(text) <= mostBytes {
		return text
	}
	for mostBytes > 0 && !utf8.RuneStart(text[mostBytes]) {
		mostBytes--
	}
	return text[:mostBytes]
}
