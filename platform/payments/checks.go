package payments

import "potluck/platform/verify"

// Checks compare the payments with the ledger.
var Checks = []verify.Check{{
	Claim: "every payment's capture and refunds are in the ledger",
	Query: `
		SELECT p.partner_id, format('payment %s has captured %s and refunded %s minor units, but the ledger has %s and %s',
			p.id, p.captured, p.refunded, coalesce(sum(t.amount), 0), coalesce(sum(r.refunded), 0))
		FROM payments.payments p
		CROSS JOIN LATERAL (VALUES (p.transfer_id), (p.gift_transfer_id)) part (id)
		LEFT JOIN ledger.transfers t ON (t.partner_id, t.id, t.credit_id) = (p.partner_id, part.id, p.account_id)
		LEFT JOIN ledger.refund_totals r ON (r.partner_id, r.transfer_id) = (p.partner_id, part.id)
		GROUP BY p.partner_id, p.id
		HAVING p.captured <> coalesce(sum(t.amount), 0) OR p.refunded <> coalesce(sum(r.refunded), 0)`,
}, {
	Claim: "no payment that has ended holds money on a gift card",
	Query: `
		SELECT p.partner_id, format('payment %s is %s, but its hold %s is open', p.id, p.status, h.id)
		FROM payments.payments p JOIN ledger.holds h ON (h.partner_id, h.id) = (p.partner_id, p.gift_hold_id)
		WHERE h.status = 'open' AND p.status NOT IN ('created', 'pending', 'authorized')`,
}, {
	Claim: "every open dispute is in the ledger",
	Query: `
		SELECT partner_id, format('%s differs from the open disputes by %s %s minor units', name, sum(amount), currency)
		FROM (
			SELECT partner_id, name, currency, balance AS amount FROM ledger.balances WHERE name LIKE '` + disputedAccountPrefix + `%'
			UNION ALL
			SELECT partner_id, '` + disputedAccountPrefix + `' || provider, currency, disputed FROM payments.payments WHERE disputed > 0
		) sides
		GROUP BY partner_id, name, currency HAVING sum(amount) <> 0`,
}}
