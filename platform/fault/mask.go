package fault

import (
	"regexp"
	"strings"
)

var sensitive = regexp.MustCompile(`(?:column )?"(?:[^"\\]|\\.)*"|[^\s"@]+@[^\s"@]*\w|potluck_\w+`)

// Mask hides the values that a message quotes, and any e-mail address or key, so that it can be kept.
// The names of a file's columns stay.
func Mask(message string) string {
	message = strings.ToValidUTF8(strings.ReplaceAll(message, "\x00", ""), "?")
	return sensitive.ReplaceAllStringFunc(message, func(found string) string {
		if strings.HasPrefix(found, "column ") {
			return found
		}
		return "•••"
	})
}
