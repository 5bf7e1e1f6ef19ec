package input

import (
	"errors"
	"io"
	"strings"

	"github.com/go-json-experiment/json/jsontext"

	"potluck/platform/fault"
)

// ParseJSON reads a JSON document nested up to maxDepth deep. Blank text is an absent value. A key
// that stands twice in one object is refused, since its sender may have meant either.
func ParseJSON(text string, maxDepth int) (Value, error) {
	if strings.TrimSpace(text) == "" {
		return document(node{}), nil
	}
	decoder := jsontext.NewDecoder(strings.NewReader(text))
	root, err := readNode(decoder, maxDepth)
	if err == nil {
		if _, after := decoder.ReadToken(); !errors.Is(after, io.EOF) {
			err = fault.Field("body", "is not valid JSON: more text follows the value")
		}
	}
	if syntax, ok := errors.AsType[*jsontext.SyntacticError](err); ok {
		if errors.Is(syntax, jsontext.ErrDuplicateName) {
			return Value{}, fault.Field(pathOf(syntax.JSONPointer), "is given twice")
		}
		line := 1 + strings.Count(text[:min(int(syntax.ByteOffset), len(text))], "\n")
		return Value{}, fault.Field("body", "is not valid JSON: line %d: %v", line, syntax.Err)
	}
	return document(root), err
}

func readNode(decoder *jsontext.Decoder, maxDepth int) (node, error) {
	token, err := decoder.ReadToken()
	if err != nil {
		return node{}, err
	}
	switch token.Kind() {
	case 'n':
		return node{kind: Null}, nil
	case 't', 'f':
		return node{kind: Boolean, text: token.String()}, nil
	case '0':
		return node{kind: Number, text: token.String()}, nil
	case '{':
		return readChildren(decoder, Object, '}', maxDepth)
	case '[':
		return readChildren(decoder, Array, ']', maxDepth)
	}
	text := token.String()
	if strings.ContainsRune(text, 0) {
		return node{}, fault.Field(pathOf(decoder.StackPointer()), "has a NUL character, which cannot be stored")
	}
	return node{kind: String, text: text}, nil
}

func readChildren(decoder *jsontext.Decoder, kind Kind, end jsontext.Kind, maxDepth int) (node, error) {
	if decoder.StackDepth() > maxDepth {
		return node{}, fault.Field("body", "is nested more than %d deep", maxDepth)
	}
	parent := node{kind: kind}
	for decoder.PeekKind() != end {
		var key node
		if kind == Object {
			var err error
			if key, err = readNode(decoder, maxDepth); err != nil {
				return node{}, err
			}
		}
		child, err := readNode(decoder, maxDepth)
		if err != nil {
			return node{}, err
		}
		child.name = key.text
		parent.children = append(parent.children, child)
	}
	_, err := decoder.ReadToken()
	return parent, err
}

// pathOf turns /recipients/1/amount into recipients[1].amount.
func pathOf(pointer jsontext.Pointer) string {
	var path Value
	for name := range pointer.Tokens() {
		if name != "" && strings.Trim(name, "0123456789") == "" {
			path.path += "[" + name + "]"
		} else {
			path = path.member(node{name: strings.ReplaceAll(name, "\x00", `\0`)})
		}
	}
	return path.Path()
}

// MarshalJSON writes the value back as it was sent, less its white space.
func (v Value) MarshalJSON() ([]byte, error) { return v.appendJSON(nil), nil }

func (n node) appendJSON(out []byte) []byte {
	switch n.kind {
	case Absent, Null:
		return append(out, "null"...)
	case Boolean, Number:
		return append(out, n.text...)
	case String:
		out, _ = jsontext.AppendQuote(out, n.text) // Only invalid UTF-8 fails, and none is let in.
		return out
	}
	brackets := "[]"
	if n.kind == Object {
		brackets = "{}"
	}
	out = append(out, brackets[0])
	for i, child := range n.children {
		if i > 0 {
			out = append(out, ',')
		}
		if n.kind == Object {
			out = append(node{kind: String, text: child.name}.appendJSON(out), ':')
		}
		out = child.appendJSON(out)
	}
	return append(out, brackets[1])
}
