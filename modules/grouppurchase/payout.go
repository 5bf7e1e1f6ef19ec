package grouppurchase

import (
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/partner"
)

// PayoutState is how far collected money has come on its way to the merchant.
type PayoutState string

// The states of a payout.
const (
	PayoutDue PayoutState = "due"
	// PayoutSending may have reached the provider.
	PayoutSending PayoutState = "sending"
	// PayoutManual waits for a bank transfer, since the provider cannot pay the merchant.
	PayoutManual  PayoutState = "manual"
	PayoutRefused PayoutState = "refused"
	PayoutPaid    PayoutState = "paid"
	// PayoutDropped was overtaken by a refund.
	PayoutDropped PayoutState = "dropped"
	// PayoutRecoverable was paid and then refunded, so the merchant owes it back.
	PayoutRecoverable PayoutState = "recoverable"
)

// Payout is what one provider collected for a purchase.
type Payout struct {
	// ID is the idempotency key of the present attempt.
	ID          uuid.UUID
	Provider    string
	AmountMinor int64
	State       PayoutState
	// Note is the provider's reason for a refusal, or the reference of a bank transfer.
	Note string
}

// Payouts returns a purchase's payouts: none until it is collected, and then one for each provider.
func (s *Service) Payouts(ctx context.Context, p *partner.Partner, purchaseID uuid.UUID) ([]*Payout, error) {
	return readPayouts(ctx, s.platform.DB, p, purchaseID)
}

func readPayouts(ctx context.Context, q database.Querier, p *partner.Partner, purchaseID uuid.UUID) (payouts []*Payout, err error) {
	err = q.SelectContext(ctx, &payouts, `
		SELECT id, provider, amount_minor, state, note FROM grouppurchase.payouts
		WHERE partner_id = $1 AND purchase_id = $2 ORDER BY provider`, p.ID, purchaseID)
	return payouts, err
}

// eachPayout lets visit change the payouts that are in one of the states, and saves them.
func (u *update) eachPayout(ctx context.Context, visit func(*Payout) error, states ...PayoutState) error {
	payouts, err := readPayouts(ctx, u.tx, u.partner, u.ID)
	if err != nil {
		return err
	}
	for _, payout := range those(payouts, func(p *Payout) bool { return slices.Contains(states, p.State) }) {
		if err := visit(payout); err != nil {
			return err
		}
		if err := u.savePayout(ctx, payout); err != nil {
			return err
		}
	}
	return nil
}

func (u *update) savePayout(ctx context.Context, payout *Payout) error {
	_, err := u.tx.ExecContext(ctx, `
		INSERT INTO grouppurchase.payouts (partner_id, purchase_id, provider, id, amount_minor, state, note)
		VALUES ($1, $2, $3, $4, $5, $6, $7)
		ON CONFLICT (partner_id, purchase_id, provider) DO UPDATE SET id = excluded.id, state = excluded.state, note = excluded.note`,
		u.PartnerID, u.ID, payout.Provider, payout.ID, payout.AmountMinor, payout.State, payout.Note)
	return err
}

// openPayouts makes a collected purchase's money the merchant's.
func (u *update) openPayouts(ctx context.Context) error {
	paid, returnedMinor, err := u.paid(ctx)
	if err == nil && returnedMinor > 0 {
		err = u.transfer(ctx, "recall", recoverableAccount, collectedAccount, returnedMinor)
	}
	if err != nil {
		return err
	}
	collected := map[string]int64{}
	for _, payment := range paid {
		for provider, amountMinor := range payment.CapturedBy() {
			collected[provider] += amountMinor
		}
	}
	for _, provider := range slices.Sorted(maps.Keys(collected)) {
		payout := &Payout{ID: uuid.Must(uuid.NewV7()), Provider: provider, AmountMinor: collected[provider], State: PayoutDue}
		if err := u.savePayout(ctx, payout); err != nil {
			return err
		}
	}
	if err := u.transfer(ctx, "collection", collectedAccount, payableAccount, u.CostMinor); err != nil {
		return err
	}
	return u.platform.Jobs.Enqueue(ctx, u.tx, payoutJob{u.PartnerID, u.ID})
}

// recallPayouts takes back the merchant's money to fund a refund.
func (u *update) recallPayouts(ctx context.Context) error {
	if err := u.undoReturns(ctx); err != nil {
		return err
	}
	return u.eachPayout(ctx, func(payout *Payout) error {
		switch payout.State {
		case PayoutSending:
			return ErrState.Saying("The payout is under way. The purchase can be refunded once the provider has answered.")
		case PayoutPaid:
			payout.State = PayoutRecoverable
			return u.transfer(ctx, "recall", recoverableAccount, collectedAccount, payout.AmountMinor)
		}
		payout.State = PayoutDropped
		return u.transfer(ctx, "recall", payableAccount, collectedAccount, payout.AmountMinor)
	}, PayoutDue, PayoutSending, PayoutManual, PayoutRefused, PayoutPaid)
}

func (u *update) markPaid(ctx context.Context, payout *Payout, through ledger.AccountID) error {
	payout.State = PayoutPaid
	if err := u.post(ctx, "payout", payableAccount, through, payout.AmountMinor); err != nil {
		return err
	}
	return u.record(ctx, PayOut, u.Organizer(), payout.AmountMinor)
}

func (u *update) finishPayingOut(ctx context.Context) error {
	payouts, err := readPayouts(ctx, u.tx, u.partner, u.ID)
	if err != nil || !u.Status.Allows(allPaidOut) || slices.ContainsFunc(payouts, func(p *Payout) bool { return p.State != PayoutPaid }) {
		return err
	}
	return u.move(allPaidOut)
}

// RecordBankTransfer is an admin's word that the merchant has been paid what no provider could pay.
func (s *Service) RecordBankTransfer(ctx context.Context, p *partner.Partner, id, reference string) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, ctx context.Context) error {
		return u.settlePayouts(ctx, func(payout *Payout) error {
			bank, err := u.account(ctx, bankAccount)
			if err != nil {
				return err
			}
			payout.Note = reference
			return u.markPaid(ctx, payout, bank)
		})
	})
}

// RetryPayout asks the provider again for a payout that it refused or could not make.
func (s *Service) RetryPayout(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	return s.changeAndFollow(ctx, p, id, func(u *update, ctx context.Context) error {
		return u.settlePayouts(ctx, func(payout *Payout) error {
			payout.ID, payout.State, payout.Note = uuid.Must(uuid.NewV7()), PayoutDue, ""
			return u.platform.Jobs.Enqueue(ctx, u.tx, payoutJob{u.PartnerID, u.ID})
		})
	})
}

// settlePayouts applies an admin's decision to the payouts that wait for one.
func (u *update) settlePayouts(ctx context.Context, decide func(*Payout) error) error {
	if err := u.move(ActionSettlePayout); err != nil {
		return err
	}
	waiting := 0
	err := u.eachPayout(ctx, func(payout *Payout) error {
		waiting++
		return decide(payout)
	}, PayoutManual, PayoutRefused)
	switch {
	case err != nil:
		return err
	case waiting == 0:
		return ErrState.Saying("The payout is under way through the provider.")
	}
	return u.finishPayingOut(ctx)
}
