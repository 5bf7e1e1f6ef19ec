package input

import (
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"io"
	"regexp"
	"strings"

	"potluck/platform/charset"
	"potluck/platform/fault"
)

var xmlEncoding = regexp.MustCompile(`^\s*<\?xml[^>]*\sencoding\s*=\s*["']([^"']*)["']`)

// ParseXML reads an XML document as an object whose one member is the root element. An element
// with children is an object and any other is a string. Names match in any letter case; namespaces
// and attributes do not count. Blank data is an absent value.
//
// The charset that came with the data, which may be empty, outranks the document's own
// declaration unless the data is not valid in it, as when a client labels everything UTF-8.
func ParseXML(data []byte, labelled string, maxDepth int) (Value, error) {
	var declared string
	if match := xmlEncoding.FindSubmatch(data); match != nil {
		declared = string(match[1])
	}
	text, err := charset.Decode(data, cmp.Or(labelled, declared))
	if err != nil && labelled != "" && declared != "" {
		text, err = charset.Decode(data, declared)
	}
	if err != nil || strings.TrimSpace(text) == "" {
		return document(node{}).AnyCase(), err
	}
	decoder := xml.NewDecoder(strings.NewReader(text))
	decoder.CharsetReader = func(_ string, decoded io.Reader) (io.Reader, error) { return decoded, nil }
	root, err := readElement(decoder, 0, maxDepth)
	if err == nil && (len(root.children) != 1 || strings.TrimSpace(root.text) != "") {
		err = errors.New("it must have one root element and no text outside it")
	}
	if syntax, ok := errors.AsType[*xml.SyntaxError](err); ok {
		return Value{}, fault.Field("body", "is not well-formed XML: line %d: %s", syntax.Line, syntax.Msg)
	}
	if err != nil {
		return Value{}, fault.Field("body", "is not XML that can be read: %v", err)
	}
	return document(root).AnyCase(), nil
}

func readElement(decoder *xml.Decoder, depth, maxDepth int) (node, error) {
	if depth > maxDepth {
		return node{}, fault.New(fault.Invalid, "it is nested more than %d deep", maxDepth)
	}
	element := node{kind: String}
	var text strings.Builder
	for {
		token, err := decoder.Token()
		if _, ended := token.(xml.EndElement); ended || errors.Is(err, io.EOF) {
			element.text = text.String()
			return element, nil
		}
		switch token := token.(type) {
		case xml.CharData:
			text.Write(token)
		case xml.Directive:
			if bytes.Contains(token, []byte("ENTITY")) {
				err = errors.New("it declares an entity, which is not allowed")
			}
		case xml.StartElement:
			var child node
			child, err = readElement(decoder, depth+1, maxDepth)
			child.name = token.Name.Local
			element.kind, element.children = Object, append(element.children, child)
		}
		if err != nil {
			return node{}, err
		}
	}
}
