package subscription

import (
	"context"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// span is a stretch as the figures see it: the days at whose close it was running.
type span struct {
	clientKey, subscriptionKey, mrr int64
	startsOn                        time.Time
	endsOn                          *time.Time
	currency                        money.Currency
	planID                          string
}

func (h history) spans(line timeline) (spans []span) {
	for _, s := range line.stretches {
		days := span{h.ClientKey, h.Key, s.MRR(), Day.start(s.from), nil, h.Currency, s.PlanID}
		if s.until != nil {
			days.endsOn = new(Day.start(*s.until))
		}
		if days.mrr > 0 && !sameTime(&days.startsOn, days.endsOn) {
			spans = append(spans, days)
		}
	}
	return spans
}

// replaceSpans puts spans in place of those of one subscription, or of none if it is the zero
// history. The clients concerned must be locked.
func replaceSpans(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, replaced history, spans []span) error {
	clients := database.Integers(spans, func(s span) int64 { return s.clientKey })
	concerned := append(slices.Clone(clients), replaced.ClientKey)
	slices.Sort(concerned)
	_, err := tx.ExecContext(ctx, replaceSpansSQL,
		p.ID, slices.Compact(concerned), replaced.ClientKey, replaced.Key, clients,
		database.Integers(spans, func(s span) int64 { return s.subscriptionKey }),
		database.Integers(spans, func(s span) int64 { return s.mrr }),
		database.Times(spans, func(s span) *time.Time { return &s.startsOn }),
		database.Times(spans, func(s span) *time.Time { return s.endsOn }),
		database.Texts(spans, func(s span) money.Currency { return s.currency }),
		database.Texts(spans, func(s span) string { return s.planID }))
	return err
}

// Every part of the statement sees the spans as they were. The totals lose the clients' movements
// by those spans (sign -1), and gain their movements by the spans that are left or new (sign 1).
var replaceSpansSQL = `
	WITH fresh (client_id, subscription_id, mrr, starts_on, ends_on, currency, plan_id) AS (
		SELECT * FROM unnest($5::bigint[], $6::bigint[], $7::bigint[], $8::date[], $9::date[], $10::text[], $11::text[])
	), removed AS (
		DELETE FROM subscription.spans
		WHERE partner_id = $1 AND client_id = $3 AND subscription_id = $4 AND starts_on <> ALL($8::date[])
	), added AS (
		INSERT INTO subscription.spans (partner_id, client_id, subscription_id, mrr, starts_on, ends_on, currency, plan_id)
		SELECT $1, * FROM fresh
		ON CONFLICT (partner_id, client_id, subscription_id, starts_on)
		DO UPDATE SET mrr = excluded.mrr, ends_on = excluded.ends_on, plan_id = excluded.plan_id
	), versions AS (
		SELECT sign, currency, client_id, starts_on, ends_on, mrr, plan_id
		FROM subscription.spans, (VALUES (-1), (1)) AS version (sign)
		WHERE partner_id = $1 AND client_id = ANY($2::bigint[]) AND (sign = -1 OR subscription_id <> $4)
		UNION ALL
		SELECT 1, currency, client_id, starts_on, ends_on, mrr, plan_id FROM fresh
	)
	INSERT INTO subscription.movements AS total (partner_id, currency, grain, plan_id, period, kind, amount, customers)
	SELECT $1, currency, grain, segment, period, kind, sum(sign * abs(change)), sum(sign)
	FROM (` + wholeMovementsSQL("versions", "sign") + `) m
	GROUP BY currency, grain, segment, period, kind
	HAVING sum(sign * abs(change)) <> 0 OR sum(sign) <> 0
	ORDER BY currency, grain, segment, period, kind
	ON CONFLICT (partner_id, currency, grain, plan_id, period, kind)
	DO UPDATE SET amount = total.amount + excluded.amount, customers = total.customers + excluded.customers`
