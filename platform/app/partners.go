package app

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/auth"
	"potluck/platform/database"
	"potluck/platform/partner"
)

// AddPartner creates a partner together with its first key, and returns that key's secret.
func (s *Services) AddPartner(ctx context.Context, draft partner.Draft, key auth.Draft) (p *partner.Partner, secretText string, err error) {
	err = database.Transact(ctx, s.DB, func(tx *sqlx.Tx) (err error) {
		if p, err = s.Partners.Add(ctx, tx, draft); err != nil {
			return err
		}
		_, secretText, err = s.Keys.Add(ctx, tx, p, key)
		return err
	})
	return p, secretText, err
}
