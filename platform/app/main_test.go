package app_test

import (
	"net/http"
	"os"
	"testing"

	"github.com/gin-gonic/gin"
	"github.com/jmoiron/sqlx"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/server"
	"potluck/platform/testing/apitest"
)

var (
	suite = &apitest.Suite{Modules: []app.Builder{notes}, Credential: apitest.Bearer}

	hookSecret = partner.Define(partner.Definition{Key: "notes.secret", Secret: true, Generate: secret.Token}, partner.Text)
)

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

type note struct{ ID, Text, Partner string }

// notes is the least of modules. It takes a note under each credential style and publishes it as an event.
func notes(s *app.Services) app.Module {
	take := server.Handle(func(c *gin.Context) error {
		body, err := server.Parameters(c)
		if err != nil {
			return err
		}
		ctx, p, text := c.Request.Context(), auth.Partner(c), body.Get("text").Required().Text(100)
		taken, err := idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (note, error) {
			taken := note{secret.Token(), text, p.Name}
			if err := events.Publish(ctx, tx, events.New(p, "notes.taken", taken)); err != nil || text != "panic" {
				return taken, body.Err()
			}
			panic("on purpose")
		})
		if err == nil {
			c.JSON(http.StatusCreated, taken)
		}
		return err
	})
	return app.Module{Name: "notes", Settings: []partner.Definition{hookSecret.Definition}, Surfaces: []server.Surface{{
		Prefixes: []string{"/notes"},
		Fail:     func(c *gin.Context, f *fault.Error) { c.String(f.Kind.Status(), "note failed: %s", f.Message) },
		Routes: func(router gin.IRouter) {
			for path, style := range map[string]auth.Style{
				"": auth.Bearer, "/basic": auth.Basic, "/query": auth.Query("ApiKey"),
				"/header": auth.HeaderOrQuery("Token"), "/parameter": auth.Parameter("api_key"),
			} {
				router.POST("/notes"+path, s.Gate.Require("notes", style), take)
			}
		},
	}}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
