// Package webhooks sends a partner's events to its URLs, signed as the Standard Webhooks specification says.
//
// Each webhook keeps its position in the event stream, and turns what lies beyond it into deliveries
// in one commit. So the request that publishes an event does no work for webhooks, and a crash loses none.
package webhooks

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"math"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const (
	mostWebhooks  = 20
	secretBytes   = 32
	secretPurpose = "webhook secret"
)

// ErrNotFound is the answer for an id that is none of the partner's webhooks.
var ErrNotFound = fault.Coded(fault.NotFound, "no_webhook", "There is no such webhook.")

// Service keeps and serves webhooks.
type Service struct {
	db       *sqlx.DB
	key      *secret.Key
	partners *partner.Store
	keys     *idempotency.Store
	client   *outbound.Client
	log      *zap.Logger
}

// New returns the service.
func New(db *sqlx.DB, key *secret.Key, partners *partner.Store, keys *idempotency.Store, client *outbound.Client, log *zap.Logger) *Service {
	return &Service{db, key, partners, keys, client, log}
}

// Webhook is a URL that is sent events.
type Webhook struct {
	ID  uuid.UUID `json:"id"`
	URL string    `json:"url"`
	// Types are the wanted types or their beginnings, such as "giftcard.". None means all.
	Types     pq.StringArray `json:"types"`
	CreatedAt time.Time      `json:"created_at"`
	// Secret is set only on a webhook that has just been added.
	Secret string `json:"secret,omitempty" db:"-"`
}

const columns = `id, url, types, created_at`

// Add makes a webhook, which is sent every event from now on.
func (s *Service) Add(ctx context.Context, p *partner.Partner, url string, types []string) (Webhook, error) {
	return idempotency.Once(ctx, s.keys, p, func(tx *sqlx.Tx) (added Webhook, err error) {
		if err := s.client.Check(url); err != nil {
			return added, fault.Field("url", "%v", err)
		}
		position, err := events.Place(ctx, tx, p, math.MaxInt)
		if err != nil {
			return added, err
		}
		random := make([]byte, secretBytes)
		_, _ = rand.Read(random) // It never fails.
		added.Secret = "whsec_" + base64.StdEncoding.EncodeToString(random)
		err = tx.GetContext(ctx, &added, `
			INSERT INTO platform.webhooks (partner_id, id, url, secret, types, position)
			SELECT $1, $2, $3, $4, coalesce($5::text[], '{}'), $6
			WHERE (SELECT count(*) FROM platform.webhooks WHERE partner_id = $1) < $7
			RETURNING `+columns,
			p.ID, uuid.Must(uuid.NewV7()), url, s.key.Seal(secretPurpose, []byte(added.Secret)), pq.StringArray(types), position, mostWebhooks)
		return added, database.OrMissing(err, fault.New(fault.Conflict, "A partner can have at most %d webhooks.", mostWebhooks))
	})
}

// List returns the partner's webhooks, oldest first.
func (s *Service) List(ctx context.Context, p *partner.Partner) ([]Webhook, error) {
	found := []Webhook{}
	err := s.db.SelectContext(ctx, &found, `SELECT `+columns+` FROM platform.webhooks WHERE partner_id = $1 ORDER BY id`, p.ID)
	return found, err
}

// Get reads a webhook.
func (s *Service) Get(ctx context.Context, p *partner.Partner, id uuid.UUID) (found Webhook, err error) {
	err = s.db.GetContext(ctx, &found, `SELECT `+columns+` FROM platform.webhooks WHERE partner_id = $1 AND id = $2`, p.ID, id)
	return found, database.OrMissing(err, ErrNotFound)
}

// Remove deletes a webhook with its deliveries, sent or not.
func (s *Service) Remove(ctx context.Context, p *partner.Partner, id uuid.UUID) error {
	err := s.db.GetContext(ctx, &id, `DELETE FROM platform.webhooks WHERE partner_id = $1 AND id = $2 RETURNING id`, p.ID, id)
	return database.OrMissing(err, ErrNotFound)
}
