package grouppurchase

import (
	"context"
	"database/sql"
	"errors"

	"github.com/jmoiron/sqlx"

	"potluck/platform/partner"
	"potluck/platform/payments"
)

// Listener returns the module's side of members' payments.
func (s *Service) Listener() payments.Listener { return listener{s} }

type listener struct{ *Service }

func (listener) Lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, payment payments.Payment) error {
	_, err := tx.ExecContext(ctx, `
		SELECT FROM grouppurchase.purchases WHERE partner_id = $1 AND id = $2 FOR UPDATE`, p.ID, payment.Subject)
	return err
}

func (l listener) Changed(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, change payments.Change) error {
	payment := change.After
	var wanted bool
	err := tx.GetContext(ctx, &wanted, `
		SELECT EXISTS (
			SELECT FROM grouppurchase.holds WHERE partner_id = $1 AND purchase_id = $2 AND payment_id = $3 AND state <> 'released'
		)`, p.ID, payment.Subject, payment.ID)
	if err != nil {
		return err
	}
	if !wanted {
		return l.returnStray(ctx, tx, p, change)
	}
	u, err := l.begin(ctx, tx, p, payment.Subject)
	if err != nil {
		return err
	}
	if err := u.hear(ctx, first(u.Holds, func(h *Hold) bool { return h.PaymentID == payment.ID }), change); err != nil {
		return err
	}
	return u.finish(ctx)
}

// returnStray gives back money that a provider took although no share called for it.
func (s *Service) returnStray(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, change payments.Change) error {
	if change.After.Status != payments.Captured || change.Before.Status == payments.Captured {
		return nil
	}
	_, err := s.platform.Payments.RequestRefund(ctx, tx, p, change.After.ID, nil, "Captured without being asked for")
	return err
}

func (u *update) hear(ctx context.Context, hold *Hold, change payments.Change) error {
	payment, intent := change.After, change.Intent
	switch {
	case intent != nil && intent.Origin != payments.FromPotluck:
		return u.returned(ctx, hold, payment, intent.AmountMinor)
	case intent != nil && intent.Action == payments.Refund:
		return u.refundEnded(ctx, hold, *intent)
	case payment.Status == payments.Captured && change.Before.Status != payments.Captured:
		return u.captured(ctx, hold, change)
	case payment.Status == payments.Captured:
		return nil
	case !payment.Status.Open():
		return u.lost(ctx, hold)
	case intent != nil && intent.Action == payments.Renew:
		return u.renewalEnded(ctx, hold, payment, *intent)
	case hold.State == HoldCapturing && intent != nil && intent.Status == payments.IntentRefused:
		return u.release(ctx, hold)
	case payment.Status == payments.Authorized && hold.State == HoldOffered:
		hold.ExpiresAt = payment.ExpiresAt
		return u.accept(ctx, hold)
	}
	return nil
}

// lost drops a hold that was declined, given up or ran out. A member whose capture failed is told
// when the whole collection's outcome is known.
func (u *update) lost(ctx context.Context, hold *Hold) error {
	if member := u.Member(hold.MemberID); hold.State == HoldLive {
		u.publish("hold_lapsed", member)
		if !u.Frozen(u.Now) {
			u.tell(member, "lapsed")
		}
	}
	return u.setHold(ctx, hold, HoldReleased)
}

// Obstacle implements payments.Gate. A link may be opened long after it was made, so the merchant is asked again.
func (l listener) Obstacle(ctx context.Context, p *partner.Partner, payment payments.Payment) (string, error) {
	if err := l.askAvailability(ctx, p, payment.Subject); err != nil {
		return "", err
	}
	purchase, err := l.Get(ctx, p, payment.Subject)
	if err != nil || purchase.Inventory != InventoryUnavailable {
		return "", err
	}
	return "The merchant cannot supply this purchase. You have not been charged, and this link will work again if that changes.", nil
}

func (l listener) Destination(ctx context.Context, p *partner.Partner, payment payments.Payment) (string, error) {
	var token string
	err := l.platform.DB.GetContext(ctx, &token, `
		SELECT m.token FROM grouppurchase.holds h
		JOIN grouppurchase.members m ON (m.partner_id, m.purchase_id, m.id) = (h.partner_id, h.purchase_id, h.payer_id)
		WHERE h.partner_id = $1 AND h.purchase_id = $2 AND h.payment_id = $3`, p.ID, payment.Subject, payment.ID)
	if errors.Is(err, sql.ErrNoRows) {
		return "", ErrNoLink
	}
	return l.MemberURL(token) + "?payment=" + string(payment.Status), err
}
