package ledger

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

const holdsPerCommit = 500

// ExpireHolds releases the partner's holds whose time has come, and says when the next one's does.
func (l *Ledger) ExpireHolds(ctx context.Context, p *partner.Partner) (next *time.Time, err error) {
	for expired := holdsPerCommit; expired == holdsPerCommit; {
		expired, err = database.TransactValue(ctx, l.db, func(tx *sqlx.Tx) (int, error) { return l.expireSome(ctx, tx, p) })
		if err != nil {
			return nil, err
		}
	}
	err = l.db.GetContext(ctx, &next, `SELECT min(expires_at) FROM ledger.holds WHERE partner_id = $1 AND status = 'open'`, p.ID)
	return next, err
}

func (l *Ledger) expireSome(ctx context.Context, tx *sqlx.Tx, p *partner.Partner) (int, error) {
	var due []uuid.UUID
	err := tx.SelectContext(ctx, &due, `
		SELECT id FROM ledger.holds
		WHERE partner_id = $1 AND status = 'open' AND expires_at <= $2
		ORDER BY id LIMIT $3 FOR NO KEY UPDATE`, p.ID, p.Now(), holdsPerCommit)
	if err != nil || len(due) == 0 {
		return 0, err
	}
	operations := make([]Operation, len(due))
	for i, id := range due {
		operations[i] = Void{id}
	}
	_, err = l.Post(ctx, tx, p, operations...)
	return len(due), err
}
