package donation

import "potluck/platform/verify"

// Checks compare the donations with the pages' totals, the ledger and the payments.
var Checks = []verify.Check{{
	Claim: "every fundraising page's totals equal its donations",
	Query: `
		SELECT partner_id, format('the totals of page %s are off by %s donations and %s %s minor units',
			page_id, sum(donations), sum(amount), currency)
		FROM (
			SELECT partner_id, page_id, currency, verified, donations, amount FROM donation.tallies
			UNION ALL
			SELECT partner_id, page_id, currency, verified, -1, -amount FROM donation.donations WHERE NOT voided
		) sides
		GROUP BY partner_id, page_id, currency, verified HAVING sum(donations) <> 0 OR sum(amount) <> 0`,
}, {
	Claim: "every fundraising page's and recipient's total is in the ledger",
	Query: `
		SELECT partner_id, format('account %s differs from its donations by %s %s minor units', name, sum(amount), currency)
		FROM (
			SELECT partner_id, name, currency, balance AS amount FROM ledger.balances WHERE name LIKE 'donation:%'
			UNION ALL
			SELECT partner_id, CASE WHEN verified THEN '` + pageAccountPrefix + `' ELSE '` + unverifiedPageAccountPrefix + `' END || page_id,
			       currency, amount
			FROM donation.tallies
			UNION ALL
			SELECT p.partner_id, a.name, p.currency, p.refunded - p.captured
			FROM payments.payments p JOIN ledger.accounts a ON (a.partner_id, a.id) = (p.partner_id, p.account_id)
			WHERE p.purpose = '` + PaymentPurpose + `'
			UNION ALL
			SELECT partner_id, CASE WHEN NOT verified THEN '` + unverifiedAccount + `' WHEN key = '' THEN '` + undesignatedAccount + `'
			                        ELSE '` + recipientAccountPrefix + `' || key END, currency, -amount
			FROM donation.shares
		) sides
		GROUP BY partner_id, name, currency HAVING sum(amount) <> 0`,
}, {
	Claim: "every payment on a donate page has its donation",
	Query: `
		SELECT p.partner_id, format('payment %s holds %s minor units, but its donation has %s', p.id, p.captured - p.refunded, coalesce(d.amount, 0))
		FROM payments.payments p
		LEFT JOIN donation.donations d ON (d.partner_id, d.payment_id) = (p.partner_id, p.id) AND NOT d.voided
		WHERE p.purpose = '` + PaymentPurpose + `' AND p.captured - p.refunded <> coalesce(d.amount, 0)`,
}}
