package books

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/jobs"
	"potluck/platform/partner"
)

const foldInterval = 10 * time.Second

// KeepFolding returns the loop that keeps every partner's stored totals close to the present.
// The frontier is an id up to which no transfer can still appear.
func KeepFolding(db *sqlx.DB, partners *partner.Store, frontier func(context.Context) (uuid.UUID, error), log *zap.Logger) jobs.Loop {
	return func(ctx context.Context, _ <-chan time.Time) {
		for ticks := time.Tick(foldInterval); ; {
			select {
			case <-ctx.Done():
				return
			case <-ticks:
			}
			upTo, err := frontier(ctx)
			if err == nil {
				err = foldAll(ctx, db, partners, upTo)
			}
			if err != nil && ctx.Err() == nil {
				log.Warn("adding up transfers will be tried again", zap.Error(err))
			}
		}
	}
}

func foldAll(ctx context.Context, db *sqlx.DB, partners *partner.Store, frontier uuid.UUID) error {
	var behind []partner.ID
	err := db.SelectContext(ctx, &behind, `
		SELECT p.id FROM platform.partners p
		LEFT JOIN console.folds f ON f.partner_id = p.id AND f.zone = coalesce(p.settings ->> $3, $4)
		WHERE (SELECT id FROM ledger.transfers WHERE partner_id = p.id AND id > coalesce(f.through_id, $2) ORDER BY id LIMIT 1) <= $1`,
		frontier, uuid.Nil, partner.TimeZone.Key, partner.TimeZone.Default)
	for i := 0; i < len(behind) && err == nil; i++ {
		var p *partner.Partner
		if p, err = partners.Get(ctx, behind[i]); err == nil {
			err = Fold(ctx, db, p, frontier)
		}
	}
	return err
}

// Fold adds a partner's transfers to the stored totals, up to an id below which none can still appear.
func Fold(ctx context.Context, db *sqlx.DB, p *partner.Partner, frontier uuid.UUID) (err error) {
	for count := transfersAtOnce; err == nil && count == transfersAtOnce; {
		count, err = database.TransactValue(ctx, db, func(tx *sqlx.Tx) (int, error) { return foldSome(ctx, tx, p, frontier) })
	}
	return err
}

func foldSome(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, frontier uuid.UUID) (count int, err error) {
	if err := database.Lock(ctx, tx, fmt.Sprint("daily totals ", p.ID)); err != nil {
		return 0, err
	}
	through, err := foldedThrough(ctx, tx, p)
	if err != nil {
		return 0, err
	}
	totals := Totals{}
	last, count, err := totals.addTransfers(ctx, tx, p, through, frontier)
	if err != nil || count == 0 {
		return 0, err
	}
	if through == uuid.Nil {
		if _, err := tx.ExecContext(ctx, `DELETE FROM console.daily_totals WHERE partner_id = $1`, p.ID); err != nil {
			return 0, err
		}
	}
	return count, totals.store(ctx, tx, p, last)
}

func (t Totals) store(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, through uuid.UUID) error {
	flows := slices.Collect(maps.Keys(t))
	_, err := tx.ExecContext(ctx, `
		WITH noted AS (
			INSERT INTO console.folds (partner_id, through_id, zone) VALUES ($1, $2, $3)
			ON CONFLICT (partner_id) DO UPDATE SET through_id = $2, zone = $3
		)
		INSERT INTO console.daily_totals AS d (partner_id, day, currency, kind, from_group, to_group, minor)
		SELECT $1, * FROM unnest($4::timestamptz[], $5::text[], $6::text[], $7::text[], $8::text[], $9::bigint[])
		ON CONFLICT (partner_id, day, currency, kind, from_group, to_group) DO UPDATE SET minor = d.minor + excluded.minor`,
		p.ID, through, partner.TimeZone.Of(p).String(),
		database.Times(flows, func(f Flow) *time.Time { return &f.Day }),
		database.Texts(flows, func(f Flow) string { return string(f.Currency) }),
		database.Texts(flows, func(f Flow) string { return f.Kind }),
		database.Texts(flows, func(f Flow) string { return f.From }),
		database.Texts(flows, func(f Flow) string { return f.To }),
		database.Integers(flows, func(f Flow) int64 { return t[f] }))
	return err
}
