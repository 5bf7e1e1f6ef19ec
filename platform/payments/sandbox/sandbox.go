// Package sandbox is the payment provider of sandbox partners. It moves no real money, but keeps
// its own records and its own rules, as a real provider does.
package sandbox

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// HoldLifetime is how long a hold lasts, by the partner's clock.
const HoldLifetime = 7 * 24 * time.Hour

// Outcome is what the payer, or the payer's bank, does at the checkout.
type Outcome string

// The outcomes. After Pending, any of the others can follow.
const (
	Approve Outcome = "approve"
	Cancel  Outcome = "cancel"
	Decline Outcome = "decline"
	Pending Outcome = "pending"
	// FailCapture grants the hold and then declines its capture.
	FailCapture Outcome = "fail_capture"
)

var stageAfter = map[Outcome]payments.Stage{
	Approve: payments.StageApproved, FailCapture: payments.StageApproved, Cancel: payments.StageCanceled,
	Decline: payments.StageDeclined, Pending: payments.StagePending,
}

// Provider implements payments.Provider and payments.PayoutProvider.
type Provider struct{ db *sqlx.DB }

// New returns the provider.
func New(db *sqlx.DB) *Provider { return &Provider{db} }

// Decide records the outcome of a checkout that is still undecided, and otherwise does nothing.
func (s *Provider) Decide(ctx context.Context, p *partner.Partner, reference string, outcome Outcome) error {
	_, err := s.change(ctx, payments.Call{Partner: p, Reference: reference}, func(c *checkout) error {
		if c.Stage == payments.StageOpen || c.Stage == payments.StagePending {
			c.Stage, c.FailCapture = stageAfter[outcome], outcome == FailCapture
		}
		return nil
	})
	return err
}

// Pay does all that a payer would: it opens the payment's link, decides, and comes back.
func (s *Provider) Pay(ctx context.Context, service *payments.Service, p *partner.Partner, id uuid.UUID, outcome Outcome) error {
	payment, err := service.Visit(ctx, p, id)
	// ErrUnknown would tell the payer that the decision has been taken, so it must be taken first.
	switch unknown := errors.Is(err, payments.ErrUnknown); {
	case err != nil && !unknown, !payment.Status.Open():
		return err
	case unknown && payment.Reference == "":
		return payments.ErrNoCheckout
	}
	if err := s.Decide(ctx, p, payment.Reference, outcome); err != nil {
		return err
	}
	_, err = service.Sync(ctx, p, id)
	return err
}

// Checkout implements payments.Provider.
func (s *Provider) Checkout(ctx context.Context, call payments.Call) (payments.Checkout, error) {
	_, err := s.db.ExecContext(ctx, `
		INSERT INTO payments.sandbox_checkouts (partner_id, reference, stage, amount) VALUES ($1, $2, $3, $4)
		ON CONFLICT DO NOTHING`, call.Partner.ID, call.Key, payments.StageOpen, call.Amount.Minor)
	return payments.Checkout{Reference: call.Key}, err
}

// Read implements payments.Provider.
func (s *Provider) Read(ctx context.Context, call payments.Call) (payments.State, error) {
	c, err := load(ctx, s.db, call, "")
	return c.state(call), err
}

// Authorize implements payments.Provider.
func (s *Provider) Authorize(ctx context.Context, call payments.Call) (payments.State, error) {
	return s.change(ctx, call, func(c *checkout) error {
		if c.Stage == payments.StageApproved {
			c.Stage, c.HoldExpiresAt = payments.StageAuthorized, new(call.Partner.Now().Add(HoldLifetime))
		}
		return nil
	})
}

// Capture implements payments.Provider.
func (s *Provider) Capture(ctx context.Context, call payments.Call) (payments.State, error) {
	return s.change(ctx, call, func(c *checkout) error {
		switch {
		case c.Stage != payments.StageAuthorized:
		case call.Amount.Minor > c.Amount:
			return &payments.Refusal{Reason: "the amount is more than is held"}
		case c.FailCapture:
			c.Stage = payments.StageDeclined
		default:
			c.Stage, c.Captured = payments.StageCaptured, call.Amount.Minor
		}
		return nil
	})
}

// Void implements payments.Provider.
func (s *Provider) Void(ctx context.Context, call payments.Call) (payments.State, error) {
	return s.change(ctx, call, func(c *checkout) error {
		switch c.Stage {
		case payments.StageOpen, payments.StageApproved, payments.StagePending, payments.StageAuthorized:
			c.Stage = payments.StageCanceled
		}
		return nil
	})
}

// Refund implements payments.Provider.
func (s *Provider) Refund(ctx context.Context, call payments.Call) error {
	_, err := s.change(ctx, call, func(c *checkout) error {
		c.Refunds.V[call.Key] = call.Amount.Minor
		left := c.Captured
		for _, refunded := range c.Refunds.V {
			left -= refunded
		}
		if left < 0 {
			return &payments.Refusal{Reason: "the amount is more than is left to refund"}
		}
		return nil
	})
	return err
}

// PayOut implements payments.PayoutProvider. The sandbox has no bank to wait for.
func (s *Provider) PayOut(context.Context, payments.Call) error { return nil }

type checkout struct {
	Stage         payments.Stage
	Amount        int64
	Captured      int64
	FailCapture   bool
	HoldExpiresAt *time.Time
	Refunds       database.JSON[map[string]int64]
}

func (c checkout) state(call payments.Call) payments.State {
	state := payments.State{Stage: c.Stage, Captured: call.Amount.Currency.Minor(c.Captured)}
	if c.HoldExpiresAt != nil {
		state.HoldExpiresAt = *c.HoldExpiresAt
	}
	return state
}

func load(ctx context.Context, q database.Querier, call payments.Call, locking string) (c checkout, err error) {
	err = q.GetContext(ctx, &c, `
		SELECT stage, amount, captured, fail_capture, hold_expires_at, refunds FROM payments.sandbox_checkouts
		WHERE partner_id = $1 AND reference = $2 `+locking, call.Partner.ID, call.Reference)
	if c.Stage == payments.StageAuthorized && !call.Partner.Now().Before(*c.HoldExpiresAt) {
		c.Stage = payments.StageExpired
	}
	return c, err
}

func (s *Provider) change(ctx context.Context, call payments.Call, edit func(*checkout) error) (payments.State, error) {
	return database.TransactValue(ctx, s.db, func(tx *sqlx.Tx) (payments.State, error) {
		c, err := load(ctx, tx, call, "FOR UPDATE")
		if err != nil {
			return payments.State{}, err
		}
		if err := edit(&c); err != nil {
			return payments.State{}, err
		}
		_, err = tx.ExecContext(ctx, `
			UPDATE payments.sandbox_checkouts SET stage = $3, captured = $4, fail_capture = $5, hold_expires_at = $6, refunds = $7
			WHERE partner_id = $1 AND reference = $2`,
			call.Partner.ID, call.Reference, c.Stage, c.Captured, c.FailCapture, c.HoldExpiresAt, c.Refunds)
		return c.state(call), err
	})
}
