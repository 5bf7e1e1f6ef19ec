package grouppurchase

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/partner"
)

// StatusChange is a purchase's move to a status, or its expiry.
type StatusChange struct {
	To Status    `db:"changed_to"`
	At time.Time `db:"changed_at"`
}

// Changes returns a purchase's changes of status, oldest first.
func (s *Service) Changes(ctx context.Context, p *partner.Partner, id uuid.UUID) (changes []StatusChange, err error) {
	err = s.platform.DB.SelectContext(ctx, &changes, `
		SELECT changed_to, changed_at FROM grouppurchase.changes WHERE partner_id = $1 AND purchase_id = $2 ORDER BY id`, p.ID, id)
	return changes, err
}
