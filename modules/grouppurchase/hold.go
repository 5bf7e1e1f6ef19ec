package grouppurchase

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/payments"
)

// SharePurpose is the purpose of members' payments.
const SharePurpose = Name + ".share"

// The module ends a link itself as soon as it is no longer wanted.
const linkLifetime = 2 * mostDaysAhead * 24 * time.Hour

// HoldState is how far a payment towards a share has come.
type HoldState string

// A hold is offered as a link, and is live once the payer approves it. Any state before
// HoldCaptured can end in HoldReleased.
const (
	HoldOffered   HoldState = "offered"
	HoldLive      HoldState = "live"
	HoldCapturing HoldState = "capturing"
	HoldCaptured  HoldState = "captured"
	HoldRefunding HoldState = "refunding"
	HoldRefunded  HoldState = "refunded"
	HoldReleased  HoldState = "released"
)

// Hold is one payment towards one member's share.
type Hold struct {
	PaymentID    uuid.UUID
	PaymentToken string
	MemberID     int64
	// PayerID is the member, or the organizer in the member's place.
	PayerID int64
	// Stake becomes the member's when the hold goes live.
	Stake
	AmountMinor int64
	State       HoldState
	ExpiresAt   time.Time
	// Lapsing says that the member has been asked to replace the hold.
	Lapsing bool
}

// stands reports whether the hold answers for its member's share. A member has at most one such.
func (h *Hold) stands() bool { return h.State != HoldOffered && h.State != HoldReleased }

// offer opens a link with which payer can approve a hold for the member's stake.
func (u *update) offer(ctx context.Context, member, payer *Member, stake Stake) (*Hold, error) {
	account, err := u.account(ctx, collectedAccount)
	if err != nil {
		return nil, err
	}
	payment, err := u.platform.Payments.Start(ctx, u.tx, u.partner, payments.Draft{
		Purpose: SharePurpose, Subject: u.ID.String(), Description: u.Name, Account: account, HoldOnly: true, GiftCards: true,
		Amount: u.Currency.Minor(u.toHold(member, stake)), ExpiresAt: u.Now.Add(linkLifetime),
	})
	if err != nil {
		return nil, err
	}
	hold := &Hold{
		PaymentID: payment.ID, PaymentToken: payment.Token, MemberID: member.ID, PayerID: payer.ID,
		Stake: stake, AmountMinor: payment.Amount.Minor, State: HoldOffered, ExpiresAt: payment.ExpiresAt,
	}
	u.Holds = append(u.Holds, hold)
	_, err = u.tx.ExecContext(ctx, `
		INSERT INTO grouppurchase.holds (partner_id, purchase_id, payment_id, payment_token, member_id, payer_id,
			spots, pledge_minor, amount_minor, state, expires_at, lapsing)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, false)`,
		u.PartnerID, u.ID, hold.PaymentID, hold.PaymentToken, hold.MemberID, hold.PayerID,
		hold.Spots, hold.PledgeMinor, hold.AmountMinor, hold.State, hold.ExpiresAt)
	return hold, err
}

func (u *update) setHold(ctx context.Context, hold *Hold, state HoldState) error {
	hold.State = state
	_, err := u.tx.ExecContext(ctx, `
		UPDATE grouppurchase.holds SET state = $4, expires_at = $5, lapsing = $6
		WHERE partner_id = $1 AND purchase_id = $2 AND payment_id = $3`,
		u.PartnerID, u.ID, hold.PaymentID, hold.State, hold.ExpiresAt, hold.Lapsing)
	return err
}

// release writes the state before it asks for the void, because the void of an unopened link calls
// the listener at once, which must find nothing left to do.
func (u *update) release(ctx context.Context, hold *Hold) error {
	if err := u.setHold(ctx, hold, HoldReleased); err != nil {
		return err
	}
	u.requested = append(u.requested, hold.PaymentID)
	return u.platform.Payments.RequestVoid(ctx, u.tx, u.partner, hold.PaymentID)
}

// releaseWhere releases the offered and live holds that match.
func (u *update) releaseWhere(ctx context.Context, match func(*Hold) bool) error {
	for _, hold := range u.Holds {
		if (hold.State == HoldOffered || hold.State == HoldLive) && match(hold) {
			if err := u.release(ctx, hold); err != nil {
				return err
			}
		}
	}
	return nil
}

func (u *update) releaseAll(ctx context.Context) error {
	return u.releaseWhere(ctx, func(*Hold) bool { return true })
}
