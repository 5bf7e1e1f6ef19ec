package sections

import (
	"cmp"
	"net/netip"
	"slices"
	"strings"
	"time"

	"potluck/platform/auth"
	"potluck/platform/config"
	"potluck/platform/fault"
	"potluck/web/kit"
)

const keysPath = "keys"

func (h handler) keyList(r *kit.Request) (kit.View, error) {
	keys, err := h.Keys.List(r, r.Partner)
	add := kit.Link{Label: "Create a key", Path: keysPath + "/add"}
	table := kit.Table{Columns: []string{"Key", "Status", "Opens", "From", "Created", "Last used", "", ""}, Empty: kit.Empty{Title: "No keys", Button: add}}
	for _, key := range slices.Backward(keys) {
		table.Rows = append(table.Rows, keyRow(r, key))
	}
	return kit.View{
		Title: "API keys", Summary: "A key's secret is shown once, and only a hash of it is kept.",
		Buttons: []kit.Link{add, {Label: "API reference", Path: docsPath}}, Blocks: []kit.Block{table},
	}, err
}

func keyRow(r *kit.Request, key auth.Key) []kit.Cell {
	status, used := kit.Badge("active", kit.Success), kit.Text("Never")
	rotate, revoke := kit.Button("Rotate", kit.Path(keysPath, key.ID, "rotate")), kit.Button("Revoke", kit.Path(keysPath, key.ID, "revoke"))
	switch {
	case key.RevokedAt == nil:
	case key.RevokedAt.After(time.Now()):
		status, rotate = kit.Badge("ending", kit.Warning).Noting(key.RevokedAt.In(r.Location()).Format("2 Jan, 15:04")), kit.Cell{}
	default:
		status, rotate, revoke = kit.Badge("revoked", kit.Neutral), kit.Cell{}, kit.Cell{}
	}
	if key.LastUsedAt != nil {
		used = kit.Time(key.LastUsedAt)
	}
	return []kit.Cell{
		kit.Code(key.ID).Noting(key.Label), status, kit.Text(cmp.Or(strings.Join(key.Scopes, ", "), "Every API")),
		kit.Text(cmp.Or(networksText(key.AllowedFrom.V), "Anywhere")), kit.Date(key.CreatedAt), used, rotate, revoke,
	}
}

func networksText(networks []netip.Prefix) string { return config.Networks(&networks).String() }

func parseNetworks(field, text string) (networks []netip.Prefix, err error) {
	if err := config.Networks(&networks).Set(strings.ReplaceAll(text, " ", "")); err != nil {
		return nil, fault.Field(field, "%v", err)
	}
	return networks, nil
}

func (h handler) key(r *kit.Request, id string) (auth.Key, error) {
	keys, err := h.Keys.List(r, r.Partner)
	at := slices.IndexFunc(keys, func(key auth.Key) bool { return key.ID == id })
	if at < 0 {
		return auth.Key{}, cmp.Or[error](err, fault.New(fault.NotFound, "There is no such key."))
	}
	return keys[at], err
}

func (h handler) addKey(r *kit.Request) (kit.Form, error) {
	var draft auth.Draft
	fields, opens := []kit.Field{kit.Line("label", "Label", &draft.Label).Hinting("What the key is for.")}, make([]bool, len(h.Modules))
	for i, module := range h.Modules {
		opens[i] = true
		fields = append(fields, kit.Checkbox("opens_"+module.Name, "Opens the "+strings.ToLower(module.Title())+" API", &opens[i]))
	}
	fields = append(fields,
		kit.Parsed("allowed_from", "Allowed networks", &draft.AllowedFrom, networksText, parseNetworks).Optional().
			Hinting("Such as 203.0.113.0/24, with commas between. Blank allows any."),
		kit.Password("secret", "Existing secret", &draft.Secret).Optional().Completing("new-password").
			Hinting("To keep a secret that the partner already uses. Blank makes a new one."))
	return kit.Form{Subject: "API keys", Back: keysPath, Fields: fields, Submit: func(string) (kit.Outcome, error) {
		if !slices.Contains(opens, true) {
			return kit.Outcome{}, fault.New(fault.Invalid, "The key must open at least one API.")
		}
		for i, module := range h.Modules {
			if opens[i] && slices.Contains(opens, false) {
				draft.Scopes = append(draft.Scopes, module.Name)
			}
		}
		key, secret, err := h.Keys.Add(r, h.DB, r.Partner, draft)
		return kit.Done("Created the key %s.", key.ID).Showing("Secret", secret), err
	}}, nil
}

func (h handler) rotateKey(r *kit.Request) (kit.Form, error) {
	old, err := h.key(r, r.Segments["id"])
	overlap := "24h"
	return kit.Form{
		Subject: "Key " + old.ID, Back: keysPath, Summary: "Makes a new key with the same rights, and ends this one.",
		Fields: []kit.Field{kit.Choice("overlap", "The old key works for", &overlap,
			kit.Option{Value: "0s", Label: "No longer"}, kit.Option{Value: "1h", Label: "One more hour"},
			kit.Option{Value: "24h", Label: "One more day"}, kit.Option{Value: "168h", Label: "One more week"})},
		Submit: func(string) (kit.Outcome, error) {
			length, err := time.ParseDuration(overlap)
			if err != nil {
				return kit.Outcome{}, err
			}
			key, secret, err := h.Keys.Rotate(r, r.Partner, old.ID, length)
			return kit.Done("The key %s takes over from %s.", key.ID, old.ID).Showing("Secret", secret), err
		},
	}, err
}

func (h handler) revokeKey(r *kit.Request) (kit.Form, error) {
	key, err := h.key(r, r.Segments["id"])
	return kit.Form{
		Subject: "Key " + key.ID, Back: keysPath, Summary: "The key stops working within a second, for good.",
		Submit: func(string) (kit.Outcome, error) {
			_, err := h.Keys.Revoke(r, r.Partner, key.ID, 0)
			return kit.Done("The key %s is revoked.", key.ID), err
		},
	}, err
}
