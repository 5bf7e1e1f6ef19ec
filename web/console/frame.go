package console

import (
	"strings"

	"potluck/platform/database"
	"potluck/web/console/render"
)

// The switch lists this many partners. The page of partners has the rest.
const mostSwitchable = 12

func (v *visit) frame() (render.Frame, error) {
	partners, err := v.switchable()
	frame := render.Frame{Partners: partners, AllPartners: v.resolve(root + "/partners").URL}
	if v.request.Partner != nil {
		frame.Search = v.resolve("search").URL
	}
	if v.request.Partner == nil && len(partners) == 1 {
		frame.Menus = []render.Menu{{Items: []render.Item{{Label: "Back to " + partners[0].Label, URL: partners[0].URL}}}}
	}
	for _, s := range v.sections {
		if menu := v.menu(s); len(menu.Items) > 0 {
			frame.Menus = append(frame.Menus, menu)
		}
	}
	return frame, err
}

func (v *visit) switchable() (partners []render.Item, err error) {
	type row struct {
		Name    string
		Sandbox bool
	}
	err = database.Each(v.request, v.DB, func(p row) error {
		current := v.request.Partner != nil && v.request.Partner.Name == p.Name
		partners = append(partners, render.Item{Label: p.Name, URL: homeOf(p.Name), Sandbox: p.Sandbox, Current: current})
		return nil
	}, `SELECT name, sandbox FROM platform.partners WHERE id = coalesce($1, id) ORDER BY lower(name) LIMIT $2`,
		v.request.Admin.PartnerID, mostSwitchable)
	return partners, err
}

// menu marks the item whose path is the longest beginning of the page's own.
func (v *visit) menu(s *section) render.Menu {
	menu, best, longest := render.Menu{Title: s.Title, Open: s == v.route.section}, -1, 0
	for _, page := range s.Pages {
		if page.Menu == "" || v.request.Partner == nil && !strings.HasPrefix(page.Path, "/") {
			continue
		}
		address := v.resolve(page.Path).URL
		if address == "" {
			continue
		}
		pattern := under(partnerRoot, page.Path)
		if within := pattern != partnerRoot && strings.HasPrefix(v.route.Pattern, pattern+"/"); (within || pattern == v.route.Pattern) && len(pattern) > longest {
			best, longest = len(menu.Items), len(pattern)
		}
		menu.Items = append(menu.Items, render.Item{Label: page.Menu, URL: address})
	}
	if menu.Open && best >= 0 {
		menu.Items[best].Current = true
	}
	return menu
}
