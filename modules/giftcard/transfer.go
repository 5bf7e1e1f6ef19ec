package giftcard

import (
	"context"
	"encoding/hex"
	"errors"
	"slices"
	"strings"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Transfer is money that moved on or off a card.
type Transfer struct {
	ledger.Transfer
	Card Identity
	// Book is the other side.
	Book          Book
	RefundedMinor int64
}

// Type says what the transfer did.
func (t Transfer) Type() Type { return Type(strings.TrimPrefix(t.Kind, kindPrefix)) }

// Credits reports whether the money went onto the card.
func (t Transfer) Credits() bool { return t.To == t.Card.AccountID }

// Change is the amount with the sign that it had for the card.
func (t Transfer) Change() money.Amount {
	if t.Credits() {
		return t.Amount
	}
	return t.Amount.Currency.Minor(-t.Amount.Minor)
}

// Refundable is what may still be refunded, which is nothing unless the transfer is a redemption.
func (t Transfer) Refundable() money.Amount {
	if t.Type() != TypeRedemption {
		return t.Amount.Currency.Minor(0)
	}
	return t.Amount.Currency.Minor(t.Amount.Minor - t.RefundedMinor)
}

// Reference writes the id of a transfer or an authorization as partners know it.
func Reference(id uuid.UUID) string { return strings.ToUpper(hex.EncodeToString(id[:])) }

const selectTransfers = `
	SELECT ` + ledger.TransferColumns + `, split_part(other.name, ':', 2) AS book, coalesce(r.refunded, 0) AS refunded_minor
	FROM ledger.transfers t
	JOIN ledger.accounts other ON other.partner_id = t.partner_id AND other.id IN (t.debit_id, t.credit_id) AND NOT other.guarded
	LEFT JOIN ledger.refund_totals r ON r.partner_id = t.partner_id AND r.transfer_id = t.id
	WHERE t.partner_id = $1`

// GetTransfer reads a transfer of one of the partner's cards.
func (s *Service) GetTransfer(ctx context.Context, p *partner.Partner, id uuid.UUID) (transfer Transfer, err error) {
	if err := s.DB.GetContext(ctx, &transfer, selectTransfers+` AND t.id = $2`, p.ID, id); err != nil {
		return Transfer{}, database.OrMissing(err, ledger.ErrNoTransfer)
	}
	card, err := s.cardBetween(ctx, s.DB, p, transfer.From, transfer.To)
	if errors.Is(err, ErrNoCard) {
		return Transfer{}, ledger.ErrNoTransfer
	}
	transfer.Card = card.Identity
	return transfer, err
}

// EachTransfer visits a card's transfers, oldest first.
func (s *Service) EachTransfer(ctx context.Context, p *partner.Partner, card Identity, visit func(Transfer) error) error {
	return database.Each(ctx, s.DB, func(transfer Transfer) error {
		transfer.Card = card
		return visit(transfer)
	}, selectTransfers+` AND (t.debit_id = $2 OR t.credit_id = $2) ORDER BY t.posted_at, t.id`, p.ID, card.AccountID)
}

// LatestTransfers returns up to limit of a card's last transfers, oldest first.
func (s *Service) LatestTransfers(ctx context.Context, p *partner.Partner, card Identity, limit int) (transfers []Transfer, err error) {
	err = s.DB.SelectContext(ctx, &transfers, selectTransfers+` AND t.id IN (
			(SELECT id FROM ledger.transfers WHERE partner_id = $1 AND debit_id = $2 ORDER BY posted_at DESC, id DESC LIMIT $3) UNION ALL
			(SELECT id FROM ledger.transfers WHERE partner_id = $1 AND credit_id = $2 ORDER BY posted_at DESC, id DESC LIMIT $3)
		) ORDER BY t.posted_at DESC, t.id DESC LIMIT $3`, p.ID, card.AccountID, limit)
	slices.Reverse(transfers)
	for i := range transfers {
		transfers[i].Card = card
	}
	return transfers, err
}
