package grouppurchase

import (
	"context"

	"potluck/platform/ledger"
)

// The module's pooling accounts.
const (
	// collectedAccount holds captures until their purchase is fully collected, and funds refunds.
	collectedAccount = Name + ":collected"
	// payableAccount holds what is owed to the merchant.
	payableAccount = Name + ":payable"
	// bankAccount receives payouts that were made by bank transfer.
	bankAccount = Name + ":bank"
	// recoverableAccount is below zero by what was refunded after the merchant had been paid, and by
	// what went back at the provider from a collected purchase.
	recoverableAccount = Name + ":recoverable"
)

func (u *update) account(ctx context.Context, name string) (ledger.AccountID, error) {
	return u.platform.Ledger.Pool(ctx, u.tx, u.partner, name, u.Currency)
}

func (u *update) post(ctx context.Context, kind, from string, to ledger.AccountID, amountMinor int64) error {
	source, err := u.account(ctx, from)
	if err != nil {
		return err
	}
	_, err = u.platform.Ledger.Post(ctx, u.tx, u.partner, ledger.Move{
		From: source, To: to, Amount: u.Currency.Minor(amountMinor), Note: ledger.Note{Kind: Name + "." + kind, Reference: u.ID.String()},
	})
	return err
}

// transfer moves money between two of the module's own accounts.
func (u *update) transfer(ctx context.Context, kind, from, to string, amountMinor int64) error {
	target, err := u.account(ctx, to)
	if err != nil {
		return err
	}
	return u.post(ctx, kind, from, target, amountMinor)
}
