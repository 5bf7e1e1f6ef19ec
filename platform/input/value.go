// Package input reads JSON and XML bodies, forms and queries leniently, and refuses what it cannot read
// with a fault that names the field.
//
// The accessors of a Value return the zero value for a field that is absent, null or blank. They
// keep the first fault they meet, so a decoder reads every field and then asks Err once:
//
//	draft := Draft{Name: body.Get("name").Required().Text(200), Price: body.Get("price").Amount(currency)}
//	return draft, body.Err()
package input

import (
	"cmp"
	"iter"
	"strconv"
	"strings"

	"potluck/platform/fault"
)

// Kind is the JSON type of a value. Forms and queries hold only strings, arrays and objects.
type Kind int

// The kinds of value.
const (
	Absent Kind = iota
	Null
	Boolean
	Number
	String
	Array
	Object
)

type node struct {
	kind Kind
	// name is the node's key in its object.
	name     string
	text     string
	children []node
}

// Value is one place in a document, whether or not anything stands there.
type Value struct {
	node
	path  string
	first *error
	// anyCase matches members' names in any letter case.
	anyCase bool
}

func document(root node) Value { return Value{node: root, first: new(error)} }

// Err returns the first fault that any value of the document met.
func (v Value) Err() error { return *v.first }

// Detached returns the value as a document of its own, whose faults are kept apart from the others'.
func (v Value) Detached() Value {
	v.first = new(error)
	return v
}

// Path names the value as its sender would: "recipients[1].amount".
func (v Value) Path() string { return cmp.Or(v.path, "body") }

// Kind returns the value's type.
func (v Value) Kind() Kind { return v.kind }

// Given reports whether the value is there and is neither null nor blank text.
func (v Value) Given() bool {
	return v.kind > Null && (v.kind != String || strings.TrimSpace(v.text) != "")
}

// Fail records a fault that names the value.
func (v Value) Fail(format string, args ...any) { v.Check(fault.Field(v.Path(), format, args...)) }

// Check records err, if it is the first.
func (v Value) Check(err error) {
	if *v.first == nil {
		*v.first = err
	}
}

// Required records a fault unless the value is Given.
func (v Value) Required() Value {
	if !v.Given() {
		v.Fail("is required")
	}
	return v
}

// AnyCase returns the value with Get matching names in any letter case, here and below.
func (v Value) AnyCase() Value {
	v.anyCase = true
	return v
}

// All returns each member with a name in any letter case, as XML repeats an element.
func (v Value) All(name string) (found []Value) {
	for other, member := range v.Members() {
		if strings.EqualFold(other, name) {
			found = append(found, member)
		}
	}
	for i := 0; i < len(found) && len(found) > 1; i++ {
		found[i].path += "[" + strconv.Itoa(i+1) + "]" // XPath counts from 1.
	}
	return found
}

// Get returns an object's member.
func (v Value) Get(name string) Value {
	if v.anyCase {
		if found := v.All(name); len(found) > 0 {
			if len(found) > 1 {
				v.member(found[0].node).Fail("is given twice")
			}
			return found[0]
		}
	} else if v.is(Object, "an object") {
		for _, child := range v.children {
			if child.name == name {
				return v.member(child)
			}
		}
	}
	return v.member(node{name: name})
}

// Members yields an object's members in their order.
func (v Value) Members() iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if !v.is(Object, "an object") {
			return
		}
		for _, child := range v.children {
			if !yield(child.name, v.member(child)) {
				return
			}
		}
	}
}

// Items returns an array's items, of which there may be up to most.
func (v Value) Items(most int) []Value {
	if !v.is(Array, "an array") {
		return nil
	}
	if len(v.children) > most {
		v.Fail("has %d items; the limit is %d", len(v.children), most)
		return nil
	}
	items := make([]Value, len(v.children))
	for i, child := range v.children {
		items[i] = Value{child, v.path + "[" + strconv.Itoa(i) + "]", v.first, v.anyCase}
	}
	return items
}

// List is Items that also takes a lone value and comma-separated text, as queries give lists.
func (v Value) List(most int) []Value {
	given := v.children
	if v.kind != Array {
		given = []node{v.node}
	}
	v.node = node{kind: Array}
	for _, item := range given {
		if item.kind > String {
			v.children = append(v.children, item)
		}
		for part := range strings.SplitSeq(item.text, ",") {
			if strings.TrimSpace(part) != "" {
				v.children = append(v.children, node{kind: String, text: part})
			}
		}
	}
	return v.Items(most)
}

func (v Value) member(child node) Value {
	if v.path == "" {
		return Value{child, child.name, v.first, v.anyCase}
	}
	return Value{child, v.path + "." + child.name, v.first, v.anyCase}
}

func (v Value) is(kind Kind, what string) bool {
	if v.kind != kind && v.Given() {
		v.Fail("must be %s", what)
	}
	return v.kind == kind
}
