package input

import (
	"maps"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"potluck/platform/fault"
)

const mostFormFields = 1000

// FromForm reads a form or query as an object. A name such as order[total] makes a nested object;
// status[], or a name that is repeated with different values, makes an array.
func FromForm(form url.Values, maxDepth int) (Value, error) {
	if len(form) > mostFormFields {
		return Value{}, fault.New(fault.Invalid, "The request has more than %d parameters.", mostFormFields)
	}
	root := node{kind: Object}
	for _, name := range slices.Sorted(maps.Keys(form)) {
		for _, text := range append([]string{name}, form[name]...) {
			if !utf8.ValidString(text) || strings.ContainsRune(text, 0) {
				return Value{}, fault.Field(fault.Quote(name), "is not UTF-8 text")
			}
		}
		bare, isList := strings.CutSuffix(name, "[]")
		steps := strings.Split(strings.ReplaceAll(bare, "]", ""), "[")
		if len(steps) > maxDepth {
			return Value{}, fault.Field(steps[0], "is nested more than %d deep", maxDepth)
		}
		if !root.insert(steps, leaf(form[name], isList)) {
			return Value{}, fault.Field(name, "is given twice, in different forms")
		}
	}
	return document(root), nil
}

func leaf(texts []string, isList bool) node {
	if texts = slices.Compact(slices.Clone(texts)); len(texts) == 1 && !isList {
		return node{kind: String, text: texts[0]}
	}
	list := node{kind: Array}
	for _, text := range texts {
		list.children = append(list.children, node{kind: String, text: text})
	}
	return list
}

func (n *node) insert(steps []string, value node) bool {
	if n.kind != Object {
		return false
	}
	at := slices.IndexFunc(n.children, func(child node) bool { return child.name == steps[0] })
	if len(steps) == 1 {
		value.name = steps[0]
		n.children = append(n.children, value)
		return at < 0
	}
	if at < 0 {
		at, n.children = len(n.children), append(n.children, node{kind: Object, name: steps[0]})
	}
	return n.children[at].insert(steps[1:], value)
}

// Merge returns an object with the members of both. One that they give differently is a fault.
func Merge(first, second Value) (Value, error) {
	merged := document(node{kind: Object, children: slices.Clone(first.children)})
	for name, member := range second.Members() {
		switch earlier := first.Get(name); {
		case earlier.kind == Absent:
			merged.children = append(merged.children, member.node)
		case earlier.text != member.text || earlier.kind > String || member.kind > String:
			member.Fail("is given twice, with different values")
		}
	}
	return merged, second.Err()
}
