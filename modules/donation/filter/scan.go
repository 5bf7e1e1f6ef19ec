package filter

import (
	"regexp"
	"strings"

	"potluck/platform/fault"
)

var tokenPattern = regexp.MustCompile(`^(?:[()]|'(?:[^']|'')*'|[^\s()']+)`)

// token is a word, a parenthesis or a quoted string. The zero token is the end of the filter.
type token struct {
	text   string
	quoted bool
}

func scan(text string) (tokens []token, err error) {
	for text = strings.TrimSpace(text); text != ""; {
		found := tokenPattern.FindString(text)
		switch {
		case found == "":
			return nil, refuse("a quote is not closed; write a quote inside a string as ''")
		case found[0] == '\'':
			tokens = append(tokens, token{strings.ReplaceAll(found[1:len(found)-1], "''", "'"), true})
		default:
			tokens = append(tokens, token{text: found})
		}
		text = strings.TrimSpace(text[len(found):])
	}
	return tokens, nil
}

func (t token) is(word string) bool { return !t.quoted && strings.EqualFold(t.text, word) }

func (t token) String() string {
	if t == (token{}) {
		return "the end"
	}
	return fault.Quote(t.text)
}
