package giftcard

import "potluck/platform/verify"

// Checks compare the cards with the ledger.
var Checks = []verify.Check{{
	Claim: "every gift card account has its card",
	Query: `
		SELECT a.partner_id, format('account %s (%s) holds %s minor units, but no card opens it', a.id, a.name, a.balance)
		FROM ledger.accounts a
		LEFT JOIN giftcard.cards c ON c.partner_id = a.partner_id AND c.account_id = a.id AND a.name = 'giftcard:card:' || c.id
		WHERE a.name LIKE 'giftcard:card:%' AND c.id IS NULL`,
}, {
	Claim: "money moves on and off gift cards only by gift card transfers",
	Query: `
		SELECT t.partner_id, format('transfer %s is of kind %s, but touches %s cards', t.id, t.kind, num_nonnulls(debit.id, credit.id))
		FROM ledger.transfers t
		LEFT JOIN giftcard.cards debit ON debit.partner_id = t.partner_id AND debit.account_id = t.debit_id
		LEFT JOIN giftcard.cards credit ON credit.partner_id = t.partner_id AND credit.account_id = t.credit_id
		WHERE num_nonnulls(debit.id, credit.id) <> (t.kind LIKE 'giftcard.%')::int`,
}, {
	Claim: "gift cards have paid what the payments say",
	Query: `
		SELECT partner_id, format('the cards and the payments differ by %s %s minor units', sum(amount), currency)
		FROM (
			SELECT partner_id, currency, CASE kind WHEN 'giftcard.payment' THEN amount ELSE -amount END AS amount
			FROM ledger.transfers WHERE kind IN ('giftcard.payment', 'giftcard.payment_refund')
			UNION ALL
			SELECT partner_id, currency, gift_refunded - gift_taken FROM payments.payments WHERE gift_taken > 0
		) sides
		GROUP BY partner_id, currency HAVING sum(amount) <> 0`,
}}
