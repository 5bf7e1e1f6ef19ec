package kit

import (
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"

	"potluck/platform/actor"
	"potluck/platform/money"
)

// Tone is the colour of a badge, a notice or a series.
type Tone string

// The tones.
const (
	Neutral Tone = ""
	Success Tone = "success"
	Warning Tone = "warning"
	Danger  Tone = "danger"
	Info    Tone = "info"
)

// Style is how a cell is set.
type Style string

// The styles. Each has a function that makes its cells.
const (
	TextStyle   Style = ""
	ProseStyle  Style = "prose"
	CodeStyle   Style = "code"
	BadgeStyle  Style = "badge"
	NumberStyle Style = "number"
	MoneyStyle  Style = "money"
	TimeStyle   Style = "time"
	DateStyle   Style = "date"
	ActorStyle  Style = "actor"
	ButtonStyle Style = "button"
)

// Cell is one value in a table, a list of facts or a row of stats. The zero Cell is blank.
type Cell struct {
	Style Style
	Text  string
	// Decimal is a number as an export writes it.
	Decimal  string
	Currency money.Currency
	Instant  time.Time
	Tone     Tone
	Path     string
	Note     string
	// Short cuts the text off on screen where it is long.
	Short bool
	// Shade is from 1 to Shades in a heat grid, and otherwise 0.
	Shade int
}

// Shades is how many a heat grid has.
const Shades = 6

// Text is a line of text.
func Text[T ~string](text T) Cell { return Cell{Text: string(text)} }

// Prose is text that may be long, and keeps its line breaks.
func Prose(text string) Cell { return Cell{Style: ProseStyle, Text: text} }

// Code is an id or a reference, in fixed-width type.
func Code(text string) Cell { return Cell{Style: CodeStyle, Text: text} }

// Badge is a status, written as Words.
func Badge[T ~string](status T, tone Tone) Cell {
	return Cell{Style: BadgeStyle, Text: Words(status), Tone: tone}
}

// Money is an amount, formatted for its currency and aligned to the right.
func Money(amount money.Amount) Cell {
	return Cell{Style: MoneyStyle, Text: amount.Display(), Decimal: amount.Decimal(), Currency: amount.Currency}
}

// Number is a count.
func Number[T ~int | ~int64](count T) Cell {
	decimal := strconv.FormatInt(int64(count), 10)
	text := decimal
	for at := len(text) - 3; at > 0 && text[at-1] != '-'; at -= 3 {
		text = text[:at] + "," + text[at:]
	}
	return Cell{Style: NumberStyle, Text: text, Decimal: decimal}
}

// Percent is a share in hundredths of a percent: 1250 is 12.5%.
func Percent[T ~int | ~int64](basisPoints T) Cell {
	decimal := strconv.FormatFloat(float64(basisPoints)/100, 'f', -1, 64)
	return Cell{Style: NumberStyle, Text: decimal + "%", Decimal: decimal}
}

// Time is an instant, shown in the partner's time zone. A zero or nil one is blank.
func Time[T time.Time | *time.Time](instant T) Cell { return timeCell(TimeStyle, instant) }

// Date is Time without the time of day.
func Date[T time.Time | *time.Time](instant T) Cell { return timeCell(DateStyle, instant) }

func timeCell[T time.Time | *time.Time](style Style, instant T) Cell {
	pointer, isPointer := any(instant).(*time.Time)
	if !isPointer {
		pointer = new(any(instant).(time.Time))
	}
	if pointer == nil || pointer.IsZero() {
		return Cell{}
	}
	return Cell{Style: style, Instant: *pointer}
}

// Actor is who did something. An admin is shown by their address.
func Actor(who actor.Actor) Cell { return Cell{Style: ActorStyle, Text: string(who)} }

// Button is a small button in a row. An export leaves it blank.
func Button(label, path string) Cell { return Cell{Style: ButtonStyle, Text: label, Path: path} }

// To makes the cell a link.
func (c Cell) To(path string) Cell {
	c.Path = path
	return c
}

// Noting adds a quiet second line, which an export leaves out.
func (c Cell) Noting(note string) Cell {
	c.Note = note
	return c
}

// Shortened keeps a table narrow by cutting long text off. The whole is in the tooltip and the export.
func (c Cell) Shortened() Cell {
	c.Short = true
	return c
}

// Shaded colours a table's cell by how much of whole its part is, which makes the table a heat grid.
func (c Cell) Shaded(part, whole int64) Cell {
	c.Shade = 1
	if part > 0 && whole > 0 {
		c.Shade += int(min(float64(part)/float64(whole), 1)*(Shades-1) + 0.5)
	}
	return c
}

// Words writes a name for people: "top_up" as "Top up".
func Words[T ~string](name T) string {
	text := strings.ReplaceAll(string(name), "_", " ")
	if text == "" {
		return ""
	}
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:]
}

// Count writes a number of things whose plural takes an s: "1 card", "1,200 cards".
func Count[T ~int | ~int64](count T, thing string) string {
	if count != 1 {
		thing += "s"
	}
	return Number(count).Text + " " + thing
}
