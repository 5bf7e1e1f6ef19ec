package ledger

import (
	"context"
	"time"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// AccountID identifies an account.
type AccountID int64

// Status says whether money may move through a guarded account.
type Status string

// A frozen account can be opened again. A closed one cannot.
const (
	Open   Status = "open"
	Frozen Status = "frozen"
	Closed Status = "closed"
)

// Window is when a guarded account may be used: From <= now < Until. A nil end is unbounded.
type Window struct {
	From  *time.Time `db:"valid_from"`
	Until *time.Time `db:"valid_until"`
}

// Account holds money in one currency. Its balance is what came in less what went out.
//
// A guarded account, such as a gift card, cannot be overdrawn and has a status and a window.
// A pooling account, such as a bank, has none of these, and nothing ever waits to post to it.
type Account struct {
	PartnerID partner.ID
	ID        AccountID
	// Name is unique for the partner and currency, starts with its module's, and holds no secret.
	Name     string
	Currency money.Currency
	Guarded  bool
	Status   Status
	Window
	BalanceMinor int64
	HeldMinor    int64
}

// Balance is what the account holds, reserved or not.
func (a Account) Balance() money.Amount { return a.Currency.Minor(a.BalanceMinor) }

// Available is the balance less its open holds.
func (a Account) Available() money.Amount { return a.Currency.Minor(a.BalanceMinor - a.HeldMinor) }

// CheckActive says why money cannot move through the account at the given time, if it cannot.
func (a Account) CheckActive(now time.Time) error {
	switch {
	case a.Status != Open:
		return ErrInactive.Saying("The account is %s.", a.Status)
	case a.From != nil && now.Before(*a.From):
		return ErrInactive.Saying("The account is not valid until %s.", a.From.UTC().Format(time.RFC3339))
	case a.Until != nil && !now.Before(*a.Until):
		return ErrInactive.Saying("The account expired at %s.", a.Until.UTC().Format(time.RFC3339))
	}
	return nil
}

// GetAccount reads an account without locking it.
func GetAccount(ctx context.Context, q database.Querier, p *partner.Partner, id AccountID) (account Account, err error) {
	err = q.GetContext(ctx, &account, `
		SELECT a.partner_id, a.id, a.name, a.currency, a.guarded, a.status, a.valid_from, a.valid_until,
		       b.balance AS balance_minor, a.held AS held_minor
		FROM ledger.accounts a
		JOIN ledger.balances b ON b.partner_id = a.partner_id AND b.account_id = a.id
		WHERE a.partner_id = $1 AND a.id = $2`, p.ID, id)
	return account, database.OrMissing(err, ErrNoAccount)
}
