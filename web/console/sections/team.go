package sections

import (
	"potluck/platform/admin"
	"potluck/platform/fault"
	"potluck/web/kit"
)

const teamPath = "/console/team"

// scope is the name of the partner that an admin is kept to, or empty.
func (h handler) scope(r *kit.Request, access admin.Access) (string, error) {
	if !access.Staff() {
		return "", nil
	}
	p, err := h.Partners.Get(r, *access.PartnerID)
	if err != nil {
		return "", err
	}
	return p.Name, nil
}

func (h handler) team(r *kit.Request) (kit.View, error) {
	admins, err := h.Admins.List(r)
	table := kit.Table{Columns: []string{"Admin", "Role", "Sees", "Sign-in", "Last signed in", "", "", ""}}
	for _, one := range admins {
		name, err := h.scope(r, one.Access)
		if err != nil {
			return kit.View{}, err
		}
		sees, path := kit.Text(name).To(homePath(name)), kit.Path(teamPath, one.ID)
		if name == "" {
			sees = kit.Text("Every partner")
		}
		table.Rows = append(table.Rows, []kit.Cell{
			kit.Text(one.Email), kit.Text(kit.Words(one.Role)), sees, signInBadge(one), kit.Time(one.SignedInAt),
			kit.Button("Change", path+"/access"), kit.Button("New link", path+"/link"), kit.Button("Remove", path+"/remove"),
		})
	}
	return kit.View{
		Title: "Team", Summary: "Viewers read. Operators also act and move money. Owners also manage keys, settings and people.",
		Buttons: []kit.Link{{Label: "Add an admin", Path: teamPath + "/add"}}, Blocks: []kit.Block{table},
	}, err
}

func signInBadge(one admin.Admin) kit.Cell {
	switch {
	case one.HasTOTP:
		return kit.Badge("two-step", kit.Success)
	case one.HasPassword:
		return kit.Badge("password", kit.Neutral)
	}
	return kit.Badge("invited", kit.Info)
}

// accessDraft is access as a form has it.
type accessDraft struct {
	role    admin.Role
	partner string
}

func (d *accessDraft) fields() []kit.Field {
	return []kit.Field{
		kit.Choice("role", "Role", &d.role, kit.Options(admin.Roles...)...),
		kit.Line("partner", "Only this partner", &d.partner).Optional().Hinting("The name of a partner, for its own staff. Blank gives the role in every partner."),
	}
}

func (h handler) access(r *kit.Request, draft accessDraft) (admin.Access, error) {
	if draft.partner == "" {
		return admin.Access{Role: draft.role}, nil
	}
	p, err := h.Partners.Named(r, draft.partner)
	if fault.IsKind(err, fault.NotFound) {
		err = fault.Field("partner", "there is none with that name")
	}
	if err != nil {
		return admin.Access{}, err
	}
	return admin.Access{Role: draft.role, PartnerID: &p.ID}, nil
}

func (h handler) linkOutcome(email, token string) kit.Outcome {
	return kit.Done("Send this link to %s. It works once, within three days.", email).Showing("Link", admin.LinkURL(h.Config.PublicURL, token))
}

func (h handler) addAdmin(r *kit.Request) (kit.Form, error) {
	var (
		email string
		draft accessDraft
	)
	return kit.Form{
		Subject: "Team", Back: teamPath, Summary: "You get a link to pass on, at which they choose a password.",
		Fields: append([]kit.Field{kit.Email("email", "E-mail", &email)}, draft.fields()...),
		Submit: func(string) (kit.Outcome, error) {
			access, err := h.access(r, draft)
			if err != nil {
				return kit.Outcome{}, err
			}
			_, token, err := h.Admins.Add(r, email, access)
			return h.linkOutcome(email, token), err
		},
	}, nil
}

func (h handler) onAdmin(describe func(*kit.Request, admin.Admin) (kit.Form, error)) func(*kit.Request) (kit.Form, error) {
	return func(r *kit.Request) (kit.Form, error) {
		one, err := h.Admins.Get(r, admin.ID(number(r.Segments["id"])))
		if err == nil && one.Demo {
			err = admin.ErrNotFound
		}
		if err != nil {
			return kit.Form{}, err
		}
		form, err := describe(r, one)
		form.Subject, form.Back = one.Email, teamPath
		return form, err
	}
}

func (h handler) changeAccess(r *kit.Request, one admin.Admin) (kit.Form, error) {
	name, err := h.scope(r, one.Access)
	draft := accessDraft{one.Role, name}
	return kit.Form{Summary: "It holds from their next click.", Fields: draft.fields(), Submit: func(string) (kit.Outcome, error) {
		access, err := h.access(r, draft)
		if err == nil {
			err = h.Admins.SetAccess(r, one.ID, access)
		}
		return kit.Done("Changed the access of %s.", one.Email), err
	}}, err
}

func (h handler) reinvite(r *kit.Request, one admin.Admin) (kit.Form, error) {
	return kit.Form{
		Summary: "For somebody who has lost their password or phone. Using the link sets a new password and switches two-step verification off.",
		Submit: func(string) (kit.Outcome, error) {
			token, err := h.Admins.Reinvite(r, one.ID)
			return h.linkOutcome(one.Email, token), err
		},
	}, nil
}

func (h handler) removeAdmin(r *kit.Request, one admin.Admin) (kit.Form, error) {
	return kit.Form{Summary: "They are signed out at once. What they did stays in the audit log.", Submit: func(string) (kit.Outcome, error) {
		return kit.Done("Removed %s.", one.Email), h.Admins.Remove(r, one.ID)
	}}, nil
}
