// Package document holds OSDI's many optional, nested fields as one tree. A Shape says which
// fields a tree may have, reads them from a request, and applies them to a stored tree.
package document

import (
	"bytes"
	"database/sql/driver"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"time"

	"github.com/go-json-experiment/json/jsontext"

	"potluck/platform/input"
)

// Node is a JSON value. The zero Node is absent. Nodes share their parts, so none is ever changed in place.
type Node struct {
	Kind input.Kind
	// Text is a string's content, or a number or boolean as JSON writes it.
	Text    string
	Members Members
	Items   []Node
}

// Members are an object's fields.
type Members map[string]Node

// Null is JSON's null, by which a request clears a field.
var Null = Node{Kind: input.Null}

// String returns a string, or an absent node for empty text.
func String(text string) Node {
	if text == "" {
		return Node{}
	}
	return Node{Kind: input.String, Text: text}
}

// Decimal returns a number, given plain text such as "40.00".
func Decimal(text string) Node { return Node{Kind: input.Number, Text: text} }

// Int returns a whole number.
func Int(number int64) Node { return Decimal(strconv.FormatInt(number, 10)) }

// Bool returns a boolean.
func Bool(value bool) Node { return Node{Kind: input.Boolean, Text: strconv.FormatBool(value)} }

// Instant returns a time in whole seconds of UTC.
func Instant(at time.Time) Node { return String(at.UTC().Format(time.RFC3339)) }

// Object returns an object, and takes the members over. Absent ones are dropped.
func Object(members Members) Node {
	maps.DeleteFunc(members, func(_ string, member Node) bool { return member.Kind == input.Absent })
	return Node{Kind: input.Object, Members: members}
}

// Array returns an array.
func Array(items ...Node) Node { return Node{Kind: input.Array, Items: items} }

// Map returns the array of what convert makes of each value.
func Map[T any](values []T, convert func(T) Node) Node {
	items := make([]Node, len(values))
	for i, value := range values {
		items[i] = convert(value)
	}
	return Array(items...)
}

// Given reports whether the node is neither absent nor null.
func (n Node) Given() bool { return n.Kind > input.Null }

// True reports whether the node is the boolean true.
func (n Node) True() bool { return n.Kind == input.Boolean && n.Text == "true" }

// False reports whether the node is the boolean false.
func (n Node) False() bool { return n.Kind == input.Boolean && n.Text == "false" }

// Get returns an object's member, which may be absent.
func (n Node) Get(name string) Node { return n.Members[name] }

// Or returns the node if it is given, and otherwise fallback.
func (n Node) Or(fallback Node) Node {
	if n.Given() {
		return n
	}
	return fallback
}

// With returns an object that has the members in place of its own. An absent one removes.
func (n Node) With(members Members) Node {
	all := make(Members, len(n.Members)+len(members))
	maps.Copy(all, n.Members)
	maps.Copy(all, members)
	return Object(all)
}

// Equal reports whether two nodes hold the same value.
func (n Node) Equal(other Node) bool {
	return n.Kind == other.Kind && n.Text == other.Text &&
		maps.EqualFunc(n.Members, other.Members, Node.Equal) && slices.EqualFunc(n.Items, other.Items, Node.Equal)
}

// JSON writes the node, with each object's members in the order of their names.
func (n Node) JSON() []byte { return n.appendJSON(make([]byte, 0, 512)) }

func (n Node) appendJSON(out []byte) []byte {
	switch n.Kind {
	case input.Absent, input.Null:
		return append(out, "null"...)
	case input.String:
		out, _ = jsontext.AppendQuote(out, n.Text) // It replaces invalid UTF-8, which is all that it reports.
		return out
	case input.Array:
		out = append(out, '[')
		for _, item := range n.Items {
			out = append(item.appendJSON(out), ',')
		}
		return append(bytes.TrimSuffix(out, []byte(",")), ']')
	case input.Object:
		out = append(out, '{')
		names := slices.AppendSeq(make([]string, 0, len(n.Members)), maps.Keys(n.Members))
		slices.Sort(names)
		for _, name := range names {
			out = append(Node{Kind: input.String, Text: name}.appendJSON(out), ':')
			out = append(n.Members[name].appendJSON(out), ',')
		}
		return append(bytes.TrimSuffix(out, []byte(",")), '}')
	}
	return append(out, n.Text...)
}

// MarshalJSON implements json.Marshaler.
func (n Node) MarshalJSON() ([]byte, error) { return n.JSON(), nil }

// UnmarshalJSON reads what JSON wrote. A request is read through a Shape instead.
func (n *Node) UnmarshalJSON(data []byte) (err error) {
	*n, err = decode(jsontext.NewDecoder(bytes.NewBuffer(data)))
	return err
}

func decode(decoder *jsontext.Decoder) (Node, error) {
	token, err := decoder.ReadToken()
	if err != nil {
		return Node{}, err
	}
	switch token.Kind() {
	case 'n':
		return Null, nil
	case 't', 'f':
		return Bool(token.Bool()), nil
	case '0':
		return Decimal(token.String()), nil
	case '"':
		return Node{Kind: input.String, Text: token.String()}, nil
	case '[':
		items, err := decodeUntil(decoder, ']')
		return Array(items...), err
	}
	parts, err := decodeUntil(decoder, '}')
	members := make(Members, len(parts)/2)
	for i := 0; i+1 < len(parts); i += 2 {
		members[parts[i].Text] = parts[i+1]
	}
	return Object(members), err
}

func decodeUntil(decoder *jsontext.Decoder, end jsontext.Kind) (nodes []Node, err error) {
	for decoder.PeekKind() != end {
		node, err := decode(decoder)
		if err != nil {
			return nil, err
		}
		nodes = append(nodes, node)
	}
	_, err = decoder.ReadToken()
	return nodes, err
}

// Value implements driver.Valuer.
func (n Node) Value() (driver.Value, error) { return string(n.JSON()), nil }

// Scan implements sql.Scanner. NULL reads as an absent node.
func (n *Node) Scan(source any) error {
	switch source := source.(type) {
	case nil:
		*n = Node{}
		return nil
	case []byte:
		return n.UnmarshalJSON(source)
	default:
		return fmt.Errorf("cannot read %T as a document", source)
	}
}
