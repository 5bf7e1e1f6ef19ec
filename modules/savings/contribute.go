package savings

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// Purpose marks contributions' payments, and is the kind of their transfers.
const Purpose = "savings.contribution"

// Contribute starts a contribution, which waits for its payer at ProviderURL. The pledge is read
// once the goal's currency is known.
func (s *Service) Contribute(ctx context.Context, p *partner.Partner, goalID ID, read func(money.Currency) (Pledge, error)) (Contribution, error) {
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Contribution, error) {
		goal, err := living(shareGoal(ctx, tx, p, goalID))
		if err != nil {
			return Contribution{}, err
		}
		if !goal.Open(p) {
			return Contribution{}, ErrEnded
		}
		c := Contribution{ID: newID(), GoalID: goalID, Status: Submitted, Version: 1}
		if c.Pledge, err = read(goal.Currency); err != nil {
			return Contribution{}, err
		}
		if c.Date.IsZero() {
			c.Date = Today(p)
		}
		if err := s.startPayment(ctx, tx, p, goal, &c); err != nil {
			return Contribution{}, err
		}
		return c, insert(ctx, tx, p, c)
	})
}

// ProviderURL is where to send a contribution's payer.
func (s *Service) ProviderURL(c Contribution) string { return s.Payments.URL(c.PayToken) }

func (s *Service) startPayment(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, goal Goal, c *Contribution) error {
	if _, err := input.ParseChoice("ProviderName", string(c.Provider), goal.Providers.V...); err != nil {
		return err
	}
	if err := s.Ledger.CheckAmount(c.Amount); err != nil {
		return fault.Field("Amount", "%v", err)
	}
	draft := payments.Draft{
		Purpose: Purpose, Subject: c.ID.String(), Description: "Contribution to " + goal.Name,
		Provider: platformProviders[c.Provider], Amount: c.Amount, Account: goal.AccountID,
	}
	if !goal.AsGiftCard {
		credentials, err := s.credentials(goal)
		if err != nil {
			return err
		}
		draft.Payee = credentials[c.Provider]
	}
	payment, err := s.Payments.Start(ctx, tx, p, draft)
	c.PaymentID, c.PayToken = payment.ID, payment.Token
	return err
}

func insert(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, c Contribution) error {
	_, err := tx.ExecContext(ctx, `
		INSERT INTO savings.contributions (partner_id, id, goal_id, payment_id, pay_token, currency, amount, status,
			provider, date, contributor, message, hide_name, hide_amount)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14)`,
		p.ID, c.ID, c.GoalID, c.PaymentID, c.PayToken, c.Amount.Currency, c.Amount.Minor, c.Status,
		c.Provider, c.Date, c.Contributor, c.Message, c.HideName, c.HideAmount)
	if err != nil {
		return err
	}
	return announceContribution(ctx, tx, p, string(Submitted), c)
}
