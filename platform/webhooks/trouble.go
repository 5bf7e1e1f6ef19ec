package webhooks

import (
	"context"

	"github.com/google/uuid"

	"potluck/platform/partner"
)

// MostCounted is where Troubles stops counting.
const MostCounted = 1000

// Trouble is a webhook that is not getting its events.
type Trouble struct {
	Webhook
	// Failed counts the deliveries that were given up.
	Failed int
	// Retrying says that the next deliveries in line include one that has failed before.
	Retrying bool
}

// Troubles returns the partner's webhooks that have any.
func (s *Service) Troubles(ctx context.Context, p *partner.Partner) (found []Trouble, err error) {
	err = s.db.SelectContext(ctx, &found, `
		SELECT * FROM (
			SELECT `+columns+`,
			       (SELECT count(*) FROM (
			           SELECT FROM platform.deliveries WHERE partner_id = $1 AND webhook_id = w.id AND status = 'failed' LIMIT $2
			       ) given_up) AS failed,
			       EXISTS (SELECT FROM (
			           SELECT attempts FROM platform.deliveries WHERE partner_id = $1 AND webhook_id = w.id AND next_at > now() ORDER BY next_at LIMIT $2
			       ) waiting WHERE attempts <> '[]') AS retrying
			FROM platform.webhooks w WHERE partner_id = $1
		) counted WHERE failed > 0 OR retrying ORDER BY id`, p.ID, MostCounted)
	return found, err
}

// ResendFailed is Resend for every delivery of a webhook that was given up. It returns their number.
func (s *Service) ResendFailed(ctx context.Context, p *partner.Partner, webhook uuid.UUID) (int64, error) {
	result, err := s.db.ExecContext(ctx, `
		UPDATE platform.deliveries SET status = 'pending', started_at = now(), next_at = now()
		WHERE partner_id = $1 AND webhook_id = $2 AND status = 'failed'`, p.ID, webhook)
	if err != nil {
		return 0, err
	}
	return result.RowsAffected()
}
