package payments

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// The names of the providers.
const (
	Sandbox = "sandbox"
	PayPal  = "paypal"
	Stripe  = "stripe"
	Amazon  = "amazon"
	// GiftCard stands for the partner's own cards, in the books and on a payment that a card covers whole.
	GiftCard = "giftcard"
)

// The errors of a provider that say more than that the outcome is unknown.
var (
	// ErrPending is the answer for a request that the provider has taken and not yet decided.
	ErrPending = fault.Coded(fault.Unavailable, "provider_pending", "The provider has not decided yet.")
	// ErrBlocked says that asking again is of no use until somebody has changed something.
	ErrBlocked = fault.Coded(fault.Unavailable, "provider_blocked", "The provider does not allow the request.")
)

// Provider is a payment service. No method is called inside a transaction. One that is called again
// with the same Call.Key must not act again.
//
// A *Refusal means that the provider certainly did not act. Any other error means that the outcome
// is unknown, and unless it is ErrBlocked the call will be repeated.
type Provider interface {
	// Checkout begins a payer's visit.
	Checkout(ctx context.Context, call Call) (Checkout, error)
	// Read reports the checkout's state and changes nothing.
	Read(ctx context.Context, call Call) (State, error)
	// Authorize places the hold that the payer has approved. Unless call.HoldOnly, it may capture at once.
	Authorize(ctx context.Context, call Call) (State, error)
	// Capture takes call.Amount and releases the rest of the hold.
	Capture(ctx context.Context, call Call) (State, error)
	// Void ends a checkout or releases its hold.
	Void(ctx context.Context, call Call) (State, error)
	// Refund gives call.Amount back, and returns nil only once that is certain.
	Refund(ctx context.Context, call Call) error
}

// PayoutProvider is a Provider that can send collected money on to the partner.
type PayoutProvider interface {
	PayOut(ctx context.Context, call Call) error
}

// Call is a request to a provider.
type Call struct {
	Partner *partner.Partner
	// Key is the idempotency key: 32 hexadecimal digits, which every provider accepts.
	Key string
	// Reference is the provider's name for the checkout.
	Reference string
	// Charge is the last State.Charge, if there has been one.
	Charge string
	// Payment is for the provider to keep, and to name in its notices.
	Payment     uuid.UUID
	HoldOnly    bool
	Amount      money.Amount
	Description string
	// Payee is the account to pay at the provider, or empty for the partner's own.
	Payee string
	// ReturnURL is where the provider sends the payer afterwards, and CancelURL one who gives up.
	ReturnURL, CancelURL string
}

// Checkout is where a payer pays.
type Checkout struct {
	Reference string
	// URL is empty if the payer pays on the payment's own page.
	URL string
}

// Stage is how far a checkout has come at the provider.
type Stage string

// The stages.
const (
	StageOpen Stage = "open"
	// StageLapsed is a checkout that ran out unpaid. The payment can open another.
	StageLapsed     Stage = "lapsed"
	StageApproved   Stage = "approved"
	StagePending    Stage = "pending"
	StageAuthorized Stage = "authorized"
	StageCaptured   Stage = "captured"
	StageDeclined   Stage = "declined"
	StageCanceled   Stage = "canceled"
	// StageExpired is a hold that ran out.
	StageExpired Stage = "expired"
)

var statusAt = map[Stage]Status{
	StagePending: Pending, StageAuthorized: Authorized, StageCaptured: Captured,
	StageDeclined: Failed, StageCanceled: Canceled, StageExpired: Expired,
}

// State is a provider's account of a checkout.
type State struct {
	Stage Stage
	// Charge is the provider's name for the money, by which a notice may refer to it.
	Charge string
	// Captured is set at StageCaptured.
	Captured money.Amount
	// HoldExpiresAt is set at StageAuthorized.
	HoldExpiresAt time.Time
}

// Refusal is a provider's definite no.
type Refusal struct{ Reason string }

func (r *Refusal) Error() string { return "the provider refused: " + r.Reason }
