package giftcard

import (
	"context"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/ledger"
	"potluck/platform/partner"
	"potluck/platform/storedvalue"
)

const giftYears = 5

// giftWindow is for cards whose dates nobody chose.
func giftWindow(p *partner.Partner) ledger.Window {
	now := p.Now().In(partner.TimeZone.Of(p))
	return ledger.Window{From: &now, Until: new(now.AddDate(giftYears, 0, 0))}
}

// IssueGift implements storedvalue.Issuer. The money has been collected already, so the partner's
// limits on new cards do not apply.
func (s *Service) IssueGift(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, gift storedvalue.Gift) (uuid.UUID, error) {
	issued, err := s.issue(ctx, tx, p, Draft{
		Terms: Terms{
			Window: giftWindow(p), Amount: gift.Amount, AccountType: AccountTypes.Of(p)[0], Note: Note{MerchantReference: gift.Reference},
		},
		Delivery: &Delivery{gift.Email, Greeting{gift.RecipientName, gift.SenderName, gift.Message}},
	}, gift.Source)
	return issued.ID, err
}
