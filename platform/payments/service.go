package payments

import (
	"context"
	"encoding/hex"
	"fmt"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/jobs"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/storedvalue"
)

const payeePurpose = "payee"

// ErrNoProvider says that a live partner asked for a provider that it is not connected to.
var ErrNoProvider = fault.Coded(fault.Refused, "no_provider", "No payment provider is connected for this partner.")

// Listener is a module's side of its payments.
type Listener interface {
	// Lock takes the module's locks on the payment's subject. It comes before the payment's own row
	// is locked, which is the order in which the module's other transactions take the two.
	Lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, payment Payment) error
	// Changed is called once for each change, in its transaction, after the ledger has been posted to.
	Changed(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, change Change) error
	// Destination is the URL that the payer goes on to, given how the payment stands.
	Destination(ctx context.Context, p *partner.Partner, payment Payment) (string, error)
}

// Gate is a Listener that may have to turn a payer away for a while.
type Gate interface {
	// Obstacle tells the payer why the payment cannot be made at the moment, or is empty. No transaction is open.
	Obstacle(ctx context.Context, p *partner.Partner, payment Payment) (string, error)
}

// Change is a new status, the end of an intent, or both; or else a dispute that has opened or closed.
type Change struct {
	Before, After Payment
	// Intent is the one that was done or refused, if any.
	Intent *Intent
}

// Service runs payments.
type Service struct {
	db         *sqlx.DB
	key        *secret.Key
	ledger     *ledger.Ledger
	queue      *jobs.Queue
	log        *zap.Logger
	publicURL  string
	providers  map[string]Provider
	connectors map[string]Connector
	listeners  map[string]Listener
	wallet     storedvalue.Wallet
}

// New returns a service with no providers or listeners yet.
func New(db *sqlx.DB, key *secret.Key, book *ledger.Ledger, queue *jobs.Queue, log *zap.Logger, publicURL string) *Service {
	return &Service{
		db: db, key: key, ledger: book, queue: queue, log: log, publicURL: publicURL,
		providers: map[string]Provider{}, connectors: map[string]Connector{}, listeners: map[string]Listener{},
	}
}

// Use adds a provider. It is for start-up.
func (s *Service) Use(name string, provider Provider) { s.providers[name] = provider }

// Listen names the listener for payments of one purpose. It is for start-up.
func (s *Service) Listen(purpose string, listener Listener) { s.listeners[purpose] = listener }

// URL is the link to send a payer to.
func (s *Service) URL(token string) string { return s.publicURL + "/pay/" + token }

// ByToken finds the payment behind a link.
func (s *Service) ByToken(ctx context.Context, token string) (payment Payment, err error) {
	err = s.db.GetContext(ctx, &payment, `SELECT `+columns+` FROM payments.payments WHERE token = $1`, token)
	if err == nil && s.listeners[payment.Purpose] == nil {
		return Payment{}, fault.New(fault.Unavailable, "This kind of payment is switched off at the moment.")
	}
	return payment, database.OrMissing(err, ErrNotFound)
}

// Destination is where the payer of a payment found by ByToken goes on to.
func (s *Service) Destination(ctx context.Context, p *partner.Partner, payment Payment) (string, error) {
	return s.listeners[payment.Purpose].Destination(ctx, p, payment)
}

// Clearing returns the account that stands for a provider in the partner's books. Captures come
// out of it; refunds and payouts go into it.
func (s *Service) Clearing(ctx context.Context, q database.Querier, p *partner.Partner, provider string, currency money.Currency) (ledger.AccountID, error) {
	return s.ledger.Pool(ctx, q, p, "payments:clearing:"+provider, currency)
}

func (s *Service) call(p *partner.Partner, payment Payment, key uuid.UUID) (Provider, Call, error) {
	provider := s.providers[payment.Provider]
	if provider == nil {
		return nil, Call{}, fmt.Errorf("payment %s: there is no provider %q", payment.ID, payment.Provider)
	}
	payee, err := s.key.Open(payeePurpose, payment.SealedPayee)
	return provider, Call{
		Partner: p, Key: hex.EncodeToString(key[:]), Reference: payment.Reference, Amount: payment.Due(),
		Description: payment.Description, Payee: string(payee), Charge: payment.Charge, Payment: payment.ID,
		HoldOnly:  payment.HoldOnly || payment.Gift.HoldID != nil,
		ReturnURL: s.URL(payment.Token) + "/return", CancelURL: s.URL(payment.Token) + "/cancel",
	}, err
}

// stepKey is the idempotency key of a step that happens once for each of a payment's checkouts.
func stepKey(payment Payment, step string) uuid.UUID {
	return uuid.NewSHA1(payment.ID, fmt.Append(nil, step, payment.Attempt))
}
