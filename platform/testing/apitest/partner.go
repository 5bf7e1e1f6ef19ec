package apitest

import (
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/mail"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Partner returns the client's partner as it stands now, for calling a module's functions.
func (c *Client) Partner() *partner.Partner {
	c.t.Helper()
	p, err := c.Server.Partners.Reload(context.Background(), c.id)
	must(c.t, err)
	return p
}

// Set changes the partner's settings. Each is "key=value".
func (c *Client) Set(settings ...string) {
	c.t.Helper()
	_, err := c.Server.Partners.Configure(c.t.Context(), c.id, pairs(settings))
	must(c.t, err)
}

// Platform returns a client for /platform/v1/.
func (c *Client) Platform() *Client { return c.Using(Bearer) }

// MoveClock sets the partner's clock, and returns once all that fell due is done.
func (c *Client) MoveClock(to time.Time) {
	c.t.Helper()
	c.Platform().Post("/platform/v1/clock", fmt.Sprintf(`{"now": %q}`, to.Format(time.RFC3339Nano))).Want(http.StatusOK)
}

// Wait moves the partner's clock on.
func (c *Client) Wait(duration time.Duration) {
	c.t.Helper()
	c.MoveClock(c.Partner().Now().Add(duration))
}

// Pay decides a sandbox payment as its payer, and returns the URL that the payer is sent on to.
func (c *Client) Pay(payURL, outcome string) string {
	c.t.Helper()
	back := c.Anonymous().Post(payURL, "outcome="+outcome).Want(http.StatusSeeOther).Header.Get("Location")
	return c.Anonymous().Get(back).Want(http.StatusSeeOther).Header.Get("Location")
}

// Balances returns the ledger's balances that are not zero, by account name: "-50.00 USD". An
// account with several currencies has them in order, joined by ", ".
func (c *Client) Balances() map[string]string {
	c.t.Helper()
	type row struct {
		Name string
		money.Amount
	}
	balances := map[string]string{}
	must(c.t, database.Each(c.t.Context(), c.Server.DB, func(r row) error {
		if balances[r.Name] != "" {
			balances[r.Name] += ", "
		}
		balances[r.Name] += r.String()
		return nil
	}, `SELECT name, balance AS minor, currency FROM ledger.balances WHERE partner_id = $1 AND balance <> 0 ORDER BY currency`, c.id))
	return balances
}

// Events returns the partner's events, oldest first.
func (c *Client) Events() []events.Event {
	c.t.Helper()
	found, err := events.After(c.t.Context(), c.Server.DB, c.Partner(), uuid.Nil, 100_000)
	must(c.t, err)
	return found
}

// EventTypes returns the types of the partner's events, oldest first.
func (c *Client) EventTypes() (types []string) {
	c.t.Helper()
	for _, event := range c.Events() {
		types = append(types, event.Type)
	}
	return types
}

// Mail returns the partner's mail to an address, newest first.
func (c *Client) Mail(to string) (messages []mail.Stored) {
	c.t.Helper()
	all, err := c.Server.Mail.Recent(c.t.Context(), c.Partner(), 1000)
	must(c.t, err)
	for _, message := range all {
		if message.To == to {
			messages = append(messages, message)
		}
	}
	return messages
}
