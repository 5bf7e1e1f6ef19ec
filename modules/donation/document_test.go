package donation_test

import (
	"encoding/json"
	"reflect"
	"testing"

	"potluck/modules/donation/document"
)

func FuzzDocumentMeansWhatItsJSONDoes(f *testing.F) {
	for _, seed := range []string{`{"b": [1.50, null, {"": true}], "a": "é\n"}`, `[[], {}]`, `{"a": 1, "a": 2}`, `"\ud800"`, `[1,`, `]`} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, data []byte) {
		var (
			node, again document.Node
			want, got   any
		)
		if node.UnmarshalJSON(data) != nil || json.Unmarshal(data, &want) != nil {
			return
		}
		if err := json.Unmarshal(node.JSON(), &got); err != nil || !reflect.DeepEqual(got, want) {
			t.Fatalf("it is written as %s: %v", node.JSON(), err)
		}
		if err := again.UnmarshalJSON(node.JSON()); err != nil || !again.Equal(node) {
			t.Fatalf("%s reads back as %s: %v", node.JSON(), again.JSON(), err)
		}
	})
}
