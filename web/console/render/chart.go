package render

import (
	"strconv"

	"potluck/web/chart"
	"potluck/web/kit"
)

// colours is how many the stylesheet has for series.
const colours = 8

type drawing struct {
	chart.Drawing
	Title, Summary string
	Lines          bool
	Shapes         []shape
	Legend         []button
	Figures        *table
	Empty          *message
}

type shape struct {
	chart.Mark
	Class, Tip, URL string
}

func (p *Presenter) chart(c kit.Chart) *drawing {
	shown := &drawing{
		Drawing: chart.Draw(c), Title: c.Title, Summary: c.Summary, Lines: c.Shape == kit.Lines,
		Figures: p.table(c.Table()), Empty: p.empty(c.Empty),
	}
	for n, series := range c.Series {
		class := "series-" + strconv.Itoa(n%colours+1)
		if series.Tone != kit.Neutral {
			class = "series-" + string(series.Tone)
		}
		shown.Legend = append(shown.Legend, button{Label: series.Name, Class: class})
	}
	for _, mark := range shown.Marks {
		series := c.Series[mark.Series]
		drawn := shape{
			Mark: mark, Class: shown.Legend[mark.Series].Class,
			Tip: c.Labels[mark.Index] + " · " + series.Name + ": " + c.Cell(series.Values[mark.Index]).Text,
		}
		if series.Paths != nil {
			drawn.URL = p.Resolve(series.Paths[mark.Index]).URL
		}
		shown.Shapes = append(shown.Shapes, drawn)
	}
	return shown
}
