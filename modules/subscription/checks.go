package subscription

import "potluck/platform/verify"

// Checks hold the module's totals against the ledger and against each other.
var Checks = []verify.Check{
	{
		Claim: "each plan's posted revenue equals its transfers, month by month",
		Query: `
			SELECT partner_id, format('the revenue for %s is recorded as %s, but its transfers come to %s',
			                          reference, coalesce(r.posted, 0), coalesce(t.posted, 0))
			FROM (SELECT partner_id, to_char(month, 'YYYY-MM ') || plan_id COLLATE "default" AS reference, posted FROM subscription.revenue) r
			FULL JOIN (
				SELECT a.partner_id, t.reference, sum(CASE WHEN t.credit_id = a.id THEN t.amount ELSE -t.amount END) AS posted
				FROM ledger.accounts a
				JOIN ledger.transfers t ON t.partner_id = a.partner_id AND (t.credit_id = a.id OR t.debit_id = a.id)
				WHERE a.name = '` + revenueAccount + `'
				GROUP BY a.partner_id, t.reference
			) t USING (partner_id, reference)
			WHERE coalesce(r.posted, 0) <> coalesce(t.posted, 0)`,
	},
	{
		Claim: "plans have billed what their subscriptions have",
		Query: `
			SELECT partner_id, format('in %s, plans have billed %s and subscriptions %s', currency, sum(by_plan), sum(by_subscription))
			FROM (
				SELECT r.partner_id, p.currency, r.billed AS by_plan, 0 AS by_subscription
				FROM subscription.revenue r
				JOIN subscription.plans p ON p.partner_id = r.partner_id AND p.external_id = r.plan_id
				UNION ALL
				SELECT partner_id, currency, 0, billed FROM subscription.subscriptions
			) billed
			GROUP BY partner_id, currency HAVING sum(by_plan) <> sum(by_subscription)`,
	},
	{
		Claim: "subscription refunds equal their ledger account",
		Query: `
			SELECT partner_id, format('in %s, refunds come to %s, but the ledger has %s', currency, sum(reported), sum(posted))
			FROM (
				SELECT partner_id, currency, amount::bigint AS reported, 0 AS posted FROM subscription.refunds WHERE NOT dropped
				UNION ALL
				SELECT partner_id, currency, 0, -balance FROM ledger.balances WHERE name = '` + refundsAccount + `'
			) refunded
			GROUP BY partner_id, currency HAVING sum(reported) <> sum(posted)`,
	},
	{
		Claim: "the totals of MRR movements equal the customers' own",
		Query: `
			SELECT partner_id, format('the %s total of %s for the %s of %s (%s) is off by %s, and by %s customers',
			                          currency, kind, grain, period, coalesce('plan ' || nullif(plan_id, ''), 'all plans'), sum(amount), sum(customers))
			FROM (
				SELECT partner_id, currency, grain, plan_id, period, kind, amount, customers FROM subscription.movements
				UNION ALL
				SELECT partner_id, currency, grain, segment, period, kind, -abs(change), -1
				FROM (` + wholeMovementsSQL("subscription.spans", "partner_id") + `) m
			) sides
			GROUP BY partner_id, currency, grain, plan_id, period, kind HAVING sum(amount) <> 0 OR sum(customers) <> 0`,
	},
}
