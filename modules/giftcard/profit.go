package giftcard

import (
	"context"
	"time"

	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Flow is how the money on the cards of one type and currency changed over a period.
// Opening, plus the next four, less the four after, is closing.
type Flow struct {
	AccountType  string
	Currency     money.Currency
	OpeningMinor int64

	// SoldMinor and GivenMinor are issues and top-ups that were paid for, and that were not.
	SoldMinor     int64
	GivenMinor    int64
	ImportedMinor int64
	RefundedMinor int64

	RedeemedMinor  int64
	LapsedMinor    int64
	WithdrawnMinor int64
	VoidedMinor    int64

	ClosingMinor int64
}

// IncomeMinor is what stopped being owed to cardholders and became the partner's own.
func (f Flow) IncomeMinor() int64 { return f.RedeemedMinor - f.RefundedMinor + f.LapsedMinor }

// ProfitAndLoss adds up, from the ledger's transfers, what happened from one instant to another, both included.
func (s *Service) ProfitAndLoss(ctx context.Context, p *partner.Partner, from, to time.Time) (rows []Flow, err error) {
	if from.After(to) {
		return nil, fault.Field("from", "is after to")
	}
	err = s.DB.SelectContext(ctx, &rows, `
		WITH lines AS (
			SELECT m.account_type, m.currency, sum(m.change) AS total, CASE
				WHEN m.posted_at < $2 THEN 'opening'
				WHEN other.name = 'giftcard:redemptions' THEN CASE WHEN m.change < 0 THEN 'redeemed' ELSE 'refunded' END
				WHEN m.kind IN ('giftcard.issue', 'giftcard.top_up')
					THEN CASE WHEN other.name = 'giftcard:unpaid' THEN 'given' ELSE 'sold' END
				ELSE m.kind
			END AS line
			FROM (`+cardMovements+` AND t.posted_at <= $3) m
			JOIN ledger.accounts other ON other.partner_id = $1 AND other.id = m.other_id
			GROUP BY m.account_type, m.currency, line
		)
		SELECT account_type, currency, sum(total) AS closing_minor,
		       coalesce(sum(total) FILTER (WHERE line = 'opening'), 0) AS opening_minor,
		       coalesce(sum(total) FILTER (WHERE line = 'sold'), 0) AS sold_minor,
		       coalesce(sum(total) FILTER (WHERE line = 'given'), 0) AS given_minor,
		       coalesce(sum(total) FILTER (WHERE line = 'giftcard.import'), 0) AS imported_minor,
		       coalesce(sum(total) FILTER (WHERE line = 'refunded'), 0) AS refunded_minor,
		       coalesce(-sum(total) FILTER (WHERE line = 'redeemed'), 0) AS redeemed_minor,
		       coalesce(-sum(total) FILTER (WHERE line = 'giftcard.expiry'), 0) AS lapsed_minor,
		       coalesce(-sum(total) FILTER (WHERE line = 'giftcard.withdrawal'), 0) AS withdrawn_minor,
		       coalesce(-sum(total) FILTER (WHERE line = 'giftcard.void'), 0) AS voided_minor
		FROM lines
		GROUP BY currency, account_type
		ORDER BY currency, account_type`, p.ID, from, to)
	return rows, err
}
