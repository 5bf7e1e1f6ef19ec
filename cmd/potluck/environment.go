package main

import (
	"context"
	"errors"
	"os"

	"github.com/jmoiron/sqlx"
	"github.com/spf13/cobra"
	"github.com/spf13/pflag"
	"go.uber.org/zap"

	"potluck/platform/actor"
	"potluck/platform/app"
	"potluck/platform/cluster"
	"potluck/platform/config"
	"potluck/platform/database"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// operator is who the records say acted, when a command did.
const operator actor.Actor = "operator"

// environment is the settings, and what a command has opened with them.
type environment struct {
	settings                 config.Config
	sharedFlags, serverFlags *pflag.FlagSet

	log *zap.Logger
	// cluster is nil when the database is the operator's own.
	cluster *cluster.Cluster
	db      *sqlx.DB
}

type runFunc = func(command *cobra.Command, arguments []string) error

func (e *environment) load() (err error) {
	if err := config.Load(os.Getenv, e.sharedFlags, e.serverFlags); err != nil {
		return err
	}
	if err := e.settings.Check(); err != nil {
		return err
	}
	e.log, err = e.settings.Logger(os.Stderr)
	return err
}

// connect reaches the database. Whatever it returns, call close.
func (e *environment) connect(ctx context.Context, clusterLog *zap.Logger) (err error) {
	if e.settings.DatabaseURL == "" {
		e.cluster, err = cluster.Open(ctx, cluster.Options{
			DataDir: e.settings.DataDir, Mirror: e.settings.PostgresMirror, Progress: os.Stderr, Log: clusterLog,
		})
		if err != nil {
			return err
		}
		e.settings.DatabaseURL = e.cluster.URL()
	}
	e.db, err = database.OpenBounded(ctx, e.settings.DatabaseURL, database.Bounds{
		Connections: e.settings.DatabaseConnections, Wait: e.settings.DatabaseWait,
	})
	return err
}

func (e *environment) close() (err error) {
	if e.db != nil {
		err = e.db.Close()
	}
	if e.cluster != nil {
		err = errors.Join(err, e.cluster.Close())
	}
	return errors.Join(err, e.log.Sync())
}

func (e *environment) openApp(ctx context.Context) (*app.App, error) {
	key, err := secret.Load(ctx, e.db, e.settings.ServerKey, e.settings.DataDir)
	if err != nil {
		return nil, err
	}
	return app.New(e.settings, e.log, e.db, key, modules...)
}

// withDatabase runs a command while e.db is open and up to date.
func (e *environment) withDatabase(run func(ctx context.Context, arguments []string) error) runFunc {
	return e.withDatabaseAsItIs(func(ctx context.Context, arguments []string) error {
		if err := database.Migrate(ctx, e.settings.DatabaseURL); err != nil {
			return err
		}
		return run(ctx, arguments)
	})
}

func (e *environment) withDatabaseAsItIs(run func(ctx context.Context, arguments []string) error) runFunc {
	return func(command *cobra.Command, arguments []string) (err error) {
		if err := e.load(); err != nil {
			return err
		}
		defer func() { err = errors.Join(err, e.close()) }()
		if err := e.connect(command.Context(), zap.NewNop()); err != nil {
			return err
		}
		return run(actor.With(command.Context(), operator), arguments)
	}
}

func (e *environment) withApp(run func(ctx context.Context, a *app.App, arguments []string) error) runFunc {
	return e.withDatabase(func(ctx context.Context, arguments []string) error {
		a, err := e.openApp(ctx)
		if err != nil {
			return err
		}
		return run(ctx, a, arguments)
	})
}

// withPartner runs a command whose first argument names a partner.
func (e *environment) withPartner(run func(ctx context.Context, a *app.App, p *partner.Partner, rest []string) error) runFunc {
	return e.withApp(func(ctx context.Context, a *app.App, arguments []string) error {
		p, err := a.Partners.Named(ctx, arguments[0])
		if err != nil {
			return err
		}
		return run(ctx, a, p, arguments[1:])
	})
}
