package savings

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// Draft is a goal's details with the credentials, which can be written but never read.
type Draft struct {
	Details
	Credentials Credentials
}

// Create makes goals, all or none.
func (s *Service) Create(ctx context.Context, p *partner.Partner, drafts ...Draft) ([]Goal, error) {
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (goals []Goal, err error) {
		goals = make([]Goal, len(drafts))
		for i, draft := range drafts {
			if goals[i], err = s.create(ctx, tx, p, draft); err != nil {
				return nil, err
			}
		}
		return goals, nil
	})
}

func (s *Service) create(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, draft Draft) (goal Goal, err error) {
	if draft.AsGiftCard && s.Issuer == nil {
		return Goal{}, fault.Field("PayoutAs", "gift cards are switched off on this server")
	}
	goal = Goal{PartnerID: p.ID, ID: newID(), Token: secret.Token(), Details: draft.Details, Version: 1, CreatedAt: p.Now()}
	if goal.AccountID, err = s.Ledger.Pool(ctx, tx, p, goal.AccountName(), goal.Currency); err != nil {
		return Goal{}, err
	}
	_, err = tx.ExecContext(ctx, `
		INSERT INTO savings.goals (partner_id, id, external_id, name, starting, target, end_date, providers, credentials,
			confirmation_url, cancel_url, recipient_name, recipient_email, token, currency, as_gift_card, account_id, created_at)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12, $13, $14, $15, $16, $17, $18)`,
		append(s.editable(goal, draft.Credentials), goal.Token, goal.Currency, goal.AsGiftCard, goal.AccountID, goal.CreatedAt)...)
	if err != nil {
		return Goal{}, err
	}
	return goal, announceGoal(ctx, tx, p, "created", goal)
}

// editable returns a goal's key, and then the values of the columns that an update may change.
func (s *Service) editable(g Goal, credentials Credentials) []any {
	return []any{
		g.PartnerID, g.ID, g.ExternalID, g.Name, g.StartingMinor, g.TargetMinor, g.EndDate,
		database.Texts(g.Providers.V, func(provider Provider) Provider { return provider }), s.seal(credentials),
		g.ConfirmationURL, g.CancelURL, g.RecipientName, g.RecipientEmail,
	}
}
