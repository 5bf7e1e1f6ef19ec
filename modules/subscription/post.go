package subscription

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// The module's pooling accounts. What customers have paid, net, is the negative of their account.
const (
	customersAccount = Name + ":customers"
	revenueAccount   = Name + ":revenue"
	refundsAccount   = Name + ":refunds"
)

// flow is a way that money goes, with the kinds of transfer that record it and take it back.
type flow struct{ from, to, kind, correctionKind string }

var (
	billingFlow = flow{customersAccount, revenueAccount, Name + ".billing", Name + ".billing_correction"}
	refundFlow  = flow{refundsAccount, customersAccount, Name + ".refund", Name + ".refund_correction"}
)

// posting is an amount to send along a flow. A negative one is a correction.
type posting struct {
	minor int64
	note  ledger.Note
}

func (s *Service) post(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, currency money.Currency, f flow, postings ...posting) error {
	if len(postings) == 0 {
		return nil
	}
	from, err := s.services.Ledger.Pool(ctx, tx, p, f.from, currency)
	if err != nil {
		return err
	}
	to, err := s.services.Ledger.Pool(ctx, tx, p, f.to, currency)
	if err != nil {
		return err
	}
	moves := make([]ledger.Operation, len(postings))
	for i, entry := range postings {
		move := ledger.Move{From: from, To: to, Amount: currency.Minor(entry.minor), Note: entry.note}
		move.Kind = f.kind
		if entry.minor < 0 {
			move.From, move.To, move.Amount.Minor, move.Kind = to, from, -entry.minor, f.correctionKind
		}
		moves[i] = move
	}
	_, err = s.services.Ledger.Post(ctx, tx, p, moves...)
	return err
}
