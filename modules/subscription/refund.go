package subscription

import (
	"context"
	"database/sql"
	"errors"
	"math/big"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// RefundDraft is a refund as a partner reports it.
type RefundDraft struct {
	// ExternalID may be empty. With one, reporting the refund again changes nothing.
	ExternalID  string
	AmountMinor int64     `db:"amount"`
	At          time.Time `db:"refunded_at"`
}

// Refund is money that a partner gave back on a subscription.
type Refund struct {
	RefundDraft
	ID             int64
	SubscriptionID string
	Currency       money.Currency
	// OriginalAmountMinor is the subscription's amount on the refund's date.
	OriginalAmountMinor int64 `db:"original_amount"`
	ReportedAt          time.Time
}

// Receipt is a refund with the records that it concerns.
type Receipt struct {
	Refund       Refund
	Client       Client
	Subscription Subscription
}

const selectRefunds = `
	SELECT r.id, coalesce(r.external_id, '') AS external_id, r.amount, r.refunded_at, s.external_id AS subscription_id,
	       r.currency, r.original_amount, r.reported_at
	FROM subscription.refunds r
	JOIN subscription.subscriptions s ON s.partner_id = r.partner_id AND s.id = r.subscription_id
	WHERE r.partner_id = $1`

// Refund keeps a refund and posts it to the ledger. A subscription's refunds may not come to more
// than it has billed up to now.
func (s *Service) Refund(ctx context.Context, p *partner.Partner, subscriptionID string, draft RefundDraft) (Receipt, error) {
	return idempotency.Once(ctx, s.services.Idempotency, p, func(tx *sqlx.Tx) (receipt Receipt, err error) {
		h, err := lockHistory(ctx, tx, p, subscriptionID)
		if err != nil {
			return receipt, err
		}
		receipt.Subscription = h.replay().Subscription
		if receipt.Client, err = readClient(ctx, tx, p, h.ClientID); err != nil {
			return receipt, err
		}
		receipt.Refund, err = repeatedRefund(ctx, tx, p, h, draft)
		if errors.Is(err, sql.ErrNoRows) {
			receipt.Refund, err = s.addRefund(ctx, tx, p, h, draft)
		}
		return receipt, err
	})
}

func repeatedRefund(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, h history, draft RefundDraft) (earlier Refund, err error) {
	err = tx.GetContext(ctx, &earlier, selectRefunds+` AND r.external_id = $2`, p.ID, draft.ExternalID)
	if err == nil && (earlier.SubscriptionID != h.ExternalID || earlier.AmountMinor != draft.AmountMinor || !earlier.At.Equal(draft.At)) {
		err = Refunds.taken("extId", draft.ExternalID)
	}
	return earlier, err
}

func (s *Service) addRefund(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, h history, draft RefundDraft) (Refund, error) {
	if err := checkRefundable(ctx, tx, p, h, draft.AmountMinor); err != nil {
		return Refund{}, err
	}
	terms := h.termsAt(draft.At)
	refund := Refund{
		RefundDraft: draft, SubscriptionID: h.ExternalID, Currency: h.Currency,
		OriginalAmountMinor: terms.AmountMinor, ReportedAt: p.Now(),
	}
	err := tx.GetContext(ctx, &refund.ID, `
		INSERT INTO subscription.refunds (partner_id, subscription_id, client_id, external_id, amount, currency,
		                                  refunded_at, reported_at, plan_id, original_amount)
		VALUES ($1, $2, $3, nullif($4, ''), $5::bigint, $6, $7, $8, $9, $10::bigint)
		RETURNING id`,
		p.ID, h.Key, h.ClientKey, draft.ExternalID, draft.AmountMinor, h.Currency, draft.At, refund.ReportedAt, terms.PlanID, terms.AmountMinor)
	if database.Violates(err, "refunds_external_id") {
		return Refund{}, Refunds.taken("extId", draft.ExternalID)
	}
	if err != nil {
		return Refund{}, err
	}
	if err := s.post(ctx, tx, p, h.Currency, refundFlow, refund.posting(1)); err != nil {
		return Refund{}, err
	}
	return refund, events.Publish(ctx, tx, refund.event(p))
}

func checkRefundable(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, h history, amountMinor int64) error {
	var refundedMinor int64
	err := tx.GetContext(ctx, &refundedMinor, `
		SELECT coalesce(sum(amount), 0)::bigint FROM subscription.refunds WHERE partner_id = $1 AND subscription_id = $2`, p.ID, h.Key)
	if err != nil {
		return err
	}
	billed := tally{}.count(h.replay(), dawn, p.Now()).total
	if left := new(big.Int).Sub(billed, big.NewInt(refundedMinor)); left.Cmp(big.NewInt(amountMinor)) < 0 {
		return fault.Field("amount", "%d is more than is left to refund: the subscription has billed %s, and %d has been refunded",
			amountMinor, billed, refundedMinor)
	}
	return nil
}

func (r Refund) posting(sign int64) posting {
	return posting{sign * r.AmountMinor, ledger.Note{Reference: strconv.FormatInt(r.ID, 10)}}
}

func (r Refund) event(p *partner.Partner) events.Event {
	return events.New(p, Name+".refunded", struct {
		ID             int64          `json:"id"`
		SubscriptionID string         `json:"subscription_id"`
		Amount         int64          `json:"amount"`
		Currency       money.Currency `json:"currency"`
		RefundedAt     time.Time      `json:"refunded_at"`
	}{r.ID, r.SubscriptionID, r.AmountMinor, r.Currency, r.At})
}

// reviseRefunds makes a subscription's refunds follow a change of its history. Deleting the
// subscription takes them out of the ledger, and restoring it puts them back.
func (s *Service) reviseRefunds(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, h history, dropped bool) error {
	type row struct {
		Refund
		Dropped bool
	}
	var refunds []row
	err := tx.SelectContext(ctx, &refunds, `
		SELECT id, amount, refunded_at, dropped FROM subscription.refunds WHERE partner_id = $1 AND subscription_id = $2`, p.ID, h.Key)
	if err != nil || len(refunds) == 0 {
		return err
	}
	_, err = tx.ExecContext(ctx, `
		UPDATE subscription.refunds r SET dropped = $2, plan_id = revised.plan_id, original_amount = revised.amount
		FROM unnest($3::bigint[], $4::text[], $5::bigint[]) AS revised (id, plan_id, amount)
		WHERE r.partner_id = $1 AND r.id = revised.id`,
		p.ID, dropped,
		database.Integers(refunds, func(r row) int64 { return r.ID }),
		database.Texts(refunds, func(r row) string { return h.termsAt(r.At).PlanID }),
		database.Integers(refunds, func(r row) int64 { return h.termsAt(r.At).AmountMinor }))
	if err != nil {
		return err
	}
	var postings []posting
	for _, refund := range refunds {
		if dropped && !refund.Dropped {
			postings = append(postings, refund.posting(-1))
		} else if !dropped && refund.Dropped {
			postings = append(postings, refund.posting(1))
		}
	}
	return s.post(ctx, tx, p, h.Currency, refundFlow, postings...)
}

// EachRefund visits the refunds of a subscription, or of all if its id is empty, in the order of
// their ids. It starts after the given id, and a limit of zero is none.
func (s *Service) EachRefund(ctx context.Context, p *partner.Partner, subscriptionID string, after, limit int64, visit func(Refund) error) error {
	return s.report(ctx, func(tx *sqlx.Tx) error {
		if subscriptionID != "" {
			if _, err := readHistory(ctx, tx, p, subscriptionID); err != nil {
				return err
			}
		}
		return database.Each(ctx, tx, visit, selectRefunds+`
			AND ($2 = '' OR s.external_id = $2) AND r.id > $3 ORDER BY r.id LIMIT nullif($4, 0)`, p.ID, subscriptionID, after, limit)
	})
}
