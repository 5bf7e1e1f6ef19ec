package apitest

import (
	"encoding/json"
	"encoding/xml"
	"fmt"
	"io"
	"net/http"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
)

type element struct {
	XMLName  xml.Name
	Text     string    `xml:",chardata"`
	Children []element `xml:",any"`
}

// decodeXML reads a body into the JSON values that a schema validates. Arrays must be wrapped.
func decodeXML(body io.Reader, _ http.Header, schema *openapi3.SchemaRef, _ openapi3filter.EncodingFn) (any, error) {
	var root element
	if err := xml.NewDecoder(body).Decode(&root); err != nil {
		return nil, err
	}
	return root.value(schema.Value)
}

func (e element) value(schema *openapi3.Schema) (value any, err error) {
	switch {
	case schema.XML != nil && schema.XML.Name != "" && schema.XML.Name != e.XMLName.Local:
		return nil, fmt.Errorf("<%s> stands where <%s> should", e.XMLName.Local, schema.XML.Name)
	case len(schema.AllOf) == 1:
		return e.value(schema.AllOf[0].Value)
	case schema.Type.Is(openapi3.TypeArray):
		return e.items(schema.Items.Value)
	case schema.Type.Is(openapi3.TypeObject):
		return e.members(schema.Properties)
	case schema.Type.Is(openapi3.TypeString):
		return e.Text, nil
	}
	err = json.Unmarshal([]byte(e.Text), &value)
	return value, err
}

func (e element) items(schema *openapi3.Schema) (items []any, err error) {
	items = make([]any, len(e.Children))
	for i, child := range e.Children {
		if items[i], err = child.value(schema); err != nil {
			return nil, err
		}
	}
	return items, nil
}

func (e element) members(properties openapi3.Schemas) (members map[string]any, err error) {
	members = map[string]any{}
	for _, child := range e.Children {
		name := child.XMLName.Local
		if _, repeated := members[name]; repeated || properties[name] == nil {
			return nil, fmt.Errorf("<%s> has an unexpected <%s>", e.XMLName.Local, name)
		}
		if members[name], err = child.value(properties[name].Value); err != nil {
			return nil, err
		}
	}
	return members, nil
}
