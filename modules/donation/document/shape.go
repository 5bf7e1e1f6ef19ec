package document

import (
	"math"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"potluck/platform/fault"
	"potluck/platform/input"
)

const (
	longestScalar = 200
	mostItems     = 100
	mostEntries   = 200
)

// Type is the sort of value that a shape holds.
type Type int

// The types. A dictionary is an object whose members may have any names.
const (
	TextType Type = iota
	NumberType
	BooleanType
	TimeType
	ObjectType
	DictionaryType
	ListType
)

// Shape describes a field.
type Shape struct {
	Type Type
	// Fields are an object's members.
	Fields Fields

	scalar func(input.Value) Node
	// item is the shape of a list's items or a dictionary's values.
	item *Shape
	// same tells whether two items of a list stand for one thing. Without it the list is one value.
	same func(a, b Node) bool
	// needs is the member without which an object says nothing.
	needs string
}

// Fields are the shapes of an object's members.
type Fields map[string]Shape

// The shapes of single values. A time with no zone is in UTC.
var (
	Boolean = Shape{Type: BooleanType, scalar: func(v input.Value) Node { return Bool(v.Bool()) }}
	Time    = Shape{Type: TimeType, scalar: func(v input.Value) Node { return Instant(v.Time(time.UTC).Time) }}
	Email   = Shape{scalar: func(v input.Value) Node { return String(v.Email()) }}
	URL     = Shape{scalar: func(v input.Value) Node { return String(v.URL()) }}
)

// Text is text of up to most characters.
func Text(most int) Shape {
	return Shape{scalar: func(v input.Value) Node { return String(v.Text(most)) }}
}

// Flexible is any short text, in which the known options get their usual letter case.
func Flexible(options ...string) Shape {
	return Shape{scalar: func(v input.Value) Node {
		text := v.Text(longestScalar)
		if at := slices.IndexFunc(options, func(option string) bool { return strings.EqualFold(option, text) }); at >= 0 {
			text = options[at]
		}
		return String(text)
	}}
}

// Integer is a whole number from least to most.
func Integer(least, most int64) Shape {
	return Shape{Type: NumberType, scalar: func(v input.Value) Node { return Int(v.Integer(least, most)) }}
}

// Degrees is an angle of up to limit on either side of zero.
func Degrees(limit float64) Shape {
	return Shape{Type: NumberType, scalar: func(v input.Value) Node {
		text := v.Text(longestScalar)
		angle, err := strconv.ParseFloat(text, 64)
		if err != nil || math.IsNaN(angle) || math.Abs(angle) > limit {
			v.Fail("%s is not a number from -%g to %g", fault.Quote(text), limit, limit)
			return Node{}
		}
		return Decimal(strconv.FormatFloat(angle, 'f', -1, 64))
	}}
}

// Of is an object with the given fields. Others are ignored.
func Of(fields Fields) Shape { return Shape{Type: ObjectType, Fields: fields} }

// Needing returns the object's shape such that one which lacks the member is left out.
func (s Shape) Needing(member string) Shape {
	s.needs = member
	return s
}

// Dictionary is an object that maps any names to text. Numbers and booleans become text.
func Dictionary(most int) Shape {
	return Shape{Type: DictionaryType, item: &Shape{scalar: func(v input.Value) Node {
		if v.Kind() == input.Boolean {
			return String(strconv.FormatBool(v.Bool()))
		}
		return String(v.Text(most))
	}}}
}

// Sequence is a list that is one value, such as the lines of an address: it is never merged.
func Sequence(item Shape) Shape { return Shape{Type: ListType, item: &item} }

// Set is a list in which items that are the same are merged into one.
func Set(item Shape, same func(a, b Node) bool) Shape {
	return Shape{Type: ListType, item: &item, same: same}
}

// Agreeing holds two objects to be the same if they share one of the members and differ in none.
func Agreeing(members ...string) func(a, b Node) bool {
	return func(a, b Node) bool {
		shared := false
		for _, name := range members {
			if x, y := a.Get(name), b.Get(name); x.Given() && y.Given() {
				if !alike(x, y) {
					return false
				}
				shared = true
			}
		}
		return shared || a.With(Members{primary: {}}).Equal(b.With(Members{primary: {}}))
	}
}

func alike(a, b Node) bool {
	return strings.EqualFold(a.Text, b.Text) && slices.EqualFunc(a.Items, b.Items, alike)
}

// Read returns what the value says of the shape's fields, and leaves any fault with the value.
// Null stays null, and so does blank text.
func (s Shape) Read(v input.Value) Node {
	switch {
	case v.Kind() == input.Absent:
		return Node{}
	case !v.Given() && s.scalar == nil && v.Kind() != input.Null:
		return Node{}
	case !v.Given():
		return Null
	case s.scalar != nil:
		return s.scalar(v)
	case s.Type == ListType:
		return s.readItems(v)
	}
	return s.readMembers(v)
}

func (s Shape) readItems(v input.Value) Node {
	var items []Node
	for _, value := range v.Items(mostItems) {
		if item := s.item.Read(value); item.Given() {
			items = append(items, item)
		}
	}
	return Array(items...)
}

func (s Shape) readMembers(v input.Value) Node {
	members := Members{}
	for name, value := range v.Members() {
		if shape, known := s.member(name); known {
			members[name] = shape.Read(value)
		}
		if s.Type == DictionaryType && (len(members) > mostEntries || utf8.RuneCountInString(name) > longestScalar) {
			v.Fail("may have up to %d fields, with names of up to %d characters", mostEntries, longestScalar)
			break
		}
	}
	if s.needs != "" && !members[s.needs].Given() {
		return Node{}
	}
	return Object(members)
}

func (s Shape) member(name string) (Shape, bool) {
	if s.Type == DictionaryType {
		return *s.item, true
	}
	shape, known := s.Fields[name]
	return shape, known
}
