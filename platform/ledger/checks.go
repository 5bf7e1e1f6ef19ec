package ledger

import "potluck/platform/verify"

// Checks recompute from the transfers and holds everything that the ledger stores beside them.
var Checks = []verify.Check{{
	Claim: "every currency sums to zero",
	Query: `
		SELECT partner_id, format('the %s accounts sum to %s minor units', currency, sum(balance))
		FROM ledger.balances GROUP BY partner_id, currency HAVING sum(balance) <> 0`,
}, {
	Claim: "every balance equals its transfers",
	Query: `
		SELECT partner_id, format('account %s (%s) holds %s %s minor units, but its transfers give %s',
			account_id, name, balance, currency, coalesce(total, 0))
		FROM ledger.balances
		LEFT JOIN (
			SELECT partner_id, account_id, sum(change) AS total
			FROM ledger.transfers, LATERAL (VALUES (debit_id, -amount), (credit_id, amount)) AS side (account_id, change)
			GROUP BY partner_id, account_id
		) posted USING (partner_id, account_id)
		WHERE balance <> coalesce(total, 0)`,
}, {
	Claim: "every transfer joins two accounts of its own partner and currency",
	Query: `
		SELECT t.partner_id, format('transfer %s does not join two %s accounts', t.id, t.currency)
		FROM ledger.transfers t
		LEFT JOIN ledger.accounts debit ON (debit.partner_id, debit.id, debit.currency) = (t.partner_id, t.debit_id, t.currency)
		LEFT JOIN ledger.accounts credit ON (credit.partner_id, credit.id, credit.currency) = (t.partner_id, t.credit_id, t.currency)
		WHERE debit.id IS NULL OR credit.id IS NULL`,
}, {
	Claim: "refunds stay within their transfers",
	Query: `
		SELECT partner_id, format('transfer %s of %s minor units has refunds of %s, recorded as %s',
			transfer_id, parent.amount, coalesce(total, 0), coalesce(refunded, 0))
		FROM (
			SELECT partner_id, parent_id AS transfer_id, sum(amount) AS total
			FROM ledger.transfers WHERE parent_id IS NOT NULL GROUP BY partner_id, parent_id
		) refunds
		FULL JOIN ledger.refund_totals USING (partner_id, transfer_id)
		LEFT JOIN (SELECT partner_id, id AS transfer_id, amount FROM ledger.transfers) parent USING (partner_id, transfer_id)
		WHERE total IS DISTINCT FROM refunded OR cap IS DISTINCT FROM parent.amount OR total > parent.amount`,
}, {
	Claim: "every held amount equals its open holds",
	Query: `
		SELECT partner_id, format('account %s (%s) has %s minor units held, but its open holds are %s', id, name, held, coalesce(total, 0))
		FROM ledger.accounts
		LEFT JOIN (
			SELECT partner_id, debit_id AS id, sum(amount) AS total
			FROM ledger.holds WHERE status = 'open' GROUP BY partner_id, debit_id
		) open USING (partner_id, id)
		WHERE held <> coalesce(total, 0)`,
}, {
	Claim: "captures stay within their holds",
	Query: `
		SELECT h.partner_id, format('hold %s is posted, but transfer %s does not fit it', h.id, h.transfer_id)
		FROM ledger.holds h
		LEFT JOIN ledger.transfers t
			ON (t.partner_id, t.id, t.debit_id, t.credit_id) = (h.partner_id, h.transfer_id, h.debit_id, h.credit_id)
			AND t.amount <= h.amount
		WHERE h.status = 'posted' AND t.id IS NULL`,
}}
