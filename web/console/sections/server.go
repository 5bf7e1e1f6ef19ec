package sections

import (
	"time"

	"potluck/platform/auth"
	"potluck/platform/database"
	"potluck/platform/partner"
	"potluck/web/kit"
)

const partnersPath = "/console/partners"

// serverSection is about all partners at once, so none of it is for their staff.
func (h handler) serverSection() kit.Module {
	section := kit.Module{
		Title: "Server",
		Pages: []kit.Page{
			{Path: partnersPath, Menu: "Partners", Show: h.partners},
			{Path: teamPath, Menu: "Team", Role: kit.Owner, Show: h.team},
			{Path: "/console/requests", Menu: "Unknown callers", Show: h.requests},
			{Path: serverAuditPath, Menu: "Audit log", Role: kit.Owner, Show: h.auditLog},
			{Path: serverAuditPath + "/:id", Role: kit.Owner, Show: h.auditEntry},
		},
		Actions: []kit.Action{
			{Path: partnersPath + "/add", Title: "Add a partner", Form: h.addPartner},
			{Path: teamPath + "/add", Title: "Add an admin", Form: h.addAdmin},
			{Path: teamPath + "/:id/access", Title: "Change access", Form: h.onAdmin(h.changeAccess)},
			{Path: teamPath + "/:id/link", Title: "Make a new link", Form: h.onAdmin(h.reinvite)},
			{Path: teamPath + "/:id/remove", Title: "Remove the admin", Danger: true, Form: h.onAdmin(h.removeAdmin)},
		},
	}
	for i := range section.Pages {
		section.Pages[i].NoStaff = true
	}
	for i := range section.Actions {
		section.Actions[i].NoStaff, section.Actions[i].Role = true, kit.Owner
	}
	return section
}

func homePath(partnerName string) string { return "/console/p/" + partnerName }

func (h handler) partners(r *kit.Request) (kit.View, error) {
	type row struct {
		partner.Partner
		CreatedAt time.Time
		LastUsed  *time.Time
	}
	var name string
	r.Filter(kit.Line("name", "Name has", &name))
	add := kit.Link{Label: "Add a partner", Path: partnersPath + "/add"}
	return kit.View{Title: "Partners", Summary: "Each has its own keys, settings and books.", Buttons: []kit.Link{add}, Blocks: []kit.Block{kit.Table{
		Columns: []string{"Name", "Mode", "Added", "Last API call"},
		Empty:   kit.Empty{Title: "No partners yet", Text: "Start with a sandbox partner, in which no real money moves.", Button: add},
		Each: func(page kit.Paging, emit kit.Emit) error {
			return database.Each(r, h.DB, func(p row) error {
				return emit(p.Name, kit.Text(p.Name).To(homePath(p.Name)), modeBadge(&p.Partner), kit.Date(p.CreatedAt), kit.Time(p.LastUsed))
			}, `
				SELECT name, sandbox, created_at, (SELECT max(last_used_at) FROM platform.keys WHERE partner_id = p.id) AS last_used
				FROM platform.partners p WHERE lower(name) > lower($1) AND strpos(lower(name), lower($2)) > 0
				ORDER BY lower(name) LIMIT $3`, page.After, name, page.Limit)
		},
	}}}, nil
}

func (h handler) addPartner(r *kit.Request) (kit.Form, error) {
	var name, mode string
	zone := partner.TimeZone.Default
	return kit.Form{
		Subject: "Partners", Back: partnersPath, Summary: "Neither the name nor the mode can be changed afterwards.",
		Fields: []kit.Field{
			kit.Line("name", "Name", &name).Hinting("Letters, digits and . _ @ -. It is part of the hosted pages' addresses."),
			kit.Choice("mode", "Mode", &mode, kit.Option{Value: "sandbox", Label: "Sandbox: no real money moves"}, kit.Option{Value: "live", Label: "Live"}),
			kit.Line(partner.TimeZone.Key, "Time zone", &zone).Hinting(partner.TimeZone.Help),
		},
		Submit: func(string) (kit.Outcome, error) {
			draft := partner.Draft{Name: name, Sandbox: mode == "sandbox", Settings: map[string]string{partner.TimeZone.Key: zone}}
			_, secret, err := h.AddPartner(r, draft, auth.Draft{Label: "first key"})
			return kit.Done("Added the partner %s.", name).Then(homePath(name)+"/"+keysPath).Showing("API key", secret), err
		},
	}, nil
}
