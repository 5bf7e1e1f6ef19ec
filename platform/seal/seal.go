package seal

import (
	"context"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const (
	interval         = 5 * time.Second
	transfersPerLink = 1000
	// clockMargin is how far a node's clock may lag behind the database's.
	clockMargin = 30 * time.Second
)

// Sealer extends the chains and checks them.
type Sealer struct {
	db  *sqlx.DB
	key *secret.Key
	log *zap.Logger
}

// New returns a sealer. One with no key can only say that it has checked nothing.
func New(db *sqlx.DB, key *secret.Key, log *zap.Logger) *Sealer { return &Sealer{db, key, log} }

// Run is the loop that keeps the chains up to date.
func (s *Sealer) Run(ctx context.Context, _ <-chan time.Time) {
	for pause(ctx, interval) == nil {
		if err := s.Seal(ctx, clockMargin); err != nil && ctx.Err() == nil {
			s.log.Warn("sealing will be tried again", zap.Error(err))
		}
	}
}

// Seal extends every chain as far as is safe, given that no writer's clock lags by more than margin.
func (s *Sealer) Seal(ctx context.Context, margin time.Duration) error {
	frontier, err := s.frontier(ctx, margin)
	if err != nil {
		return err
	}
	var behind []chain
	err = s.db.SelectContext(ctx, &behind, selectChains+`
		WHERE (SELECT id FROM ledger.transfers WHERE partner_id = c.partner_id AND id > c.through_id ORDER BY id LIMIT 1) <= $1`, frontier)
	if err != nil {
		return err
	}
	for _, c := range behind {
		if err := s.catchUp(ctx, c.PartnerID, frontier); err != nil {
			return err
		}
	}
	return nil
}

// Frontier returns an id up to which no transfer can still appear, for others who follow the ledger.
func (s *Sealer) Frontier(ctx context.Context) (uuid.UUID, error) {
	return s.frontier(ctx, clockMargin)
}

// frontier returns an id up to which no transfer can still appear. Transactions commit in any
// order, but each makes its ids after it has begun, so the oldest open one sets the bound.
func (s *Sealer) frontier(ctx context.Context, margin time.Duration) (uuid.UUID, error) {
	var found struct {
		ID  uuid.UUID
		Now time.Time
	}
	err := s.db.GetContext(ctx, &found, `
		SELECT ledger.id_at(least(min(xact_start), now()) - make_interval(secs => $1)) AS id, now()
		FROM pg_stat_activity WHERE datname = current_database() AND backend_type = 'client backend'`, margin.Seconds())
	if lag := time.Until(found.Now); err == nil && lag > clockMargin/3 {
		s.log.Error("this node's clock is behind the database's; set it before its transfers fall behind the seals", zap.Duration("by", lag))
	}
	return found.ID, err
}

// catchUp rests twice as long as it works, so that a backlog leaves room for requests.
func (s *Sealer) catchUp(ctx context.Context, id partner.ID, frontier uuid.UUID) error {
	for {
		started := time.Now()
		sealed, err := database.TransactValue(ctx, s.db, func(tx *sqlx.Tx) (int, error) { return s.addLink(ctx, tx, id, frontier) })
		if err != nil || sealed < transfersPerLink {
			return err
		}
		if err := pause(ctx, 2*time.Since(started)); err != nil {
			return err
		}
	}
}

// addLink returns the number of transfers that it sealed.
func (s *Sealer) addLink(ctx context.Context, tx *sqlx.Tx, id partner.ID, frontier uuid.UUID) (sealed int, err error) {
	if err := database.Lock(ctx, tx, fmt.Sprint("seals ", id)); err != nil {
		return 0, err
	}
	var c chain
	if err := tx.GetContext(ctx, &c, selectChains+`WHERE partner_id = $1`, id); err != nil {
		return 0, err
	}
	next := link{PartnerID: id, Number: c.Number + 1, AfterID: c.ThroughID, ThroughID: frontier, SealedAt: time.Now().Truncate(time.Microsecond)}
	next.Digest, err = next.hashTransfers(ctx, tx, transfersPerLink, func(id uuid.UUID, mark [markBytes]byte) {
		next.ThroughID, next.Marks = id, append(next.Marks, mark[:]...)
		sealed++
	})
	if err != nil || sealed == 0 {
		return 0, err
	}
	_, err = tx.ExecContext(ctx, `
		INSERT INTO ledger.seals (partner_id, number, after_id, through_id, digest, marks, sealed_at, signature)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8)`,
		id, next.Number, next.AfterID, next.ThroughID, next.Digest, next.Marks, next.SealedAt, next.sign(s.key, c.Signature))
	return sealed, err
}

// Backlog is the age of the oldest transfer that waits for its seal, or zero.
func (s *Sealer) Backlog(ctx context.Context) (time.Duration, error) {
	var oldest *uuid.UUID
	err := s.db.GetContext(ctx, &oldest, `
		SELECT min((SELECT id::text FROM ledger.transfers t WHERE partner_id = c.partner_id AND t.id > c.through_id ORDER BY t.id LIMIT 1))
		FROM ledger.chains c`)
	if oldest == nil {
		return 0, err
	}
	return max(0, time.Since(time.Unix(oldest.Time().UnixTime()))), nil
}

func pause(ctx context.Context, length time.Duration) error {
	select {
	case <-ctx.Done():
	case <-time.After(length):
	}
	return ctx.Err()
}
