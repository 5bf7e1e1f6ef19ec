package payments

import (
	"context"
	"encoding/hex"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// ErrNoPayout says that the provider cannot send money on, so the partner must be paid some other way.
var ErrNoPayout = fault.Coded(fault.Refused, "no_payout", "The payment provider cannot pay this partner out.")

// PayOut sends money that was collected through a provider on to the partner, once for each key.
// The caller stores the key first, calls this outside any transaction, and books the result
// against Clearing. Its errors are those of a Provider, or ErrNoPayout.
func (s *Service) PayOut(ctx context.Context, p *partner.Partner, provider string, key uuid.UUID, amount money.Amount) error {
	if provider == GiftCard {
		return nil // The partner was paid when it sold the card.
	}
	name, err := s.Resolve(p, provider)
	payer, able := s.providers[name].(PayoutProvider)
	if err != nil || !able {
		return ErrNoPayout
	}
	return payer.PayOut(ctx, Call{Partner: p, Key: hex.EncodeToString(key[:]), Amount: amount})
}
