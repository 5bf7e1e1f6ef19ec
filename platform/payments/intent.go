package payments

import (
	"context"
	"slices"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/actor"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Action is what an intent asks of the provider.
type Action string

// The actions.
const (
	Capture Action = "capture"
	Void    Action = "void"
	Refund  Action = "refund"
	Renew   Action = "renew"
)

// IntentStatus says whether the provider has answered.
type IntentStatus string

// An intent stays open for as long as its outcome is unknown.
const (
	IntentOpen    IntentStatus = "open"
	IntentDone    IntentStatus = "done"
	IntentRefused IntentStatus = "refused"
)

// Origin says where an intent began.
type Origin string

// Only a refund can begin outside Potluck. It is done by the time it is heard of.
const (
	FromPotluck Origin = "potluck"
	// FromProvider is a refund that somebody made in the provider's own dashboard.
	FromProvider Origin = "provider"
	// FromChargeback is a dispute that the payer won.
	FromChargeback Origin = "chargeback"
)

// The ways in which an intent is refused before it is written.
var (
	ErrState      = fault.Coded(fault.Conflict, "payment_state", "The payment's state does not allow that.")
	ErrOverRefund = fault.Coded(fault.Refused, "payment_over_refund", "The amount is more than is left to refund.")
)

// Intent is a request to a provider, stored before it is made.
type Intent struct {
	ID          uuid.UUID
	Action      Action
	AmountMinor int64
	// GiftMinor is the part of the amount that concerns the gift card instead of the provider.
	GiftMinor int64
	Status    IntentStatus
	// Refusal is the provider's reason.
	Refusal string
	Origin  Origin
	Actor   actor.Actor
	Memo    string
	// Replaces is the provider's name for the hold that a renewal ends.
	Replaces string `json:"-"`
}

// Intents returns a payment's intents, oldest first.
func Intents(ctx context.Context, q database.Querier, p *partner.Partner, paymentID uuid.UUID) (intents []Intent, err error) {
	err = q.SelectContext(ctx, &intents, `
		SELECT id, action, amount AS amount_minor, gift_amount AS gift_minor, status, refusal, origin, actor, memo, replaces
		FROM payments.intents WHERE partner_id = $1 AND payment_id = $2 ORDER BY id`, p.ID, paymentID)
	return intents, err
}

// Unsettled reports whether any payment into an account has an intent whose outcome is not yet known.
func Unsettled(ctx context.Context, q database.Querier, p *partner.Partner, account ledger.AccountID) (found bool, err error) {
	err = q.GetContext(ctx, &found, `
		SELECT EXISTS (
			SELECT FROM payments.intents i
			JOIN payments.payments p ON p.partner_id = i.partner_id AND p.id = i.payment_id
			WHERE i.partner_id = $1 AND i.status = 'open' AND p.account_id = $2
		)`, p.ID, account)
	return found, err
}

// RequestCapture asks for all or part of an authorized payment. Like the other requests, it takes
// effect once the transaction commits: at once if the caller then calls Sync, or else in a job.
func (s *Service) RequestCapture(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID, amount money.Amount) error {
	u, err := s.begin(ctx, tx, p, id)
	switch {
	case err != nil:
		return err
	case u.after.Status != Authorized || !p.Now().Before(u.after.ExpiresAt):
		return ErrState.Saying("The payment has no live hold to capture.")
	case u.isOpen(Capture) || u.isOpen(Void):
		return ErrState.Saying("The payment is already being captured or voided.")
	case amount.Currency != u.after.Amount.Currency || amount.Minor <= 0 || amount.Minor > u.after.Amount.Minor:
		return fault.New(fault.Refused, "%s cannot be captured from a hold of %s.", amount, u.after.Amount)
	}
	_, err = u.intendCapture(ctx, amount.Minor)
	return err
}

// RequestVoid asks to end a payment that has not been captured; for one that has already ended it
// does nothing. If the payer never opened the link, the payment is Canceled, and the listener told,
// within this call. Otherwise the payer may yet win the race.
func (s *Service) RequestVoid(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) error {
	u, err := s.begin(ctx, tx, p, id)
	switch {
	case err != nil:
		return err
	case u.after.Status == Captured || u.isOpen(Capture):
		return ErrState.Saying("The payment has been captured, or is being captured.")
	case !u.after.Status.Open() || u.isOpen(Void):
		return nil
	case u.after.Reference == "":
		u.after.Status = Canceled
		return u.finish(ctx)
	}
	_, err = u.intend(ctx, Intent{Action: Void})
	return err
}

// RequestRefund asks to give back an amount or, if it is nil, all that is left. Refunds under way
// count against the capture. What the provider took goes back before what a gift card paid.
func (s *Service) RequestRefund(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID, amount *money.Amount, reason string) (Intent, error) {
	u, err := s.begin(ctx, tx, p, id)
	if err != nil {
		return Intent{}, err
	}
	left := u.after.Captured().Minus(u.after.Refunded())
	captured, refunded := u.after.atProvider()
	for _, intent := range u.intents {
		if intent.Action == Refund && intent.Status == IntentOpen {
			left.Minor -= intent.AmountMinor
			refunded += intent.AmountMinor - intent.GiftMinor
		}
	}
	if amount == nil {
		amount = &left
	}
	switch {
	case u.after.Status != Captured:
		return Intent{}, ErrState.Saying("Only a payment that has been captured can be refunded.")
	case amount.Currency != left.Currency || amount.Minor <= 0 || amount.Minor > left.Minor:
		return Intent{}, ErrOverRefund.Saying("%s cannot be refunded: %s is left to refund.", amount, left)
	}
	return u.intend(ctx, Intent{Action: Refund, AmountMinor: amount.Minor, GiftMinor: max(0, amount.Minor-(captured-refunded)), Memo: reason})
}

// open returns the first open intent for an action, or nil.
func (u *update) open(action Action) *Intent {
	if at := slices.IndexFunc(u.intents, func(i Intent) bool { return i.Action == action && i.Status == IntentOpen }); at >= 0 {
		return &u.intents[at]
	}
	return nil
}

func (u *update) isOpen(action Action) bool { return u.open(action) != nil }

// intendCapture takes all that it can from the gift card, and the rest from the provider.
func (u *update) intendCapture(ctx context.Context, amountMinor int64) (Intent, error) {
	return u.intend(ctx, Intent{Action: Capture, AmountMinor: amountMinor, GiftMinor: min(amountMinor, u.after.Gift.HeldMinor)})
}

func (u *update) intend(ctx context.Context, intent Intent) (Intent, error) {
	intent.Status, intent.Origin = IntentOpen, FromPotluck
	intent, err := u.write(ctx, intent)
	if err != nil {
		return Intent{}, err
	}
	return intent, u.service.queue.Enqueue(ctx, u.tx, syncJob{u.partner.ID, u.after.ID})
}

func (u *update) write(ctx context.Context, intent Intent) (Intent, error) {
	intent.ID, intent.Actor = uuid.Must(uuid.NewV7()), actor.From(ctx)
	u.intents = append(u.intents, intent)
	_, err := u.tx.ExecContext(ctx, `
		INSERT INTO payments.intents (partner_id, payment_id, id, action, amount, status, origin, actor, memo, created_at, gift_amount, replaces)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, $12)`,
		u.partner.ID, u.after.ID, intent.ID, intent.Action, intent.AmountMinor, intent.Status, intent.Origin,
		intent.Actor, intent.Memo, u.partner.Now(), intent.GiftMinor, intent.Replaces)
	return intent, err
}
