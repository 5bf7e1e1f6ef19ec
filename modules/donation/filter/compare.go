package filter

import (
	"regexp"
	"strings"
	"time"

	"potluck/platform/input"
)

// Type says which values a field can be compared with.
type Type int

// The types.
const (
	Text Type = iota
	Number
	Boolean
	Time
)

// Field is something that a filter can name.
type Field struct {
	Type Type
	// SQL is the field's value.
	SQL string
	// Among is set for a field with many values, of which any may match. It opens a subquery, up
	// to the place for a condition on SQL.
	Among string
	// Normalize, if set, puts a text into the one form in which the field is stored.
	Normalize func(string) string
	// Dictionary says that SQL is a JSON object, any member of which can be named after a slash.
	Dictionary bool
}

// Vocabulary has the fields of one kind of record, by their names in lower case.
type Vocabulary map[string]Field

var (
	operators = map[string]string{"eq": "=", "ne": "IS DISTINCT FROM", "gt": ">", "ge": ">=", "lt": "<", "le": "<=", "like": "="}
	number    = regexp.MustCompile(`^-?\d{1,20}(\.\d{1,20})?$`)
)

func (p *parser) comparison() (string, error) {
	if p.comparisons++; p.comparisons > mostComparisons {
		return "", refuse("has more than %d comparisons", mostComparisons)
	}
	name, verb, value := p.next(), p.next(), p.next()
	field, err := p.field(name)
	operator := strings.ToLower(verb.text)
	switch {
	case err != nil:
		return "", err
	case verb.quoted || operators[operator] == "":
		return "", refuse("expected eq, ne, gt, ge, lt, le or like after %s, but found %s", name, verb)
	case value == token{} || value.is("(") || value.is(")"):
		return "", refuse("expected a value after %s, but found %s", verb, value)
	case value.is("null"):
		return field.isNull(operator)
	}
	condition, err := p.compare(field, operator, value)
	return field.anyMeets(condition), err
}

func (p *parser) field(name token) (Field, error) {
	if at := strings.IndexAny(name.text, "/."); at > 0 && !name.quoted {
		if parent := p.vocabulary[strings.ToLower(name.text[:at])]; parent.Dictionary {
			return Field{SQL: "(" + parent.SQL + " ->> " + p.bind(name.text[at+1:], "text") + ")"}, nil
		}
	}
	field, known := p.vocabulary[strings.ReplaceAll(strings.ToLower(name.text), ".", "/")]
	if !known || name.quoted || field.Dictionary {
		return Field{}, refuse("expected a field that this collection can be filtered by, but found %s", name)
	}
	return field, nil
}

func (f Field) anyMeets(condition string) string {
	if f.Among == "" {
		return condition
	}
	return f.Among + " " + condition + ")"
}

func (f Field) isNull(operator string) (string, error) {
	present := f.anyMeets(f.SQL + " IS NOT NULL")
	switch operator {
	case "eq":
		return "NOT (" + present + ")", nil
	case "ne":
		return present, nil
	}
	return "", refuse("null can be compared only with eq or ne")
}

func (p *parser) compare(field Field, operator string, value token) (string, error) {
	left := field.SQL + " " + operators[operator] + " "
	switch field.Type {
	case Time:
		return p.compareTime(field, operator, value)
	case Number:
		if !number.MatchString(value.text) {
			return "", refuse("%s is not a number", value)
		}
		return left + p.bind(value.text, "numeric"), nil
	case Boolean:
		if text := strings.ToLower(value.text); text == "true" || text == "false" {
			return left + p.bind(text, "boolean"), nil
		}
		return "", refuse("%s is neither true nor false", value)
	}
	switch {
	case !value.quoted && !number.MatchString(value.text):
		return "", refuse("write the text %s in single quotes", value)
	case field.Normalize != nil:
		return left + p.bind(field.Normalize(value.text), "text"), nil
	case operator == "like":
		return "lower(" + field.SQL + ") = lower(" + p.bind(value.text, "text") + ")", nil
	}
	return left + p.bind(value.text, "text"), nil
}

// compareTime takes a date alone as its midnight in UTC, except that it equals the whole day.
func (p *parser) compareTime(field Field, operator string, value token) (string, error) {
	at, err := input.ParseTime("filter", strings.TrimSpace(value.text), time.UTC)
	if err != nil {
		return "", err
	}
	start := p.bind(at.UTC().Format(time.RFC3339Nano), "timestamptz")
	sameDay := "(" + field.SQL + " >= " + start + " AND " + field.SQL + " < " + start + " + interval '24 hours')"
	switch {
	case at.DateOnly && operators[operator] == "=":
		return sameDay, nil
	case at.DateOnly && operator == "ne":
		return sameDay + " IS NOT TRUE", nil
	}
	return field.SQL + " " + operators[operator] + " " + start, nil
}
