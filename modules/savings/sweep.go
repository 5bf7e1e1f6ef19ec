package savings

import (
	"context"
	"errors"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Sweep closes the gift card goals that have ended, finishes closings that were cut short, and says
// when the next gift card goal ends. Any other goal just stops taking contributions.
func (s *Service) Sweep(ctx context.Context, p *partner.Partner) (next *time.Time, failures error) {
	var due []ID
	err := s.DB.SelectContext(ctx, &due, `
		SELECT id FROM savings.goals WHERE partner_id = $1 AND as_gift_card AND closed_at IS NULL AND end_date < $2
		UNION
		SELECT id FROM savings.goals WHERE partner_id = $1 AND winding_up`, p.ID, Today(p))
	if err != nil {
		return nil, err
	}
	for _, id := range due {
		failures = errors.Join(failures, s.end(ctx, p, id))
	}
	var last *time.Time
	err = s.DB.GetContext(ctx, &last, `
		SELECT min(end_date) FROM savings.goals WHERE partner_id = $1 AND as_gift_card AND closed_at IS NULL`, p.ID)
	if last != nil {
		next = new(time.Date(last.Year(), last.Month(), last.Day()+1, 0, 0, 0, 0, partner.TimeZone.Of(p)))
	}
	return next, errors.Join(failures, err)
}

func (s *Service) end(ctx context.Context, p *partner.Partner, id ID) error {
	extended, err := database.TransactValue(ctx, s.DB, func(tx *sqlx.Tx) (bool, error) {
		goal, err := lockGoal(ctx, tx, p, id)
		if err != nil || goal.ClosedAt != nil || goal.Open(p) {
			return goal.ClosedAt == nil, err
		}
		return false, markClosed(ctx, tx, p, goal, "closed")
	})
	if err != nil || extended {
		return err
	}
	return s.windUp(ctx, p, id)
}
