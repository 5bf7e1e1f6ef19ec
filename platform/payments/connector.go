package payments

import (
	"context"
	"net/http"
	"net/url"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// connectable are the real providers, in the order in which one is taken for a partner that chose none.
var connectable = []string{Stripe, PayPal, Amazon}

// Choice is the provider for payments that name none.
var Choice = partner.Define(partner.Definition{
	Key:  "payments.provider",
	Help: "The provider for donate pages and group purchases: stripe, paypal or amazon. Without it, the first of those that is set up.",
}, func(key, text string) (string, error) { return input.ParseChoice(key, text, connectable...) })

// ErrForged is the answer to a notice whose signature does not hold.
var ErrForged = fault.Coded(fault.Forbidden, "forged_notice", "The notice's signature is missing, wrong or too old.")

// Connector is a real provider, at which each partner has its own account.
type Connector interface {
	Provider
	// Account says how far the partner's settings go.
	Account(p *partner.Partner) Account
	// Admit refuses an amount or a payee that the provider is sure to refuse. It makes no call.
	Admit(p *partner.Partner, amount money.Amount, payee string) error
	// Check proves the partner's credentials with a call that moves no money.
	Check(ctx context.Context, p *partner.Partner) error
	// Returns reports what has become of a capture, whoever started it.
	Returns(ctx context.Context, call Call) (Returns, error)
	// Notice verifies a webhook's request, or fails with ErrForged, and says what it is about.
	Notice(ctx context.Context, p *partner.Partner, header http.Header, body []byte) (Notice, error)
}

// Account is the state of a partner's settings for one provider.
type Account struct {
	// Begun says that at least one of the required settings has a value.
	Begun bool
	// Missing are the keys of those that have none.
	Missing []string
}

// Returns are the totals, in minor units, of what has gone back from a capture or may yet.
type Returns struct{ RefundedMinor, ChargedBackMinor, DisputedMinor int64 }

// Notice names a payment by its id, its charge or both. With neither it is about something else.
type Notice struct {
	Payment uuid.UUID
	Charge  string
	// Alert is for the admin, where the provider offers no way to read what happened.
	Alert string
}

// Embedder is a Connector whose checkouts are begun by a script on Potluck's page, so that their
// references are not known until the payer returns.
type Embedder interface {
	// Button returns what the page needs.
	Button(call Call) (Button, error)
	// Adopt returns the reference in a return's query, or nothing unless that checkout is this payment's.
	Adopt(ctx context.Context, call Call, query url.Values) (string, error)
}

// Button is a provider's script and what to start it with.
type Button struct {
	ScriptURL string
	// Origins are all those that the script may load from.
	Origins []string
	// Options is a JSON object.
	Options string
}
