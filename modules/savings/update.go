package savings

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Update applies edit to a goal that is still at the given version. Edit starts from the stored
// details and credentials. The currency and the way of paying out cannot change.
func (s *Service) Update(ctx context.Context, p *partner.Partner, id ID, version int64, edit func(*Draft) error) error {
	return database.Transact(ctx, s.DB, func(tx *sqlx.Tx) error {
		goal, err := living(lockGoal(ctx, tx, p, id))
		if err != nil {
			return err
		}
		draft, err := s.edited(goal, edit)
		if err != nil {
			return err
		}
		if err := checkVersion(version, goal.Version); err != nil {
			return err
		}
		goal.Details = draft.Details
		_, err = tx.ExecContext(ctx, `
			UPDATE savings.goals
			SET external_id = $3, name = $4, starting = $5, target = $6, end_date = $7, providers = $8, credentials = $9,
			    confirmation_url = $10, cancel_url = $11, recipient_name = $12, recipient_email = $13, version = version + 1
			WHERE partner_id = $1 AND id = $2`, s.editable(goal, draft.Credentials)...)
		if err != nil {
			return err
		}
		return announceGoal(ctx, tx, p, "updated", goal)
	})
}

func (s *Service) edited(goal Goal, edit func(*Draft) error) (draft Draft, err error) {
	draft.Details = goal.Details
	if draft.Credentials, err = s.credentials(goal); err != nil {
		return draft, err
	}
	switch err := edit(&draft); {
	case err != nil:
		return draft, err
	case draft.Currency != goal.Currency:
		return draft, fault.Field("Currency", "cannot be changed from %s", goal.Currency)
	case draft.AsGiftCard != goal.AsGiftCard:
		return draft, fault.Field("PayoutAs", "cannot be changed once the goal exists")
	}
	return draft, nil
}
