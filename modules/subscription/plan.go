package subscription

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/modules/subscription/joda"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Plan is a price and a billing period, which its subscriptions have unless they give their own.
type Plan struct {
	Record
	Description string
	AmountMinor int64 `db:"amount"`
	Currency    money.Currency
	Period      joda.Period
	// State is Active or Inactive.
	State Status
}

func (p Plan) same(other Plan) bool {
	return p.Record.same(other.Record) && p.Description == other.Description && p.AmountMinor == other.AmountMinor &&
		p.Currency == other.Currency && p.Period.Equivalent(other.Period) && p.State == other.State
}

func (p Plan) checkOpen() *fault.Error {
	if p.State != Active {
		return fault.Field("planId", "the plan %s is inactive and takes no new subscription", fault.Quote(p.ExternalID))
	}
	return nil
}

const selectPlans = `
	SELECT external_id, name, description, amount, currency, period, state, classifiers, created_at, modified_at
	FROM subscription.plans WHERE partner_id = $1`

// AddPlans keeps all of the plans or none. One that is there already must be identical.
func (s *Service) AddPlans(ctx context.Context, p *partner.Partner, plans []Plan, dryRun bool) (Outcome, error) {
	return s.runBatch(ctx, p, dryRun, func(tx *sqlx.Tx) (Outcome, error) {
		added, err := insertPlans(ctx, tx, p, plans)
		if err != nil {
			return Outcome{}, err
		}
		return finishBatch(ctx, tx, p, Plans, plans, added, readPlans)
	})
}

func insertPlans(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, plans []Plan) (added []string, err error) {
	const columns = `external_id, name, description, amount, currency, period, state, classifiers, created_at, modified_at`
	err = tx.SelectContext(ctx, &added, `
		INSERT INTO subscription.plans (partner_id, `+columns+`)
		SELECT $1, `+columns+`
		FROM unnest($2::text[], $3::text[], $4::text[], $5::bigint[], $6::text[], $7::text[], $8::text[], $9::jsonb[],
		            $10::timestamptz[], $11::timestamptz[]) WITH ORDINALITY AS given (`+columns+`, place)
		ORDER BY external_id COLLATE "C", place
		ON CONFLICT DO NOTHING
		RETURNING external_id`,
		p.ID, externalIDs(plans),
		database.Texts(plans, func(p Plan) string { return p.Name }),
		database.Texts(plans, func(p Plan) string { return p.Description }),
		database.Integers(plans, func(p Plan) int64 { return p.AmountMinor }),
		database.Texts(plans, func(p Plan) money.Currency { return p.Currency }),
		database.Texts(plans, func(p Plan) string { return p.Period.String() }),
		database.Texts(plans, func(p Plan) Status { return p.State }),
		database.Texts(plans, func(p Plan) string { return p.Classifiers.json() }),
		database.Times(plans, func(p Plan) *time.Time { return p.CreatedAt }),
		database.Times(plans, func(p Plan) *time.Time { return p.ModifiedAt }))
	return added, err
}

func readPlans(ctx context.Context, q database.Querier, p *partner.Partner, ids []string) (map[string]Plan, error) {
	return readByID[Plan](ctx, q, p, selectPlans+` AND external_id = ANY($2)`, ids)
}

// Plan returns one plan.
func (s *Service) Plan(ctx context.Context, p *partner.Partner, externalID string) (plan Plan, err error) {
	err = s.services.DB.GetContext(ctx, &plan, selectPlans+` AND external_id = $2`, p.ID, externalID)
	return plan, database.OrMissing(err, Plans.Missing(externalID))
}

// EachPlan visits the partner's plans.
func (s *Service) EachPlan(ctx context.Context, p *partner.Partner, page Page, visit func(Plan) error) error {
	return database.Each(ctx, s.services.DB, visit,
		selectPlans+` AND external_id > $2 ORDER BY external_id LIMIT nullif($3, 0)`, p.ID, page.After, page.Limit)
}

// Currencies returns the currencies of the partner's plans, in order.
func (s *Service) Currencies(ctx context.Context, p *partner.Partner) (currencies []money.Currency, err error) {
	err = s.services.DB.SelectContext(ctx, &currencies, `
		SELECT DISTINCT currency FROM subscription.plans WHERE partner_id = $1 ORDER BY currency`, p.ID)
	return currencies, err
}
