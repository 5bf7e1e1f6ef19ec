package sections

import (
	"bytes"
	"errors"
	"image/png"

	"potluck/platform/admin"
	"potluck/platform/fault"
	"potluck/web/kit"
)

const (
	ownPath  = "/console/account"
	qrPixels = 320
)

func (h handler) accountSection() kit.Module {
	return kit.Module{
		Pages: []kit.Page{{Path: ownPath, Show: h.ownAccount}},
		Actions: []kit.Action{
			{Path: ownPath + "/password", Title: "Change password", Role: kit.Viewer, Form: h.confirmed(h.changePassword)},
			{Path: ownPath + "/two-step-on", Title: "Turn on two-step verification", Role: kit.Viewer, Form: h.confirmed(h.enableTOTP)},
			{Path: ownPath + "/two-step-off", Title: "Turn off two-step verification", Role: kit.Viewer, Danger: true, Form: h.confirmed(h.disableTOTP)},
		},
	}
}

func (h handler) ownAccount(r *kit.Request) (kit.View, error) {
	me := r.Admin.Admin
	name, err := h.scope(r, me.Access)
	view := kit.View{Title: "Your account", Blocks: []kit.Block{kit.Facts{Facts: []kit.Fact{
		kit.Is("Signed in as", kit.Text(me.Email)), kit.Is("Role", kit.Text(kit.Words(me.Role))), kit.Is("Partner", kit.Text(name).To(homePath(name))),
	}}}}
	switch {
	case me.Demo:
		view.Summary = "The demo's account sees only the demo partner, and has no password."
		return view, err
	case me.HasTOTP:
		view.Buttons = []kit.Link{{Label: "Turn off two-step verification", Path: ownPath + "/two-step-off"}}
	default:
		view.Buttons = []kit.Link{{Label: "Turn on two-step verification", Path: ownPath + "/two-step-on"}}
	}
	view.Status, view.Buttons = signInBadge(me), append(view.Buttons, kit.Link{Label: "Change password", Path: ownPath + "/password"})
	return view, err
}

// confirmed asks for the password first, so that an unattended screen cannot take the account over.
func (h handler) confirmed(describe func(*kit.Request) (kit.Form, error)) func(*kit.Request) (kit.Form, error) {
	return func(r *kit.Request) (kit.Form, error) {
		if r.Admin.Demo {
			return kit.Form{}, fault.New(fault.Forbidden, "The demo's account cannot be changed.")
		}
		var password string
		form, err := describe(r)
		submit := form.Submit
		form.Subject, form.Back = "Your account", ownPath
		form.Fields = append([]kit.Field{kit.Password("current", "Your password", &password).Completing("current-password")}, form.Fields...)
		form.Submit = func(reason string) (kit.Outcome, error) {
			if err := h.checkPassword(r, password); err != nil {
				return kit.Outcome{}, err
			}
			return submit(reason)
		}
		return form, err
	}
}

func (h handler) checkPassword(r *kit.Request, password string) error {
	giveBack, err := h.wrongPasswords.Borrow(r.Admin.Email)
	if err != nil {
		return err
	}
	if _, err = h.Admins.CheckPassword(r, r.Admin.Email, password); errors.Is(err, admin.ErrWrongPassword) {
		return fault.Field("current", "is wrong")
	}
	giveBack()
	return err
}

func (h handler) changePassword(r *kit.Request) (kit.Form, error) {
	var password, again string
	return kit.Form{
		Summary: "You are signed out everywhere else.",
		Fields: []kit.Field{
			kit.Password("password", "New password", &password).Completing("new-password").Hinting("At least " + kit.Count(admin.ShortestPassword, "character") + "."),
			kit.Password("again", "New password again", &again).Completing("new-password"),
		},
		Submit: func(string) (kit.Outcome, error) {
			if again != password {
				return kit.Outcome{}, fault.Field("again", "is not the same")
			}
			return kit.Done("Your password is changed."), h.Admins.SetPassword(r, r.Admin, password)
		},
	}, nil
}

func (h handler) enableTOTP(r *kit.Request) (kit.Form, error) {
	offered, err := h.Admins.OfferTOTP(r, r.Admin)
	if err != nil {
		return kit.Form{}, err
	}
	picture, err := offered.Image(qrPixels, qrPixels)
	if err != nil {
		return kit.Form{}, err
	}
	var (
		encoded bytes.Buffer
		code    string
	)
	err = png.Encode(&encoded, picture)
	return kit.Form{
		Summary: "Scan the picture with an authenticator app, then enter the code that the app shows.",
		Blocks: []kit.Block{
			kit.QRCode{PNG: encoded.Bytes(), Description: "The secret below, for an app to scan"},
			kit.Copy{Title: "Secret", Text: offered.Secret(), Hint: "For an app that cannot scan."},
		},
		Fields: []kit.Field{kit.Line("code", "Code", &code).Private().Completing("one-time-code")},
		Submit: func(string) (kit.Outcome, error) {
			return kit.Done("Signing in now takes a code from your app."), h.Admins.EnableTOTP(r, r.Admin.ID, offered, code)
		},
	}, err
}

func (h handler) disableTOTP(r *kit.Request) (kit.Form, error) {
	return kit.Form{Summary: "Your password alone will sign you in.", Submit: func(string) (kit.Outcome, error) {
		return kit.Done("Two-step verification is off."), h.Admins.DisableTOTP(r, r.Admin.ID)
	}}, nil
}
