package sections

import (
	"slices"
	"strings"

	"potluck/platform/app"
	"potluck/platform/clock"
	"potluck/platform/partner"
	"potluck/web/kit"
)

const (
	settingsPath = "settings"
	modulesPath  = "settings/modules"
	clockPath    = "settings/clock"
)

func (h handler) settingsSection() kit.Module {
	return kit.Module{
		Title: "Settings",
		Pages: []kit.Page{
			{Path: settingsPath, Menu: "General", Show: h.settings},
			{Path: providersPath, Menu: "Provider accounts", Show: h.providers},
		},
		Actions: []kit.Action{
			{Path: settingsPath + "/groups/:group", Title: "Change settings", Role: kit.Owner, Form: h.editSettings},
			{Path: settingsPath + "/secrets/:key", Title: "Show the secret", Role: kit.Owner, NeedsReason: true, Form: h.showSecret},
			{Path: modulesPath, Title: "Switch modules", Role: kit.Owner, NoStaff: true, Form: h.switchModules},
			{Path: clockPath, Title: "Move the clock", Long: true, Form: h.moveClock},
			// Whoever can point these at another server can have Potluck believe in payments that never were.
			{Path: providersPath + "/groups/:group", Title: "Change a provider account", Role: kit.Owner, NoStaff: true, NeedsReason: true, Form: h.editProvider},
			{Path: providersPath + "/check", Title: "Check the credentials", Long: true, Form: h.checkProviders},
		},
	}
}

// services are the modules that a partner can do without, which is all but the platform's own API.
func (h handler) services() []app.Module {
	return slices.DeleteFunc(slices.Clone(h.Modules), func(module app.Module) bool { return module.Name == "platform" })
}

func (h handler) settings(r *kit.Request) (kit.View, error) {
	modules := kit.Table{Title: "Modules", Columns: []string{"Module", "Status"}, Buttons: []kit.Link{{Label: "Switch", Path: modulesPath}}}
	for _, module := range h.services() {
		status := kit.Badge("on", kit.Success)
		if !r.Partner.Uses(module.Name) {
			status = kit.Badge("off", kit.Neutral)
		}
		modules.Rows = append(modules.Rows, []kit.Cell{kit.Text(module.Title()), status})
	}
	view := kit.View{Title: "Settings", Status: modeBadge(r.Partner), Summary: "A change holds on every server within a second."}
	if r.Partner.Sandbox {
		view.Buttons = []kit.Link{{Label: "Move the clock", Path: clockPath}}
	}
	for _, group := range h.settingGroups(r) {
		view.Blocks = append(view.Blocks, group.table(r, settingsPath))
	}
	view.Blocks = append(view.Blocks, modules)
	return view, nil
}

func modeBadge(p *partner.Partner) kit.Cell {
	if p.Sandbox {
		return kit.Badge("sandbox", kit.Warning)
	}
	return kit.Badge("live", kit.Success)
}

func (h handler) switchModules(r *kit.Request) (kit.Form, error) {
	services := h.services()
	form := kit.Form{
		Subject: "Settings", Back: settingsPath,
		Summary: "A module that is off refuses the partner's keys and leaves this console. Its data stays, its hosted pages keep working, and its deadlines still pass.",
	}
	on := make([]bool, len(services))
	for i, module := range services {
		on[i] = r.Partner.Uses(module.Name)
		form.Fields = append(form.Fields, kit.Checkbox(module.Name, module.Title(), &on[i]))
	}
	form.Submit = func(string) (kit.Outcome, error) {
		// A module that the whole server has off is not on the form, and stays as it was.
		off := slices.DeleteFunc(slices.Clone(h.Config.Disable), r.Partner.Uses)
		for i, module := range services {
			if !on[i] {
				off = append(off, module.Name)
			}
		}
		_, err := h.Partners.Configure(r, r.Partner.ID, map[string]string{partner.DisabledModulesKey: strings.Join(off, ",")})
		return kit.Done("The modules are saved."), err
	}
	return form, nil
}

func (h handler) moveClock(r *kit.Request) (kit.Form, error) {
	to := r.Now().AddDate(0, 0, 1)
	return kit.Form{
		Subject: "Settings", Back: settingsPath,
		Summary: "Carries out every expiry and deadline on the way. The clock only moves forward, and then stands still until it is moved again.",
		Fields:  []kit.Field{kit.Moment("now", "Move to", &to).Hinting("In " + r.Location().String() + ".")},
		Submit: func(string) (kit.Outcome, error) {
			if err := clock.CheckMove(r.Partner, to); err != nil {
				return kit.Outcome{}, err
			}
			_, err := h.Clock.Advance(r, r.Partner, to)
			return kit.Done("The clock stands at %s.", to.Format("2 Jan 2006, 15:04")), err
		},
	}, clock.CheckMove(r.Partner, to)
}
