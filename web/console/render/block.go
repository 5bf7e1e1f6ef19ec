package render

import (
	"encoding/base64"
	"html/template"
	"slices"

	"github.com/google/uuid"

	"potluck/web/kit"
)

// part is a block ready for its template. One of its fields is set.
type part struct {
	Split    *split
	Pair     []part
	Stats    []kit.Fact
	Facts    *kit.Facts
	Notice   *message
	Empty    *message
	Concerns *concerns
	Meter    *kit.Meter
	Listing  *kit.Listing
	Copy     *kit.Copy
	QRCode   *picture
	Timeline *timeline
	Table    *table
	Chart    *drawing
}

type split struct{ Main, Side []part }

type message struct {
	Tone             kit.Tone
	Title, Text, URL string
	Buttons          []button
}

type concerns struct {
	Title string
	Items []message
	Empty *message
}

type picture struct {
	Source      template.URL
	Description string
}

type timeline struct {
	Title  string
	Events []event
}

type event struct {
	message
	At, Actor, Amount kit.Cell
}

func (p *Presenter) parts(blocks []kit.Block) (parts []part) {
	for _, block := range blocks {
		if block != nil {
			parts = append(parts, p.part(block))
		}
	}
	return parts
}

func (p *Presenter) part(block kit.Block) (shown part) {
	switch b := block.(type) {
	case kit.Split:
		shown.Split = &split{p.parts(b.Main), p.parts(b.Side)}
	case kit.Pair:
		shown.Pair = p.parts(b)
	case kit.Stats:
		shown.Stats = p.facts(b)
	case kit.Facts:
		shown.Facts = &kit.Facts{Title: b.Title, Facts: p.facts(b.Facts)}
	case kit.Notice:
		shown.Notice = &message{Tone: b.Tone, Title: b.Title, Text: b.Text, Buttons: p.buttons(b.Button)}
	case kit.Empty:
		shown.Empty = p.empty(b)
	case kit.Concerns:
		shown.Concerns = p.concerns(b)
	case kit.Meter:
		shown.Meter = &b
	case kit.Listing:
		shown.Listing = &b
	case kit.Copy:
		shown.Copy = &b
	case kit.QRCode:
		shown.QRCode = &picture{template.URL("data:image/png;base64," + base64.StdEncoding.EncodeToString(b.PNG)), b.Description}
	case kit.Timeline:
		shown.Timeline = p.timeline(b)
	case kit.Table:
		shown.Table = p.table(b)
	case kit.Chart:
		shown.Chart = p.chart(b)
	}
	return shown
}

func (p *Presenter) facts(facts []kit.Fact) (shown []kit.Fact) {
	for _, fact := range facts {
		if fact.Value = p.cell(fact.Value); fact.Value.Text != "" {
			shown = append(shown, fact)
		}
	}
	return shown
}

func (p *Presenter) empty(empty kit.Empty) *message {
	if empty.Title == "" {
		empty.Title = "Nothing here yet"
	}
	return &message{Title: empty.Title, Text: empty.Text, Buttons: p.buttons(empty.Button)}
}

func (p *Presenter) concerns(list kit.Concerns) *concerns {
	shown := &concerns{Title: list.Title, Empty: p.empty(list.Empty)}
	for _, c := range list.Concerns {
		shown.Items = append(shown.Items, message{c.Tone, c.Title, c.Detail, p.Resolve(c.Path).URL, p.buttons(c.Remedy)})
	}
	return shown
}

// timeline takes events of one instant to have come oldest first.
func (p *Presenter) timeline(history kit.Timeline) *timeline {
	shown := &timeline{Title: history.Title}
	for _, e := range slices.Backward(slices.SortedStableFunc(slices.Values(history.Events), func(a, b kit.Event) int { return a.At.Compare(b.At) })) {
		told := message{Tone: e.Tone, Title: e.Title, Text: e.Detail, Buttons: p.buttons(e.Buttons...)}
		if e.Transfer != uuid.Nil {
			told.URL = p.Resolve(kit.TransferPath(e.Transfer)).URL
		}
		shown.Events = append(shown.Events, event{told, p.cell(kit.Time(e.At)), p.cell(kit.Actor(e.Actor)), p.cell(e.Amount)})
	}
	return shown
}
