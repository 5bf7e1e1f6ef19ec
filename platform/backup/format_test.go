package backup

import (
	"bytes"
	"compress/gzip"
	"errors"
	"reflect"
	"strings"
	"testing"
)

const (
	manifest = `{"format": "potluck backup 1", "tables": [{"name": "a", "columns": ["x", "y"]}, {"name": "b", "columns": ["z"]}]}` + "\n"
	whole    = manifest + `["1", null]` + "\n" + `["2", "a\tb"]` + "\nnull\n" + `["3"]` + "\nnull\n"
)

func zip(text string) []byte {
	var file bytes.Buffer
	zipped, _ := gzip.NewWriterLevel(&file, gzip.BestSpeed)
	_, _ = zipped.Write([]byte(text))
	_ = zipped.Close()
	return file.Bytes()
}

func readAll(file []byte) (rows [][]*string, err error) {
	r, err := Open(bytes.NewReader(file))
	if err != nil {
		return nil, err
	}
	for _, t := range r.Tables {
		for {
			texts, err := r.row(t)
			if err != nil {
				return nil, err
			}
			if texts == nil {
				break
			}
			rows = append(rows, texts)
		}
	}
	return rows, r.finish()
}

func TestRowsMustFitTheManifest(t *testing.T) {
	want := [][]*string{{new("1"), nil}, {new("2"), new("a\tb")}, {new("3")}}
	if rows, err := readAll(zip(whole)); err != nil || !reflect.DeepEqual(rows, want) {
		t.Errorf("a whole backup gave %v, %v", rows, err)
	}
	for text, cause := range map[string]string{
		manifest + "[]\nnull\n": "0 values for 2 columns", manifest + "[1, 2]\nnull\nnull\n": "damaged",
		manifest + "null\n": "cut short", whole + "null\n": "goes on after", `{"format": "potluck backup 2"}` + "\n": "not a backup",
	} {
		if _, err := readAll(zip(text)); err == nil || !strings.Contains(err.Error(), cause) {
			t.Errorf("%s gave %v, want %q", text, err, cause)
		}
	}
}

func FuzzDamageIsFoundOrHarmless(f *testing.F) {
	f.Add(whole, uint(60), byte(1))
	f.Add(whole, uint(5), byte(255))
	f.Add(manifest+"[{}]\n", uint(0), byte(0))
	f.Fuzz(func(t *testing.T, text string, at uint, flip byte) {
		file := zip(text)
		rows, err := readAll(file)
		if err != nil {
			if !errors.Is(err, errNotBackup) && !strings.Contains(err.Error(), "damaged") {
				t.Fatalf("%v does not say what is wrong", err)
			}
			return
		}
		at %= uint(len(file))
		if _, err := readAll(file[:at]); err == nil {
			t.Fatalf("%d bytes of %d were taken for the whole", at, len(file))
		}
		file[at] ^= flip
		if again, err := readAll(file); err == nil && !reflect.DeepEqual(again, rows) {
			t.Fatalf("a change to byte %d changed the rows unnoticed", at)
		}
	})
}
