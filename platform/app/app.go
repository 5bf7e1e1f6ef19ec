// Package app assembles the platform and a set of modules into one running Potluck.
package app

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river"
	"go.uber.org/zap"

	"potluck/platform/admin"
	"potluck/platform/audit"
	"potluck/platform/auth"
	"potluck/platform/books"
	"potluck/platform/clock"
	"potluck/platform/config"
	"potluck/platform/idempotency"
	"potluck/platform/jobs"
	"potluck/platform/ledger"
	"potluck/platform/mail"
	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/amazon"
	"potluck/platform/payments/paypal"
	"potluck/platform/payments/sandbox"
	"potluck/platform/payments/stripe"
	"potluck/platform/requestlog"
	"potluck/platform/seal"
	"potluck/platform/secret"
	"potluck/platform/verify"
	"potluck/platform/webhooks"
)

// App is the platform with its modules.
type App struct {
	*Services
	// Modules are those that are switched on.
	Modules []Module
	// Checks are those of the platform and of every module.
	Checks  []verify.Check
	Seals   *seal.Sealer
	Sandbox *sandbox.Provider
}

// New wires everything together. It reads and starts nothing.
func New(settings config.Config, log *zap.Logger, db *sqlx.DB, key *secret.Key, builders ...Builder) (*App, error) {
	services, err := newServices(settings, log, db, key)
	if err != nil {
		return nil, err
	}
	a := &App{Services: services, Checks: slices.Concat(ledger.Checks, payments.Checks), Sandbox: sandbox.New(db)}
	a.Payments.Use(payments.Sandbox, a.Sandbox)
	a.connect()
	a.Clock.Add(a.Ledger.ExpireHolds, a.Payments.Sweep)
	a.Seals = seal.New(db, key, log)
	a.Checks = append(a.Checks, a.Seals.Check())
	a.schedule()

	var names []string
	for _, build := range builders {
		module := build(services)
		names = append(names, module.Name)
		a.add(module)
	}
	a.Partners.Declare(partner.DisabledModules(names))
	for _, name := range settings.Disable {
		if !slices.Contains(names, name) {
			return nil, fmt.Errorf("disable: %q is not one of %s", name, strings.Join(names, ", "))
		}
	}
	return a, nil
}

func newServices(settings config.Config, log *zap.Logger, db *sqlx.DB, key *secret.Key) (*Services, error) {
	queue, queueErr := jobs.New(db, log)
	sender, senderErr := mail.NewSender(settings.SMTPURL, settings.MailFrom)
	if err := errors.Join(queueErr, senderErr); err != nil {
		return nil, err
	}
	s := &Services{
		Config: settings, Log: log, DB: db, Key: key, Jobs: queue,
		Partners:    partner.NewStore(db, key),
		Keys:        auth.NewKeys(db, key),
		Idempotency: idempotency.NewStore(db, key),
		Mail:        mail.NewOutbox(db, key, queue, sender),
		Admins:      admin.NewStore(db, key),
		Audit:       audit.New(db, key),
		Requests:    requestlog.New(db),
		Outbound:    outbound.New(settings.AllowOutbound),
	}
	s.Gate = auth.NewGate(s.Keys, s.Partners, settings.Limits)
	s.Ledger = ledger.New(db, s.Idempotency, settings.Limits.AmountMinor)
	s.Payments = payments.New(db, key, s.Ledger, queue, log, settings.PublicURL)
	s.Webhooks = webhooks.New(db, key, s.Partners, s.Idempotency, s.Outbound, log)
	s.Clock = clock.New(s.Partners)
	return s, nil
}

func (a *App) connect() {
	a.Payments.Connect(payments.Stripe, stripe.New(a.Outbound))
	a.Payments.Connect(payments.PayPal, paypal.New(a.Outbound))
	a.Payments.Connect(payments.Amazon, amazon.New(a.Outbound))
	a.Partners.Declare(payments.Choice.Definition)
	a.Partners.Declare(slices.Concat(stripe.Settings, paypal.Settings, amazon.Settings)...)
}

func (a *App) add(module Module) {
	a.Keys.Declare(module.Name)
	a.Partners.Declare(module.Settings...)
	a.Checks = append(a.Checks, module.Checks...)
	if module.Wallet != nil {
		a.Payments.UseWallet(module.Wallet)
	}
	if slices.Contains(a.Config.Disable, module.Name) {
		return
	}
	a.Modules = append(a.Modules, module)
	a.Clock.Add(module.Sweeps...)
	for purpose, listener := range module.Payments {
		a.Payments.Listen(purpose, listener)
	}
	if module.Issuer != nil {
		a.Issuer = module.Issuer
	}
	if module.Jobs != nil {
		module.Jobs(a.Jobs)
	}
}

type forgetJob struct{}

func (forgetJob) Kind() string { return "idempotency.forget" }

func (a *App) schedule() {
	a.Clock.Schedule(a.Jobs, a.DB)
	a.Payments.Schedule(a.Partners)
	a.Mail.Schedule(a.Partners)
	a.Webhooks.Schedule(a.Jobs)
	a.Jobs.Run(a.Requests.Run)
	a.Jobs.Run(books.KeepFolding(a.DB, a.Partners, a.Seals.Frontier, a.Log))
	a.Jobs.Run(a.Seals.Run)
	a.Jobs.Every(10*time.Minute, forgetJob{})
	jobs.Handle(a.Jobs, func(ctx context.Context, _ *river.Job[forgetJob]) error {
		return errors.Join(a.Idempotency.Forget(ctx), a.Audit.ForgetSecrets(ctx))
	})
}
