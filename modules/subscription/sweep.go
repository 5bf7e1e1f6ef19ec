package subscription

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const rowsPerCommit = 1000

// PostRevenue counts the bills that have fallen due, and then posts to the ledger the difference
// between what each plan billed in each month and what is posted for it. It is a clock.Sweep that
// never asks the clock to halt, since a transfer names the month that it is for.
func (s *Service) PostRevenue(ctx context.Context, p *partner.Partner) (*time.Time, error) {
	currencies, err := s.Currencies(ctx, p)
	if err != nil || len(currencies) == 0 {
		return nil, err
	}
	if err := s.drain(ctx, p, func(tx *sqlx.Tx) (int, error) { return countDueBills(ctx, tx, p) }); err != nil {
		return nil, err
	}
	for _, currency := range currencies {
		err := s.drain(ctx, p, func(tx *sqlx.Tx) (int, error) { return s.postDifferences(ctx, tx, p, currency) })
		if errors.Is(err, ledger.ErrBalanceLimit) {
			// Only a correction of the history can cure this, and it must not hold up the clock.
			s.services.Log.Warn("billed revenue is too large to post", zap.String("partner", p.Name), zap.String("currency", string(currency)))
		} else if err != nil {
			return nil, err
		}
	}
	return nil, nil
}

// drain repeats a step, each time in a commit of its own, until it leaves nothing to do.
func (s *Service) drain(ctx context.Context, p *partner.Partner, step func(*sqlx.Tx) (rows int, err error)) error {
	for {
		rows, err := database.TransactValue(ctx, s.services.DB, func(tx *sqlx.Tx) (int, error) {
			if err := database.Lock(ctx, tx, fmt.Sprint("subscription revenue ", p.ID)); err != nil {
				return 0, err
			}
			return step(tx)
		})
		if err != nil || rows == 0 {
			return err
		}
	}
}

func countDueBills(ctx context.Context, tx *sqlx.Tx, p *partner.Partner) (int, error) {
	now := p.Now()
	due, err := lockDue(ctx, tx, p, now)
	if err != nil || len(due) == 0 {
		return 0, err
	}
	revenue, counted := tally{}, make([]billing, len(due))
	for i, h := range due {
		counted[i] = revenue.count(h.replay(), *h.NextBillAt, now)
	}
	_, err = tx.ExecContext(ctx, `
		UPDATE subscription.subscriptions s SET billed = s.billed + counted.total, next_bill_at = counted.next
		FROM unnest($2::bigint[], $3::numeric[], $4::timestamptz[]) AS counted (id, total, next)
		WHERE s.partner_id = $1 AND s.id = ANY($2) AND s.id = counted.id`,
		p.ID,
		database.Integers(due, func(h history) int64 { return h.Key }),
		database.Texts(counted, func(b billing) string { return b.total.String() }),
		database.Times(counted, func(b billing) *time.Time { return b.next }))
	if err != nil {
		return 0, err
	}
	return len(due), revenue.store(ctx, tx, p)
}

func lockDue(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, now time.Time) (due []history, err error) {
	var keys []int64
	err = tx.SelectContext(ctx, &keys, `
		SELECT id FROM subscription.subscriptions WHERE partner_id = $1 AND next_bill_at <= $2
		ORDER BY next_bill_at LIMIT $3 FOR NO KEY UPDATE`, p.ID, now, rowsPerCommit)
	if err == nil && len(keys) > 0 {
		err = tx.SelectContext(ctx, &due, selectHistories+` AND s.id = ANY($2)`, p.ID, pq.Int64Array(keys))
	}
	return due, err
}

type difference struct {
	PlanID   string         `json:"plan_id"`
	Month    string         `json:"month"`
	Amount   int64          `json:"amount"`
	Currency money.Currency `json:"currency"`
}

// postDifferences posts no more than a transfer can hold, and leaves the rest for its next call.
func (s *Service) postDifferences(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, currency money.Currency) (int, error) {
	var differences []difference
	err := tx.SelectContext(ctx, &differences, `
		WITH unposted AS (
			SELECT r.plan_id, r.month, least(greatest(r.billed - r.posted, -$3::bigint), $3::bigint)::bigint AS amount
			FROM subscription.revenue r
			JOIN subscription.plans p ON p.partner_id = r.partner_id AND p.external_id = r.plan_id
			WHERE r.partner_id = $1 AND p.currency = $2 AND r.billed <> r.posted
			ORDER BY r.plan_id, r.month LIMIT $4 FOR NO KEY UPDATE OF r
		)
		UPDATE subscription.revenue r SET posted = posted + u.amount
		FROM unposted u WHERE r.partner_id = $1 AND r.plan_id = u.plan_id AND r.month = u.month
		RETURNING r.plan_id, to_char(r.month, 'YYYY-MM') AS month, u.amount, $2::text AS currency`,
		p.ID, currency, min(s.services.Config.Limits.AmountMinor, money.MaxMinor), rowsPerCommit)
	if err != nil {
		return 0, err
	}
	postings, announcements := make([]posting, len(differences)), make([]events.Event, len(differences))
	for i, d := range differences {
		postings[i] = posting{d.Amount, ledger.Note{Reference: d.Month + " " + d.PlanID}}
		announcements[i] = events.New(p, Name+".revenue_posted", d)
	}
	if err := s.post(ctx, tx, p, currency, billingFlow, postings...); err != nil {
		return 0, err
	}
	return len(differences), events.Publish(ctx, tx, announcements...)
}
