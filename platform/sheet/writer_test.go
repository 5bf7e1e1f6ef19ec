package sheet_test

import (
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"testing"
	"unicode"
	"unicode/utf8"

	"potluck/platform/sheet"
)

func TestFormulasAreDisarmedAndNumbersKept(t *testing.T) {
	for _, test := range []struct {
		cell sheet.Cell
		want string
	}{
		{sheet.Text("Zoë"), "Zoë"},
		{sheet.Text("=1+1"), "'=1+1"},
		{sheet.Text("+1"), "'+1"},
		{sheet.Text("-12.50"), "'-12.50"},
		{sheet.Text("@SUM(A1)"), "'@SUM(A1)"},
		{sheet.Text(" =1"), "' =1"},
		{sheet.Text("\tx"), "'\tx"},
		{sheet.Text("\rx"), "\"'\r\nx\""},
		{sheet.Text("a\x00\xFF"), "a\uFFFD\uFFFD"},
		{sheet.Number("-12.50"), "-12.50"},
		{sheet.Number("-1+1"), "'-1+1"},
	} {
		var file strings.Builder
		writer := sheet.NewWriter(&file, sheet.ForPrograms, "=heading")
		err := errors.Join(writer.Write(test.cell), writer.Flush())
		if want := "'=heading\r\n" + test.want + "\r\n"; err != nil || file.String() != want {
			t.Errorf("got %q, %v; want %q", file.String(), err, want)
		}
	}
}

func TestWriterStreamsAndReportsFailures(t *testing.T) {
	reader, destination := io.Pipe()
	_ = reader.Close()
	writer := sheet.NewWriter(destination, sheet.ForSpreadsheets, "note")
	if err := writer.Write(); err == nil {
		t.Error("a row without its cell was accepted")
	}
	if err := writer.Write(sheet.Text(strings.Repeat("x", 10_000))); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Write: %v", err)
	}
	if err := writer.Flush(); !errors.Is(err, io.ErrClosedPipe) {
		t.Errorf("Flush: %v", err)
	}
}

func FuzzWrittenTextIsHarmlessAndReadsBack(f *testing.F) {
	for _, seed := range []string{"", "Zoë", "=1", `="007"`, "'007", " '=x", "''", "'t Hooft", "a,\"b\"\r\nc", "\t-1", "a;b|c", "'a\u00A01"} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, text string) {
		if !utf8.ValidString(text) || strings.ContainsAny(text, "\x00\u200B\u200E\u200F\u2060\uFEFF") {
			t.Skip("these are replaced or trimmed by design")
		}
		var file strings.Builder
		writer := sheet.NewWriter(&file, sheet.ForSpreadsheets, "note", "amount", "number")
		if err := errors.Join(writer.Write(sheet.Text(text), sheet.Number("-1.234"), sheet.Text("007")), writer.Flush()); err != nil {
			t.Fatal(err)
		}
		records, err := csv.NewReader(strings.NewReader(file.String())).ReadAll()
		if err != nil || records[0][0] != "\uFEFFnote" || strings.IndexAny(records[1][0], "=+-@\t\r") == 0 {
			t.Fatalf("wrote %q, %v", records, err)
		}
		note := strings.TrimFunc(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00A0", " ").Replace(text), unicode.IsSpace)
		if got, err := readCards(file.String(), sheet.Options{DecimalMark: sheet.Point}); err != nil || got != "007/-1.234/"+note {
			t.Fatalf("%q read back as %q, %v", text, got, err)
		}
	})
}
