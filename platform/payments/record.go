package payments

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/partner"
)

// pendingLifetime is how long a provider may take to decide before the payment is given up.
const pendingLifetime = 30 * 24 * time.Hour

// update is a locked payment and what is being changed about it.
type update struct {
	service       *Service
	tx            *sqlx.Tx
	partner       *partner.Partner
	before, after Payment
	intents       []Intent
	ended         *Intent
}

func (s *Service) begin(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) (*update, error) {
	payment, err := lock(ctx, tx, p, id)
	if err != nil {
		return nil, err
	}
	intents, err := Intents(ctx, tx, p, id)
	return &update{service: s, tx: tx, partner: p, before: payment, after: payment, intents: intents}, err
}

// change edits a payment under its module's locks and its own.
func (s *Service) change(ctx context.Context, p *partner.Partner, seen Payment, edit func(*update) error) error {
	listener := s.listeners[seen.Purpose]
	if listener == nil {
		return fmt.Errorf("payment %s: the module for %s is switched off", seen.ID, seen.Purpose)
	}
	return database.Transact(ctx, s.db, func(tx *sqlx.Tx) error {
		if err := listener.Lock(ctx, tx, p, seen); err != nil {
			return err
		}
		u, err := s.begin(ctx, tx, p, seen.ID)
		if err != nil {
			return err
		}
		return edit(u)
	})
}

// record applies what the provider told about the payment as it was seen before the call.
func (s *Service) record(ctx context.Context, p *partner.Partner, seen Payment, told report) error {
	return s.change(ctx, p, seen, func(u *update) error {
		if u.after.Reference != seen.Reference {
			return u.hearOfEarlierCheckout(ctx, seen, told.state)
		}
		if u.outdated(seen, told) {
			return nil
		}
		return u.hear(ctx, told)
	})
}

func (u *update) hear(ctx context.Context, told report) error {
	if err := u.advance(ctx, told.state); err != nil {
		return err
	}
	if err := u.endIntent(ctx, told); err != nil {
		return err
	}
	if err := u.followUp(ctx, told); err != nil {
		return err
	}
	return u.finish(ctx)
}

// hearOfEarlierCheckout matters only if a payer finished one checkout in the instant of leaving it for another.
func (u *update) hearOfEarlierCheckout(ctx context.Context, seen Payment, state State) error {
	if state.Stage != StageCaptured && state.Stage != StagePending && state.Stage != StageAuthorized {
		return nil
	}
	return alert(ctx, u.tx, u.partner, seen.ID, fmt.Sprintf(
		"The payer also finished the earlier checkout %s, which is not in the books. Cancel or refund it at %s.", seen.Reference, seen.Provider))
}

func (u *update) advance(ctx context.Context, state State) error {
	payment, now := &u.after, u.partner.Now()
	payment.Charge = cmp.Or(state.Charge, payment.Charge)
	switch {
	case state.Stage == StageCanceled && payment.Leaving && payment.Status == Created:
		state.Stage = StageLapsed
	case rank[statusAt[state.Stage]] == rank[Canceled] && u.coveredByGift():
		state = State{Stage: StageCaptured, Captured: payment.Amount.Currency.Minor(0)}
	}
	if state.Stage == StageLapsed {
		switch {
		case payment.Status == Created && u.isOpen(Void):
			state.Stage = StageCanceled
		case payment.Status == Created:
			u.dropCheckout()
		case payment.Status.Open():
			return ErrBlocked.Saying("The provider no longer knows this payment. Check that the partner's account there is the same.")
		}
	}
	status, ok := statusAt[state.Stage]
	if !ok || rank[status] <= rank[payment.Status] {
		return nil
	}
	payment.Status = status
	switch {
	case status == Pending:
		payment.ExpiresAt = now.Add(pendingLifetime)
	case status == Authorized:
		payment.ExpiresAt = earliest(state.HoldExpiresAt, payment.Gift.ExpiresAt)
	case status == Canceled && !now.Before(payment.ExpiresAt):
		payment.Status = Expired
	case status == Captured:
		return u.bookCapture(ctx, state)
	}
	return nil
}

func earliest(first time.Time, others ...*time.Time) time.Time {
	for _, other := range others {
		if other != nil && other.Before(first) {
			first = *other
		}
	}
	return first
}

func (u *update) dropCheckout() {
	payment := &u.after
	payment.Leaving = false
	payment.Attempt, payment.Reference, payment.CheckoutURL, payment.Charge = payment.Attempt+1, "", "", ""
}

// endIntent closes the reported intent if its outcome is now known and no other Sync has closed it.
func (u *update) endIntent(ctx context.Context, told report) error {
	at := slices.IndexFunc(u.intents, func(i Intent) bool { return told.intent != nil && i.ID == told.intent.ID && i.Status == IntentOpen })
	if at < 0 {
		return nil
	}
	intent := &u.intents[at]
	switch {
	case told.refusal != nil:
		intent.Status, intent.Refusal = IntentRefused, told.refusal.Reason
	case intent.Action == Refund:
		intent.Status = IntentDone
		if err := u.bookRefund(ctx, *intent); err != nil {
			return err
		}
	case intent.Action == Renew:
		longer, err := u.extend(ctx, told.state)
		if err != nil {
			return err
		}
		if intent.Status = IntentDone; !longer {
			intent.Status, intent.Refusal = IntentRefused, "the hold could not be made to last longer"
		}
	case u.after.Status.Open():
		return nil
	case (intent.Action == Capture) == (u.after.Status == Captured):
		intent.Status = IntentDone
	default:
		intent.Status, intent.Refusal = IntentRefused, "the payment is "+string(u.after.Status)
	}
	u.ended = intent
	_, err := u.tx.ExecContext(ctx, `
		UPDATE payments.intents SET status = $4, refusal = $5 WHERE partner_id = $1 AND payment_id = $2 AND id = $3`,
		u.partner.ID, u.after.ID, intent.ID, intent.Status, intent.Refusal)
	return err
}

// followUp starts what the new state calls for. A payment with a checkout expires only through a
// void, so that the provider decides a race with the payer.
func (u *update) followUp(ctx context.Context, told report) (err error) {
	payment := &u.after
	overdue := payment.Status.Open() && !u.partner.Now().Before(payment.ExpiresAt)
	switch {
	case u.isOpen(Capture) || u.isOpen(Void):
	case payment.Status == Authorized && u.before.Status != Authorized && !payment.HoldOnly:
		_, err = u.intendCapture(actor.With(ctx, actor.System), payment.Amount.Minor)
	case payment.Status == Authorized && (!payment.HoldOnly || payment.Gift.HoldID != nil) && told.refusal != nil,
		// A hold that was placed while the payment was being ended would tie up the payer's money.
		rank[payment.Status] == rank[Canceled] && told.state.Stage == StageAuthorized && (told.intent == nil || told.isFor(Renew)):
		_, err = u.intend(actor.With(ctx, actor.System), Intent{Action: Void})
	case overdue && payment.Reference == "":
		payment.Status = Expired
	case overdue && !slices.ContainsFunc(u.intents, func(i Intent) bool { return i.Action == Void }):
		_, err = u.intend(actor.With(ctx, actor.System), Intent{Action: Void})
	}
	return err
}

func (u *update) finish(ctx context.Context) error {
	if u.after.Status != u.before.Status {
		u.after.ChangedAt = u.partner.Now()
	}
	if err := u.settleGift(ctx); err != nil {
		return err
	}
	payment, gift := u.after, u.after.Gift
	_, err := u.tx.ExecContext(ctx, `
		UPDATE payments.payments
		SET status = $3, captured = $4, refunded = $5, transfer_id = $6, expires_at = $7,
		    attempt = $8, reference = $9, checkout_url = $10, check_at = $11,
		    charge = $12, changed_at = $13, charged_back = $14, disputed = $15, provider = $16, leaving = $17,
		    gift_hold_id = $18, gift_ending = $19, gift_held = $20, gift_taken = $21, gift_refunded = $22,
		    gift_transfer_id = $23, gift_expires_at = $24
		WHERE partner_id = $1 AND id = $2`,
		payment.PartnerID, payment.ID, payment.Status, payment.CapturedMinor, payment.RefundedMinor, payment.TransferID,
		payment.ExpiresAt, payment.Attempt, payment.Reference, payment.CheckoutURL, u.service.nextCheck(payment, u.partner.Now()),
		payment.Charge, payment.ChangedAt, payment.ChargedBackMinor, payment.DisputedMinor, payment.Provider, payment.Leaving,
		gift.HoldID, gift.Ending, gift.HeldMinor, gift.TakenMinor, gift.RefundedMinor, gift.TransferID, gift.ExpiresAt)
	if err != nil || (payment.Status == u.before.Status && u.ended == nil && payment.DisputedMinor == u.before.DisputedMinor) {
		return err
	}
	return u.service.listeners[payment.Purpose].Changed(ctx, u.tx, u.partner, Change{u.before, payment, u.ended})
}
