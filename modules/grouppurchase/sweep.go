package grouppurchase

import (
	"context"
	"errors"
	"time"

	"github.com/google/uuid"

	"potluck/platform/partner"
)

// Sweep freezes purchases at their deadlines, renews holds that are about to lapse, and gives
// up collections that stayed failed. One purchase's failure holds up no other.
func (s *Service) Sweep(ctx context.Context, p *partner.Partner) (next *time.Time, failures error) {
	for after, more := uuid.Nil, true; more; {
		var due []uuid.UUID
		err := s.platform.DB.SelectContext(ctx, &due, `
			SELECT id FROM grouppurchase.purchases WHERE partner_id = $1 AND due_at <= $2 AND id > $3 ORDER BY id LIMIT $4`,
			p.ID, p.Now(), after, rowsPerRead)
		failures, more = errors.Join(failures, err), len(due) == rowsPerRead
		for _, after = range due {
			failures = errors.Join(failures, s.maintain(ctx, p, after, (*update).catchUp))
		}
	}
	err := s.platform.DB.GetContext(ctx, &next, `SELECT min(due_at) FROM grouppurchase.purchases WHERE partner_id = $1`, p.ID)
	return next, errors.Join(failures, err)
}
