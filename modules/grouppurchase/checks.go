package grouppurchase

import "potluck/platform/verify"

// Checks compare the purchases with their payments and with the ledger.
var Checks = []verify.Check{{
	Claim: "every committed group purchase's shares sum to its cost",
	Query: `
		SELECT p.partner_id, format('purchase %s costs %s minor units, but its shares sum to %s', p.id, p.cost_minor, sum(m.share_minor))
		FROM grouppurchase.purchases p JOIN grouppurchase.members m ON (m.partner_id, m.purchase_id) = (p.partner_id, p.id)
		WHERE p.status NOT IN ('GP_NOT_CLAIMED', 'GP_ACTIVE', 'GP_HAS_INVITEES', 'GP_CANCELED')
		GROUP BY p.partner_id, p.id HAVING sum(m.share_minor) <> p.cost_minor`,
}, {
	Claim: "every group purchase has captured what its status and its transactions say",
	Query: `
		SELECT p.partner_id, format('purchase %s is %s at a cost of %s minor units, but its payments keep %s and its transactions %s',
			p.id, p.status, p.cost_minor, paid.kept, listed.kept)
		FROM grouppurchase.purchases p,
		LATERAL (
			SELECT coalesce(sum(pay.captured - pay.refunded), 0) AS kept, coalesce(sum(pay.captured), 0) AS captured
			FROM grouppurchase.holds h JOIN payments.payments pay ON (pay.partner_id, pay.id) = (h.partner_id, h.payment_id)
			WHERE (h.partner_id, h.purchase_id) = (p.partner_id, p.id) AND h.state <> 'released'
		) paid,
		LATERAL (
			SELECT coalesce(sum(CASE action WHEN 'CAPTURE' THEN amount_minor WHEN 'REVERSE' THEN -amount_minor END), 0) AS kept
			FROM grouppurchase.transactions t WHERE (t.partner_id, t.purchase_id) = (p.partner_id, p.id)
		) listed
		WHERE paid.kept <> listed.kept OR CASE
			WHEN p.status IN ('GP_COLLECTED', 'GP_MERCHANT_PAID', 'GP_PAYOUT_FAILED') THEN paid.captured <> p.cost_minor
			WHEN p.status IN ('GP_MERCH_COMMIT', 'GP_FAILED', 'GP_REFUND_REQUESTED') THEN paid.kept > p.cost_minor
			ELSE paid.kept <> 0
		END`,
}, {
	Claim: "the group purchase accounts hold what the payments and payouts give",
	Query: `
		SELECT partner_id, format('%s holds %s %s minor units, but the payments and payouts give %s',
			name, coalesce(balance, 0), currency, coalesce(expected, 0))
		FROM (
			SELECT partner_id, name, currency, sum(amount) AS expected
			FROM (
				SELECT partner_id, '` + collectedAccount + `' AS name, currency, captured - refunded AS amount
				FROM payments.payments WHERE purpose = '` + SharePurpose + `'
				UNION ALL
				SELECT o.partner_id, side.name, p.currency, side.amount
				FROM grouppurchase.payouts o JOIN grouppurchase.purchases p ON (p.partner_id, p.id) = (o.partner_id, o.purchase_id),
				LATERAL (VALUES
					('` + collectedAccount + `', -o.amount_minor, o.state NOT IN ('dropped', 'recoverable')),
					('` + payableAccount + `', o.amount_minor, o.state IN ('due', 'sending', 'manual', 'refused')),
					('` + recoverableAccount + `', -o.amount_minor, o.state = 'recoverable')
				) side (name, amount, applies)
				WHERE side.applies
				UNION ALL
				SELECT h.partner_id, side.name, p.currency, side.amount
				FROM grouppurchase.holds h
				JOIN grouppurchase.purchases p ON (p.partner_id, p.id) = (h.partner_id, h.purchase_id)
				JOIN payments.payments pay ON (pay.partner_id, pay.id) = (h.partner_id, h.payment_id),
				LATERAL (VALUES ('` + collectedAccount + `', pay.refunded), ('` + recoverableAccount + `', -pay.refunded)) side (name, amount)
				WHERE h.state <> 'released' AND p.status IN ('GP_COLLECTED', 'GP_MERCHANT_PAID', 'GP_PAYOUT_FAILED')
			) parts GROUP BY partner_id, name, currency
		) totals
		FULL JOIN (
			SELECT partner_id, name, currency, balance FROM ledger.balances
			WHERE name IN ('` + collectedAccount + `', '` + payableAccount + `', '` + recoverableAccount + `')
		) accounts USING (partner_id, name, currency)
		WHERE coalesce(balance, 0) <> coalesce(expected, 0)`,
}}
