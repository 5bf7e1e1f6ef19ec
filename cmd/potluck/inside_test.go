package main

import (
	"github.com/jmoiron/sqlx"
	"go.uber.org/zap"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/config"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

// open reaches the installation's data from inside the test, which is quicker than a command.
func (i installation) open(db *sqlx.DB) *app.App {
	key, err := secret.Load(i.t.Context(), db, "", i.DataDir())
	must(i.t, err)
	a, err := app.New(config.Default(), zap.NewNop(), db, key, modules...)
	must(i.t, err)
	return a
}

func (i installation) addPartner(db *sqlx.DB, draft partner.Draft) (key string) {
	_, key, err := i.open(db).AddPartner(i.t.Context(), draft, auth.Draft{})
	must(i.t, err)
	return key
}

// sealAll does now what the server does half a minute later.
func (i installation) sealAll(db *sqlx.DB) {
	seals := i.open(db).Seals
	apitest.Eventually(i.t, "every transfer is sealed", func() bool {
		must(i.t, seals.Seal(i.t.Context(), 0))
		backlog, err := seals.Backlog(i.t.Context())
		must(i.t, err)
		return backlog == 0
	})
}
