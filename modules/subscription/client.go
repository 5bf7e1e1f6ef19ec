package subscription

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Client is one of a partner's customers.
type Client struct {
	Record
	Email       string
	Description string
}

func (c Client) same(other Client) bool {
	return c.Record.same(other.Record) && c.Email == other.Email && c.Description == other.Description
}

const selectClients = `
	SELECT external_id, name, email, description, classifiers, created_at, modified_at
	FROM subscription.clients WHERE partner_id = $1`

// AddClients keeps all of the clients or none. One that is there already must be identical.
func (s *Service) AddClients(ctx context.Context, p *partner.Partner, clients []Client, dryRun bool) (Outcome, error) {
	return s.runBatch(ctx, p, dryRun, func(tx *sqlx.Tx) (Outcome, error) {
		added, err := insertClients(ctx, tx, p, clients)
		if err != nil {
			return Outcome{}, err
		}
		return finishBatch(ctx, tx, p, Clients, clients, added, readClients)
	})
}

// insertClients goes in the order of the ids, so that two batches never wait for each other in a circle.
func insertClients(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, clients []Client) (added []string, err error) {
	err = tx.SelectContext(ctx, &added, `
		INSERT INTO subscription.clients (partner_id, external_id, name, email, description, classifiers, created_at, modified_at)
		SELECT $1, external_id, name, email, description, classifiers, created_at, modified_at
		FROM unnest($2::text[], $3::text[], $4::text[], $5::text[], $6::jsonb[], $7::timestamptz[], $8::timestamptz[])
			WITH ORDINALITY AS given (external_id, name, email, description, classifiers, created_at, modified_at, place)
		ORDER BY external_id COLLATE "C", place
		ON CONFLICT (partner_id, external_id) DO NOTHING
		RETURNING external_id`,
		p.ID, externalIDs(clients),
		database.Texts(clients, func(c Client) string { return c.Name }),
		database.Texts(clients, func(c Client) string { return c.Email }),
		database.Texts(clients, func(c Client) string { return c.Description }),
		database.Texts(clients, func(c Client) string { return c.Classifiers.json() }),
		database.Times(clients, func(c Client) *time.Time { return c.CreatedAt }),
		database.Times(clients, func(c Client) *time.Time { return c.ModifiedAt }))
	return added, err
}

func readClients(ctx context.Context, q database.Querier, p *partner.Partner, ids []string) (map[string]Client, error) {
	return readByID[Client](ctx, q, p, selectClients+` AND external_id = ANY($2)`, ids)
}

// Client returns one client.
func (s *Service) Client(ctx context.Context, p *partner.Partner, externalID string) (Client, error) {
	return readClient(ctx, s.services.DB, p, externalID)
}

func readClient(ctx context.Context, q database.Querier, p *partner.Partner, externalID string) (client Client, err error) {
	err = q.GetContext(ctx, &client, selectClients+` AND external_id = $2`, p.ID, externalID)
	return client, database.OrMissing(err, Clients.Missing(externalID))
}

// EachClient visits the partner's clients.
func (s *Service) EachClient(ctx context.Context, p *partner.Partner, page Page, visit func(Client) error) error {
	return database.Each(ctx, s.services.DB, visit,
		selectClients+` AND external_id > $2 ORDER BY external_id LIMIT nullif($3, 0)`, p.ID, page.After, page.Limit)
}

// FindClients returns up to limit clients that have the text as their id or e-mail address.
func (s *Service) FindClients(ctx context.Context, p *partner.Partner, text string, limit int) (clients []Client, err error) {
	err = s.services.DB.SelectContext(ctx, &clients, selectClients+` AND (external_id = $2 OR lower(email) = lower($2)) LIMIT $3`, p.ID, text, limit)
	return clients, err
}
