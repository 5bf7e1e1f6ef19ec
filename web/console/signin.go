package console

import (
	"encoding/base64"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/admin"
	"potluck/platform/fault"
	"potluck/platform/server"
	"potluck/platform/throttle"
	"potluck/web/console/render"
	"potluck/web/kit"
)

const (
	ticketPurpose  = "console second step"
	ticketLifetime = 5 * time.Minute
)

// ticket carries a right password over to the form that asks for the code.
type ticket struct {
	Admin admin.ID
	Until time.Time
}

var errTicket = fault.New(fault.Unauthenticated, "That took too long. Start again from the sign-in page.")

// answer shows a door's form or, for a POST, reads it and calls open. A fault shows the form again.
func answer(g *gin.Context, door render.Door, open func() error) error {
	if g.Request.Method != http.MethodPost {
		return door.Write(g.Writer, http.StatusOK)
	}
	posted, err := server.Parameters(g)
	if err != nil {
		return err
	}
	if err = take(door.Fields, posted, time.UTC); err == nil {
		err = open()
	}
	if err == nil || fault.IsKind(err, fault.Internal) {
		return err
	}
	failure := fault.From(err)
	if failure.RetryAfter > 0 {
		g.Header("Retry-After", strconv.Itoa(int(failure.RetryAfter.Seconds())+1))
	}
	door.Problem = blame(door.Fields, failure)
	return door.Write(g.Writer, failure.Kind.Status())
}

// attempt counts check against the caller's address and the account, unless it succeeds.
func (c *console) attempt(g *gin.Context, account string, check func() error) error {
	giveBackAddress, err := c.addressFailures.Borrow(throttle.Caller(server.Address(g)))
	if err != nil {
		return err
	}
	giveBackAccount, err := c.accountFailures.Borrow(account)
	if err != nil {
		return err
	}
	if err := check(); err != nil {
		return err
	}
	giveBackAddress()
	giveBackAccount()
	return nil
}

func (c *console) signIn(g *gin.Context) error {
	var email, password string
	door := render.Door{
		Title: "Sign in", Button: "Sign in", Action: kit.With(signInPath, "next", g.Query("next")),
		Footnote: "Lost your password or your phone? An owner can give you a new link from the Team page.",
		Fields: []kit.Field{
			kit.Email("email", "E-mail", &email).Completing("username"),
			kit.Password("password", "Password", &password).Completing("current-password"),
		},
	}
	return answer(g, door, func() error {
		var who admin.Admin
		err := c.attempt(g, email, func() (err error) {
			who, err = c.Admins.CheckPassword(g.Request.Context(), email, password)
			return err
		})
		switch {
		case err != nil:
			return err
		case who.HasTOTP:
			return c.askForCode(g, who)
		}
		return c.admit(g, who, "Sign in")
	})
}

func codeDoor(g *gin.Context, sealed, code *string) render.Door {
	return render.Door{
		Title: "Two-step verification", Summary: "Enter the code from your authenticator app.", Button: "Verify",
		Action: kit.With(signInPath+"/code", "next", g.Query("next")), Link: kit.Link{Label: "Start again", Path: signInPath},
		Fields: []kit.Field{kit.Hidden("ticket", sealed), kit.Line("code", "Code", code).Completing("one-time-code")},
	}
}

func (c *console) askForCode(g *gin.Context, who admin.Admin) error {
	encoded, err := json.Marshal(ticket{who.ID, time.Now().Add(ticketLifetime)})
	if err != nil {
		return err
	}
	sealed := base64.RawURLEncoding.EncodeToString(c.Key.Seal(ticketPurpose, encoded))
	return codeDoor(g, &sealed, new("")).Write(g.Writer, http.StatusOK)
}

func (c *console) openTicket(text string) (opened ticket, ok bool) {
	sealed, err := base64.RawURLEncoding.DecodeString(text)
	if err != nil {
		return ticket{}, false
	}
	encoded, err := c.Key.Open(ticketPurpose, sealed)
	ok = err == nil && json.Unmarshal(encoded, &opened) == nil && time.Now().Before(opened.Until)
	return opened, ok
}

func (c *console) takeCode(g *gin.Context) error {
	var sealed, code string
	return answer(g, codeDoor(g, &sealed, &code), func() error {
		ctx := g.Request.Context()
		opened, ok := c.openTicket(sealed)
		if !ok {
			return errTicket
		}
		who, err := c.Admins.Get(ctx, opened.Admin)
		if err == nil {
			err = c.attempt(g, who.Email, func() error { return c.Admins.CheckCode(ctx, who.ID, code) })
		}
		if err != nil {
			return err
		}
		return c.admit(g, who, "Sign in")
	})
}

// welcome takes a link: the first owner's, an invited admin's or the demo's.
func (c *console) welcome(g *gin.Context) error {
	ctx, token := g.Request.Context(), server.Segment(g, "token")
	invited, err := c.Admins.Invited(ctx, token)
	switch {
	case err != nil:
		return err
	case invited != nil && invited.Demo && c.Config.Demo:
		return c.admit(g, *invited, "Sign in to the demo")
	case invited != nil && invited.Demo:
		return admin.ErrLink
	}
	var email, password, again string
	door := render.Door{
		Title: "Set up Potluck", Summary: "Create the first owner, who can then add partners and people.", Button: "Create the owner",
		Action: g.Request.URL.EscapedPath(),
		Fields: []kit.Field{
			kit.Email("email", "E-mail", &email).Completing("username"),
			kit.Password("password", "Password", &password).Completing("new-password").Hinting("At least " + kit.Count(admin.ShortestPassword, "character") + "."),
			kit.Password("again", "Password again", &again).Completing("new-password"),
		},
	}
	if invited != nil {
		door.Title, door.Summary, door.Button = "Choose a password", "You will sign in as "+invited.Email+".", "Save and sign in"
		door.Fields = slices.Delete(door.Fields, 0, 1)
	}
	return answer(g, door, func() error {
		if again != password {
			return fault.Field("again", "is not the same")
		}
		who, err := c.Admins.Accept(ctx, token, email, password)
		if err != nil {
			return err
		}
		return c.admit(g, who, "Set a password through a link")
	})
}
