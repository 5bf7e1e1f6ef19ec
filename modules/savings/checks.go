package savings

import "potluck/platform/verify"

// Checks compare the goals with their payments and the ledger.
var Checks = []verify.Check{{
	Claim: "every savings goal holds its contributions, less refunds and payouts",
	Query: `
		SELECT g.partner_id, format('goal %s holds %s minor units and has paid out %s, but its payments give %s',
			g.id, b.balance, g.paid_out, coalesce(paid.total, 0))
		FROM savings.goals g
		JOIN ledger.balances b USING (partner_id, account_id)
		LEFT JOIN (
			SELECT partner_id, account_id, sum(captured - refunded) AS total FROM payments.payments
			WHERE purpose = 'savings.contribution' GROUP BY partner_id, account_id
		) paid USING (partner_id, account_id)
		WHERE b.balance + g.paid_out <> coalesce(paid.total, 0)`,
}, {
	Claim: "every contribution agrees with its payment",
	Query: `
		SELECT c.partner_id, format('contribution %s is %s for %s minor units with %s refunded, which its payment does not bear out',
			c.id, c.status, c.amount, c.refunded)
		FROM savings.contributions c
		LEFT JOIN savings.goals g ON (g.partner_id, g.id) = (c.partner_id, c.goal_id)
		LEFT JOIN payments.payments p ON (p.partner_id, p.id, p.account_id) = (c.partner_id, c.payment_id, g.account_id)
		WHERE (p.captured, p.refunded) IS DISTINCT FROM (CASE WHEN c.status = 'Settled' THEN c.amount ELSE 0 END, c.refunded)`,
}}
