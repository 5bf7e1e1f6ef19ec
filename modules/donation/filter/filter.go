// Package filter turns OSDI's filter language into an SQL condition.
//
//	filter     = term { "or" term }
//	term       = factor { "and" factor }
//	factor     = "(" filter ")" | field operator value
//	operator   = "eq" | "ne" | "gt" | "ge" | "lt" | "le" | "like"
//
// No text of a filter reaches the SQL: fields come from a Vocabulary, and values are parameters.
package filter

import (
	"strconv"
	"strings"
	"unicode/utf8"

	"potluck/platform/fault"
)

const (
	longest         = 2000
	deepest         = 10
	mostComparisons = 50
)

// Compile returns the condition for a filter, and arguments with the filter's values added. A
// blank filter is true of everything.
func Compile(text string, vocabulary Vocabulary, arguments []any) (string, []any, error) {
	switch {
	case utf8.RuneCountInString(text) > longest:
		return "", nil, refuse("is longer than %d characters", longest)
	case !utf8.ValidString(text) || strings.ContainsRune(text, 0):
		return "", nil, refuse("is not UTF-8 text")
	case strings.TrimSpace(text) == "":
		return "true", arguments, nil
	}
	tokens, err := scan(text)
	if err != nil {
		return "", nil, err
	}
	p := &parser{tokens: tokens, vocabulary: vocabulary, arguments: arguments}
	condition, err := p.either(0)
	if err == nil && len(p.tokens) > 0 {
		err = refuse("expected and, or or the end, but found %s", p.tokens[0])
	}
	return condition, p.arguments, err
}

func refuse(format string, args ...any) error { return fault.Field("filter", format, args...) }

type parser struct {
	tokens      []token
	vocabulary  Vocabulary
	arguments   []any
	comparisons int
}

func (p *parser) either(depth int) (string, error) {
	return p.chain("OR", func() (string, error) {
		return p.chain("AND", func() (string, error) { return p.factor(depth) })
	})
}

func (p *parser) chain(joint string, operand func() (string, error)) (string, error) {
	var parts []string
	for more := true; more; more = p.accept(joint) {
		part, err := operand()
		if err != nil {
			return "", err
		}
		parts = append(parts, part)
	}
	return "(" + strings.Join(parts, " "+joint+" ") + ")", nil
}

func (p *parser) factor(depth int) (string, error) {
	if !p.accept("(") {
		return p.comparison()
	}
	if depth == deepest {
		return "", refuse("has parentheses more than %d deep", deepest)
	}
	inner, err := p.either(depth + 1)
	if err == nil && !p.accept(")") {
		err = refuse("expected a closing parenthesis, but found %s", p.next())
	}
	return inner, err
}

func (p *parser) next() (first token) {
	if len(p.tokens) > 0 {
		first, p.tokens = p.tokens[0], p.tokens[1:]
	}
	return first
}

func (p *parser) accept(word string) bool {
	found := len(p.tokens) > 0 && p.tokens[0].is(word)
	if found {
		p.next()
	}
	return found
}

func (p *parser) bind(value, sqlType string) string {
	p.arguments = append(p.arguments, value)
	return "$" + strconv.Itoa(len(p.arguments)) + "::" + sqlType
}
