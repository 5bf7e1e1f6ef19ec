package app

import (
	"cmp"
	"context"

	"github.com/jmoiron/sqlx"
	"go.uber.org/zap"

	"potluck/platform/admin"
	"potluck/platform/audit"
	"potluck/platform/auth"
	"potluck/platform/clock"
	"potluck/platform/config"
	"potluck/platform/idempotency"
	"potluck/platform/jobs"
	"potluck/platform/ledger"
	"potluck/platform/mail"
	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/requestlog"
	"potluck/platform/secret"
	"potluck/platform/server"
	"potluck/platform/storedvalue"
	"potluck/platform/verify"
	"potluck/platform/webhooks"
	"potluck/web/kit"
)

// Services is what the platform offers a module.
type Services struct {
	// Config has its PublicURL filled in whenever the process serves.
	Config      config.Config
	Log         *zap.Logger
	DB          *sqlx.DB
	Key         *secret.Key
	Partners    *partner.Store
	Keys        *auth.Keys
	Gate        *auth.Gate
	Idempotency *idempotency.Store
	Ledger      *ledger.Ledger
	Payments    *payments.Service
	Jobs        *jobs.Queue
	Clock       *clock.Clock
	Mail        *mail.Outbox
	Outbound    *outbound.Client
	Webhooks    *webhooks.Service
	Admins      *admin.Store
	Audit       *audit.Log
	Requests    *requestlog.Log
	// Issuer is nil unless a module that offers one is switched on. It is set after the builders have run.
	Issuer storedvalue.Issuer
}

// Builder wires a module to the services. It must do nothing else, since it also runs for a
// module that is switched off and for commands that serve nothing.
type Builder func(*Services) Module

// Module is what a module hands to the platform.
type Module struct {
	// Name is the module's key scope and its name for --disable.
	Name string

	// Settings and Checks count even while the module is switched off, since its data stays.
	Settings []partner.Definition
	Checks   []verify.Check
	// Wallet, if set, makes the module's cards a way to pay. Payments under way still need it when the module is off.
	Wallet storedvalue.Wallet

	Surfaces []server.Surface
	// OpenAPI describes the module's API, in YAML.
	OpenAPI []byte
	// Sweeps run after the platform's own, which expire holds and settle payments.
	Sweeps []clock.Sweep
	// Jobs tells the queue how to work the module's jobs.
	Jobs func(*jobs.Queue)
	// Payments has a listener for each purpose that the module starts payments with.
	Payments map[string]payments.Listener
	// Issuer, if set, lets other modules pay out as stored value.
	Issuer storedvalue.Issuer
	// Console is the module's pages, actions and search in the console.
	Console kit.Module
	Demo    Demo
}

// Title is what people call the module.
func (m Module) Title() string { return cmp.Or(m.Console.Title, kit.Words(m.Name)) }

// Demo is a module's part of serve --demo.
type Demo struct {
	// Seed adds sample data to the new demo partner, before any job runs. Partner.At lets it write a past.
	Seed func(context.Context, *partner.Partner) error
	// Example returns a curl line that works any number of times, whatever became of the sample data.
	Example func(Access) string
}

// Access is what a client needs to call the server as a partner.
type Access struct {
	URL, Name, Key string
}
