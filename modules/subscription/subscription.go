package subscription

import (
	"context"
	"math/big"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/modules/subscription/joda"
	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Status is where a subscription stands. Only an active one has MRR and is billed.
type Status string

// The statuses. Deleted drops a subscription from every figure, past ones too.
const (
	Active    Status = "ACTIVE"
	Expired   Status = "EXPIRED"
	Failed    Status = "FAILED"
	Cancelled Status = "CANCELLED"
	Inactive  Status = "INACTIVE"
	Deleted   Status = "DELETED"
)

// Statuses lists every status.
var Statuses = []Status{Active, Expired, Failed, Cancelled, Inactive, Deleted}

// Terms are what a subscription is billed, how often, and under which plan.
type Terms struct {
	PlanID      string
	AmountMinor int64 `db:"amount"`
	Period      joda.Period
}

// MRR is the amount over the period in months, in minor units and rounded half up.
func (t Terms) MRR() int64 {
	perMillisecond := big.NewRat(t.AmountMinor, t.Period.Milliseconds())
	return roundHalfUp(perMillisecond.Mul(perMillisecond, big.NewRat(joda.MonthMilliseconds, 1))).Int64()
}

// Standing is a subscription's status with the dates that go with it.
type Standing struct {
	Status      Status
	ActivatedAt *time.Time
	EndedAt     *time.Time
	CanceledAt  *time.Time
}

// Subscription is a client's subscription to a plan.
type Subscription struct {
	Record
	ClientID string
	Currency money.Currency
	Terms
	Standing
}

func (s Subscription) same(other Subscription) bool {
	return s.Record.same(other.Record) && s.ClientID == other.ClientID && s.PlanID == other.PlanID &&
		s.AmountMinor == other.AmountMinor && s.Period.Equivalent(other.Period) && s.Status == other.Status &&
		sameTime(s.ActivatedAt, other.ActivatedAt) && sameTime(s.EndedAt, other.EndedAt) && sameTime(s.CanceledAt, other.CanceledAt)
}

// history is a subscription as first reported, with its changes in the order of their arrival.
type history struct {
	Subscription
	Key        int64
	ClientKey  int64
	Changes    database.JSON[[]Change]
	NextBillAt *time.Time
}

const selectHistories = `
	SELECT s.id AS key, s.client_id AS client_key, s.external_id, s.name, s.classifiers, s.created_at, s.modified_at,
	       s.currency, s.plan_id, s.amount, s.period, s.status, s.activated_at, s.ended_at, s.canceled_at, s.next_bill_at,
	       (SELECT external_id FROM subscription.clients WHERE partner_id = s.partner_id AND id = s.client_id) AS client_id,
	       (SELECT json_agg(c ORDER BY position) FROM subscription.changes c
	        WHERE partner_id = s.partner_id AND subscription_id = s.id) AS changes
	FROM subscription.subscriptions s
	WHERE s.partner_id = $1`

func readHistory(ctx context.Context, q database.Querier, p *partner.Partner, externalID string) (h history, err error) {
	err = q.GetContext(ctx, &h, selectHistories+` AND s.external_id = $2`, p.ID, externalID)
	return h, database.OrMissing(err, Subscriptions.Missing(externalID))
}

// lockHistory locks a subscription and its client. It reads in a statement of its own, so that it
// sees the changes of whoever held the locks before.
func lockHistory(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, externalID string) (history, error) {
	var key int64
	err := tx.GetContext(ctx, &key, `
		SELECT id FROM subscription.subscriptions
		WHERE partner_id = $1 AND external_id = $2 AND client_id = (
			SELECT id FROM subscription.clients
			WHERE partner_id = $1 AND id = (SELECT client_id FROM subscription.subscriptions WHERE partner_id = $1 AND external_id = $2)
			FOR NO KEY UPDATE)
		FOR NO KEY UPDATE`, p.ID, externalID)
	if err != nil {
		return history{}, database.OrMissing(err, Subscriptions.Missing(externalID))
	}
	return readHistory(ctx, tx, p, externalID)
}

// Subscription returns a subscription as all of its changes leave it.
func (s *Service) Subscription(ctx context.Context, p *partner.Partner, externalID string) (Subscription, error) {
	h, err := readHistory(ctx, s.services.DB, p, externalID)
	if err != nil {
		return Subscription{}, err
	}
	return h.replay().Subscription, nil
}

// Filter narrows a list of subscriptions. An empty field matches all.
type Filter struct {
	ClientID, PlanID string
	Status           Status
}

// EachSubscription visits the partner's subscriptions, as all of their changes leave them.
func (s *Service) EachSubscription(ctx context.Context, p *partner.Partner, filter Filter, page Page, visit func(Subscription) error) error {
	return s.report(ctx, func(tx *sqlx.Tx) error {
		return database.Each(ctx, tx, func(h history) error { return visit(h.replay().Subscription) }, selectHistories+`
			AND s.external_id > $2
			AND ($4 = '' OR s.client_id = (SELECT id FROM subscription.clients WHERE partner_id = $1 AND external_id = $4))
			AND ($5 = '' OR s.current_plan_id = $5)
			AND ($6 = '' OR s.current_status = $6)
			ORDER BY s.external_id LIMIT nullif($3, 0)`,
			p.ID, page.After, page.Limit, filter.ClientID, filter.PlanID, filter.Status)
	})
}
