package sections

import (
	"slices"
	"strings"

	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/web/kit"
)

const longestSetting = 8000

var errNoSettings = fault.New(fault.NotFound, "There are no such settings.")

// settingGroup is the settings whose keys start with one name.
type settingGroup struct {
	name, title string
	definitions []partner.Definition
}

func (h handler) groupNamed(name, title string) settingGroup {
	return settingGroup{name, title, slices.DeleteFunc(h.Partners.Definitions(), func(d partner.Definition) bool {
		return !strings.HasPrefix(d.Key, name+".")
	})}
}

func (h handler) settingGroups(r *kit.Request) []settingGroup {
	groups := []settingGroup{{"general", "General", []partner.Definition{partner.TimeZone.Definition}}}
	for _, module := range h.modules(r) {
		if group := h.groupNamed(module.Name, module.Title()); len(group.definitions) > 0 {
			groups = append(groups, group)
		}
	}
	return groups
}

func settingLabel(definition partner.Definition) string {
	name := definition.Key[strings.Index(definition.Key, ".")+1:]
	return strings.ReplaceAll(kit.Words(name), " url", " URL")
}

func (g settingGroup) table(r *kit.Request, under string) kit.Table {
	table := kit.Table{Title: g.title, Columns: []string{"Setting", "Value"}, Buttons: []kit.Link{{Label: "Change", Path: kit.Path(under, "groups", g.name)}}}
	for _, definition := range g.definitions {
		value := kit.Prose(definition.TextOf(r.Partner))
		switch {
		case value.Text == "":
			value = kit.Badge("not_set", kit.Neutral)
		case definition.Secret && definition.Generate != nil:
			value = kit.Text("••••••••").To(kit.Path(settingsPath, "secrets", definition.Key))
		case definition.Secret:
			value = kit.Text("••••••••")
		}
		table.Rows = append(table.Rows, []kit.Cell{kit.Text(settingLabel(definition)).Noting(definition.Help), value})
	}
	return table
}

func (h handler) editSettings(r *kit.Request) (kit.Form, error) {
	return h.groupForm(r, h.settingGroups(r), settingsPath)
}

func (h handler) groupForm(r *kit.Request, groups []settingGroup, back string) (kit.Form, error) {
	at := slices.IndexFunc(groups, func(g settingGroup) bool { return g.name == r.Segments["group"] })
	if at < 0 {
		return kit.Form{}, errNoSettings
	}
	form, edits := kit.Form{Subject: groups[at].title, Back: back, Summary: "A setting that is left blank has its default."}, []*settingEdit{}
	for _, definition := range groups[at].definitions {
		edit := &settingEdit{Definition: definition, before: definition.TextOf(r.Partner)}
		form.Fields, edits = append(form.Fields, edit.fields()...), append(edits, edit)
	}
	form.Submit = func(string) (kit.Outcome, error) {
		changes, keys := map[string]string{}, []string{}
		for _, edit := range edits {
			if edit.changed() {
				changes[edit.Key], keys = edit.text, append(keys, edit.Key)
			}
		}
		if len(keys) == 0 {
			return kit.Done("Nothing was changed."), nil
		}
		_, err := h.Partners.Configure(r, r.Partner.ID, changes)
		return kit.Done("Changed %s.", strings.Join(keys, ", ")), err
	}
	return form, nil
}

type settingEdit struct {
	partner.Definition
	before, text string
	clear        bool
}

// fields never show a secret, so there a blank one means no change.
func (e *settingEdit) fields() []kit.Field {
	label := settingLabel(e.Definition)
	if !e.Secret {
		e.text = e.before
		return []kit.Field{kit.Line(e.Key, label, &e.text).Optional().UpTo(longestSetting).Hinting(e.Help)}
	}
	field := kit.Password(e.Key, label, &e.text).Completing("new-password")
	if strings.HasSuffix(e.Key, "private_key") {
		field = kit.Paragraph(e.Key, label, &e.text).Private()
	}
	field = field.Optional().UpTo(longestSetting).Hinting(e.Help)
	if e.before == "" {
		return []kit.Field{field}
	}
	clearing := "Remove the present one"
	if e.Generate != nil {
		clearing = "Replace the present one with a new random one"
	}
	return []kit.Field{field.Hinting(e.Help + " Blank keeps the present one."), kit.Checkbox("clear."+e.Key, clearing, &e.clear)}
}

func (e *settingEdit) changed() bool {
	if e.Secret {
		return e.text != "" || e.clear
	}
	return e.text != e.before
}

// showSecret is only for those that Potluck makes, which the partner has no other way to learn.
func (h handler) showSecret(r *kit.Request) (kit.Form, error) {
	for _, definition := range h.Partners.Definitions() {
		if definition.Key == r.Segments["key"] && definition.Generate != nil {
			return kit.Form{Subject: definition.Key, Back: settingsPath, Summary: definition.Help, Submit: func(string) (kit.Outcome, error) {
				return kit.Done("The audit log notes that you saw the secret.").Showing(settingLabel(definition), definition.TextOf(r.Partner)), nil
			}}, nil
		}
	}
	return kit.Form{}, errNoSettings
}
