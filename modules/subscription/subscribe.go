package subscription

import (
	"cmp"
	"context"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/modules/subscription/joda"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Draft is a subscription as a partner reports it.
type Draft struct {
	Record
	Standing
	ClientID, PlanID string
	// AmountMinor and Period override the plan's, where they are set.
	AmountMinor *int64
	Period      *joda.Period
}

// Subscribe keeps all of the subscriptions or none, and returns them as they now stand. One that
// is there already must be identical to its first report.
func (s *Service) Subscribe(ctx context.Context, p *partner.Partner, drafts []Draft) ([]Subscription, error) {
	return idempotency.Once(ctx, s.services.Idempotency, p, func(tx *sqlx.Tx) ([]Subscription, error) {
		current, _, err := subscribe(ctx, tx, p, drafts)
		return current, err
	})
}

// AddSubscriptions is Subscribe for a caller that wants only the counts, or a dry run.
func (s *Service) AddSubscriptions(ctx context.Context, p *partner.Partner, drafts []Draft, dryRun bool) (Outcome, error) {
	return s.runBatch(ctx, p, dryRun, func(tx *sqlx.Tx) (Outcome, error) {
		_, added, err := subscribe(ctx, tx, p, drafts)
		return Outcome{Added: added, Unchanged: len(drafts) - added}, err
	})
}

// arrival is a subscription that is new to the database.
type arrival struct {
	history
	index    int
	timeline timeline
	bills    billing
}

func subscribe(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, drafts []Draft) (current []Subscription, added int, err error) {
	known, err := lockReferences(ctx, tx, p, drafts)
	if err != nil {
		return nil, 0, err
	}
	var arrivals []*arrival
	now, revenue := p.Now(), tally{}
	for i, draft := range drafts {
		h, isNew, refusal := known.admit(draft)
		if refusal != nil {
			return nil, 0, &ItemError{i, refusal}
		}
		t := h.replay()
		current = append(current, t.Subscription)
		if isNew {
			arrivals = append(arrivals, &arrival{h, i, t, revenue.count(t, dawn, now)})
		}
	}
	return current, len(arrivals), storeArrivals(ctx, tx, p, arrivals, revenue)
}

// references are the records that a batch names, by external id.
type references struct {
	clientKeys map[string]int64
	plans      map[string]Plan
	histories  map[string]history
}

func lockReferences(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, drafts []Draft) (r references, err error) {
	r.clientKeys = map[string]int64{}
	err = database.Each(ctx, tx, func(row keyed) error {
		r.clientKeys[row.ExternalID] = row.ID
		return nil
	}, `
		SELECT id, external_id FROM subscription.clients
		WHERE partner_id = $1 AND external_id = ANY($2)
		ORDER BY external_id FOR NO KEY UPDATE`,
		p.ID, database.Texts(drafts, func(d Draft) string { return d.ClientID }))
	if err != nil {
		return r, err
	}
	if r.plans, err = readPlans(ctx, tx, p, database.Texts(drafts, func(d Draft) string { return d.PlanID })); err != nil {
		return r, err
	}
	r.histories, err = readByID[history](ctx, tx, p, selectHistories+` AND s.external_id = ANY($2)`,
		database.Texts(drafts, func(d Draft) string { return d.ExternalID }))
	return r, err
}

type keyed struct {
	ID         int64
	ExternalID string
}

// admit returns the history that a draft repeats or begins.
func (r references) admit(draft Draft) (h history, isNew bool, refusal *fault.Error) {
	clientKey, hasClient := r.clientKeys[draft.ClientID]
	plan, hasPlan := r.plans[draft.PlanID]
	switch {
	case !hasClient:
		return h, false, Clients.unknown("clientId", draft.ClientID)
	case !hasPlan:
		return h, false, Plans.unknown("planId", draft.PlanID)
	}
	h = history{Subscription: draft.on(plan), ClientKey: clientKey}
	if earlier, repeated := r.histories[draft.ExternalID]; repeated {
		if !earlier.same(h.Subscription) {
			refusal = Subscriptions.taken("externalId", draft.ExternalID)
		}
		return earlier, false, refusal
	}
	r.histories[draft.ExternalID] = h
	return h, true, cmp.Or(draft.check(), plan.checkOpen())
}

func (d Draft) on(plan Plan) Subscription {
	return Subscription{
		Record: d.Record, ClientID: d.ClientID, Currency: plan.Currency, Standing: d.Standing,
		Terms: Terms{d.PlanID, *cmp.Or(d.AmountMinor, &plan.AmountMinor), *cmp.Or(d.Period, &plan.Period)},
	}
}

func (s Standing) check() *fault.Error {
	switch {
	case s.Status == Active && s.ActivatedAt == nil:
		return fault.Field("extActivationDate", "is required when the status is %s", s.Status)
	case s.EndedAt == nil && slices.Contains([]Status{Expired, Failed, Cancelled}, s.Status):
		return fault.Field("extEndDate", "is required when the status is %s", s.Status)
	case s.EndedAt != nil && s.ActivatedAt != nil && s.EndedAt.Before(*s.ActivatedAt):
		return fault.Field("extEndDate", "is before extActivationDate")
	}
	return nil
}

func storeArrivals(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, arrivals []*arrival, revenue tally) error {
	if len(arrivals) == 0 {
		return nil
	}
	keys, err := insertSubscriptions(ctx, tx, p, arrivals)
	if err != nil {
		return err
	}
	var spans []span
	for _, a := range arrivals {
		// The same client's lock would have shown a rival earlier, so this one names another client.
		if a.Key = keys[a.ExternalID]; a.Key == 0 {
			return &ItemError{a.index, Subscriptions.taken("externalId", a.ExternalID)}
		}
		spans = append(spans, a.spans(a.timeline)...)
	}
	ids := database.Texts(arrivals, func(a *arrival) string { return a.ExternalID })
	if err := announceAdded(ctx, tx, p, Subscriptions, ids); err != nil {
		return err
	}
	if err := replaceSpans(ctx, tx, p, history{}, spans); err != nil {
		return err
	}
	return revenue.store(ctx, tx, p)
}

func insertSubscriptions(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, arrivals []*arrival) (map[string]int64, error) {
	const columns = `external_id, client_id, plan_id, amount, currency, period, status, name, classifiers, billed,
		activated_at, ended_at, canceled_at, created_at, modified_at, next_bill_at`
	keys := make(map[string]int64, len(arrivals))
	return keys, database.Each(ctx, tx, func(row keyed) error {
		keys[row.ExternalID] = row.ID
		return nil
	}, `
		INSERT INTO subscription.subscriptions (partner_id, current_status, current_plan_id, `+columns+`)
		SELECT $1, status, plan_id, `+columns+`
		FROM unnest($2::text[], $3::bigint[], $4::text[], $5::bigint[], $6::text[], $7::text[], $8::text[], $9::text[],
		            $10::jsonb[], $11::numeric[], $12::timestamptz[], $13::timestamptz[], $14::timestamptz[],
		            $15::timestamptz[], $16::timestamptz[], $17::timestamptz[]) AS given (`+columns+`)
		ORDER BY external_id COLLATE "C"
		ON CONFLICT (partner_id, external_id) DO NOTHING
		RETURNING id, external_id`,
		p.ID,
		database.Texts(arrivals, func(a *arrival) string { return a.ExternalID }),
		database.Integers(arrivals, func(a *arrival) int64 { return a.ClientKey }),
		database.Texts(arrivals, func(a *arrival) string { return a.PlanID }),
		database.Integers(arrivals, func(a *arrival) int64 { return a.AmountMinor }),
		database.Texts(arrivals, func(a *arrival) money.Currency { return a.Currency }),
		database.Texts(arrivals, func(a *arrival) string { return a.Period.String() }),
		database.Texts(arrivals, func(a *arrival) Status { return a.Status }),
		database.Texts(arrivals, func(a *arrival) string { return a.Name }),
		database.Texts(arrivals, func(a *arrival) string { return a.Classifiers.json() }),
		database.Texts(arrivals, func(a *arrival) string { return a.bills.total.String() }),
		database.Times(arrivals, func(a *arrival) *time.Time { return a.ActivatedAt }),
		database.Times(arrivals, func(a *arrival) *time.Time { return a.EndedAt }),
		database.Times(arrivals, func(a *arrival) *time.Time { return a.CanceledAt }),
		database.Times(arrivals, func(a *arrival) *time.Time { return a.CreatedAt }),
		database.Times(arrivals, func(a *arrival) *time.Time { return a.ModifiedAt }),
		database.Times(arrivals, func(a *arrival) *time.Time { return a.bills.next }))
}
