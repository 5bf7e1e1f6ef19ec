package render

import (
	"cmp"
	"strings"

	"potluck/platform/actor"
	"potluck/web/kit"
)

const (
	dateLayout = "2 Jan 2006"
	timeLayout = "2 Jan 2006, 15:04"
)

// cell returns a cell with its final text, and with a URL or nothing for its Path.
func (p *Presenter) cell(cell kit.Cell) kit.Cell {
	cell.Path = p.Resolve(cell.Path).URL
	switch cell.Style {
	case kit.TimeStyle:
		cell.Instant = cell.Instant.In(p.Request.Location())
		cell.Text = cell.Instant.Format(timeLayout)
	case kit.DateStyle:
		cell.Instant = cell.Instant.In(p.Request.Location())
		cell.Text = cell.Instant.Format(dateLayout)
	case kit.ActorStyle:
		cell.Text = p.name(actor.Actor(cell.Text))
	case kit.ButtonStyle:
		if cell.Path == "" {
			return kit.Cell{}
		}
	}
	return cell
}

func (p *Presenter) cells(cells []kit.Cell) []kit.Cell {
	shown := make([]kit.Cell, len(cells))
	for i, cell := range cells {
		shown[i] = p.cell(cell)
	}
	return shown
}

func (p *Presenter) name(who actor.Actor) string {
	switch kind, id, _ := strings.Cut(string(who), ":"); kind {
	case "admin":
		p.loadAddresses()
		return cmp.Or(p.addresses[who], string(who))
	case "key":
		return "API key " + id
	case string(actor.System):
		return "Potluck"
	case string(actor.Public):
		return "a visitor"
	}
	return string(who)
}

func (p *Presenter) loadAddresses() {
	if p.addresses == nil {
		var err error
		p.addresses, err = p.Addresses(p.Request)
		p.err = cmp.Or(p.err, err)
	}
}

type button struct {
	Label, URL, Class string
}

func (p *Presenter) button(link kit.Link) button {
	target := p.Resolve(link.Path)
	shown := button{Label: link.Label, URL: target.URL}
	if target.Danger {
		shown.Class = "danger"
	}
	return shown
}

func (p *Presenter) buttons(links ...kit.Link) (shown []button) {
	for _, link := range links {
		if one := p.button(link); one.URL != "" {
			shown = append(shown, one)
		}
	}
	return shown
}

func (p *Presenter) headButtons(links []kit.Link) (shown []button) {
	lead := "primary"
	for _, link := range links {
		one := p.button(link)
		if one.URL == "" {
			continue
		}
		if one.Class == "" && p.Resolve(link.Path).Acts {
			one.Class, lead = lead, ""
		}
		shown = append(shown, one)
	}
	return shown
}
