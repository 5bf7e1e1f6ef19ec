// Package chart works out where a chart's marks go. Every place is a percentage of the drawing's
// width or height, so that an SVG fits any screen while its text keeps its size.
package chart

import (
	"math"
	"slices"
	"strconv"

	"potluck/web/kit"
)

const (
	wantedSteps = 4
	// barShare is how much of a label's width its bars fill.
	barShare = 0.64
	// These many labels fit under a wide chart and a narrow one.
	wideLabels, narrowLabels = 13, 4
)

// Place is a distance from the drawing's left or top, from 0 to 1.
type Place float64

func (p Place) String() string { return strconv.FormatFloat(float64(p)*100, 'f', 2, 64) + "%" }

// Mark is a bar, or a point on a line.
type Mark struct {
	Series, Index       int
	X, Y, Width, Height Place
	// FromX and FromY are the line's point before, or this one if it is the first.
	FromX, FromY Place
}

// Tick is a line across the drawing.
type Tick struct {
	Y    Place
	Text string
	Zero bool
}

// Label stands under the drawing. A narrow one shows only those that are Major.
type Label struct {
	X     Place
	Text  string
	Major bool
}

// Drawing is a chart laid out.
type Drawing struct {
	Marks  []Mark
	Ticks  []Tick
	Labels []Label
}

// Draw lays a chart out. It has no marks if every value is zero.
func Draw(c kit.Chart) Drawing {
	low, high := extent(c)
	if low == high {
		return Drawing{}
	}
	s := newScale(low, high)
	return Drawing{Marks: marks(c, s), Ticks: s.ticks(c), Labels: labels(c.Labels)}
}

// extent always includes zero.
func extent(c kit.Chart) (low, high float64) {
	for i := range c.Labels {
		var below, above float64
		for _, series := range c.Series {
			if c.Shape != kit.StackedBars {
				below, above = 0, 0
			}
			value := float64(series.Values[i])
			below, above = below+min(value, 0), above+max(value, 0)
			low, high = min(low, below), max(high, above)
		}
	}
	return low, high
}

func marks(c kit.Chart, s scale) (marks []Mark) {
	band := 1 / Place(len(c.Labels))
	below, above := make([]float64, len(c.Labels)), make([]float64, len(c.Labels))
	for n, series := range c.Series {
		for i, whole := range series.Values {
			value, centre := float64(whole), band*(Place(i)+0.5)
			mark := Mark{Series: n, Index: i, X: centre - band*barShare/2, Width: band * barShare}
			switch {
			case c.Shape == kit.Lines:
				mark.X, mark.Y = centre, s.place(value)
				mark.FromX, mark.FromY = max(centre-band, band/2), s.place(float64(series.Values[max(i-1, 0)]))
			case whole == 0:
				continue
			case c.Shape == kit.Bars:
				mark.Width /= Place(len(c.Series))
				mark.X += mark.Width * Place(n)
				mark.Y, mark.Height = s.span(0, value)
			case whole > 0:
				mark.Y, mark.Height = s.span(above[i], above[i]+value)
				above[i] += value
			default:
				mark.Y, mark.Height = s.span(below[i], below[i]+value)
				below[i] += value
			}
			marks = append(marks, mark)
		}
	}
	return marks
}

func labels(texts []string) (labels []Label) {
	every := (len(texts) + wideLabels - 1) / wideLabels
	majorEvery := ((len(texts)+every-1)/every + narrowLabels - 1) / narrowLabels
	for i := 0; i < len(texts); i += every {
		labels = append(labels, Label{X: (Place(i) + 0.5) / Place(len(texts)), Text: texts[i], Major: len(labels)%majorEvery == majorEvery/2})
	}
	return labels
}

// scale runs between round values.
type scale struct{ low, high, step float64 }

func newScale(low, high float64) scale {
	rough := max((high-low)/wantedSteps, 1)
	power := math.Pow(10, math.Floor(math.Log10(rough)))
	multiples := []float64{1, 2, 5, 10}
	step := power * multiples[slices.IndexFunc(multiples, func(m float64) bool { return m*power >= rough })]
	return scale{math.Floor(low/step) * step, math.Ceil(high/step) * step, step}
}

func (s scale) place(value float64) Place { return Place((s.high - value) / (s.high - s.low)) }

func (s scale) span(from, to float64) (top, height Place) {
	top = s.place(max(from, to))
	return top, s.place(min(from, to)) - top
}

func (s scale) ticks(c kit.Chart) (ticks []Tick) {
	for value := s.low; value < s.high+s.step/2; value += s.step {
		ticks = append(ticks, Tick{Y: s.place(value), Text: short(c, value), Zero: value == 0})
	}
	return ticks
}

// short writes a round value in few characters: "$25K".
func short(c kit.Chart, value float64) string {
	var sign, symbol, suffix string
	if value < 0 {
		sign, value = "-", -value
	}
	switch {
	case c.Percent:
		return sign + kit.Percent(int64(value)).Text
	case c.Currency != "":
		symbol, value = c.Currency.Symbol(), value/math.Pow10(c.Currency.Decimals())
	}
	for _, larger := range []string{"K", "M", "B", "T"} {
		if value >= 1000 {
			value, suffix = value/1000, larger
		}
	}
	return sign + symbol + strconv.FormatFloat(value, 'f', -1, 32) + suffix
}
