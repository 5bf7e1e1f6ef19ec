package ledger

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Lock holds guarded accounts still until the transaction ends and returns them in the order
// asked, for a caller that chooses its operations from their balances.
func Lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, ids ...AccountID) ([]Account, error) {
	book := newBook()
	for _, id := range ids {
		book.wantAccount(p.ID, id)
	}
	if err := book.lockAccounts(ctx, tx); err != nil {
		return nil, err
	}
	accounts := make([]Account, len(ids))
	for i, id := range ids {
		account := book.accounts[accountKey{p.ID, id}]
		if account == nil || !account.Guarded {
			return nil, ErrNoAccount
		}
		accounts[i] = account.Account
	}
	return accounts, nil
}

// SetStatus freezes, opens or closes guarded accounts. Only an empty account can be closed, and
// it stays closed.
func SetStatus(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, status Status, ids ...AccountID) error {
	accounts, err := lockUnclosed(ctx, tx, p, ids...)
	if err != nil {
		return err
	}
	for _, account := range accounts {
		if status == Closed && account.BalanceMinor != 0 {
			return ErrNotEmpty
		}
	}
	_, err = tx.ExecContext(ctx, `
		UPDATE ledger.accounts SET status = $3 WHERE partner_id = $1 AND id = ANY ($2)`,
		p.ID, database.Integers(accounts, func(a Account) AccountID { return a.ID }), status)
	return err
}

// SetWindow changes when a guarded account may be used.
func SetWindow(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id AccountID, window Window) error {
	if _, err := lockUnclosed(ctx, tx, p, id); err != nil {
		return err
	}
	_, err := tx.ExecContext(ctx, `
		UPDATE ledger.accounts SET valid_from = $3, valid_until = $4 WHERE partner_id = $1 AND id = $2`,
		p.ID, id, window.From, window.Until)
	return err
}

func lockUnclosed(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, ids ...AccountID) ([]Account, error) {
	accounts, err := Lock(ctx, tx, p, ids...)
	for _, account := range accounts {
		if account.Status == Closed {
			return nil, account.CheckActive(p.Now())
		}
	}
	return accounts, err
}
