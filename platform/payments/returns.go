package payments

import (
	"context"

	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// disputedAccountPrefix starts the accounts that stand below zero by what a provider withholds.
const disputedAccountPrefix = "payments:disputed:"

// audit books the refunds and disputes that started at the provider. Its totals can be compared with
// the books only if no refund was under way when they were read, so it reports false, and does nothing,
// if the payment has gained an intent since it was seen with none open.
func (s *Service) audit(ctx context.Context, p *partner.Partner, seen Payment, intentsSeen int) (current bool, err error) {
	connector := s.connectors[seen.Provider]
	if connector == nil || seen.TransferID == nil {
		return true, nil
	}
	_, call, err := s.call(p, seen, uuid.Nil)
	if err != nil {
		return false, err
	}
	returns, err := connector.Returns(ctx, call)
	if err != nil {
		return false, err
	}
	var changed bool
	err = s.change(ctx, p, seen, func(u *update) (err error) {
		changed = len(u.intents) != intentsSeen || u.after.DisputedMinor != seen.DisputedMinor
		if !changed {
			changed, err = u.catchUp(actor.With(ctx, actor.System), returns)
		}
		return err
	})
	return !changed, err
}

// catchUp books one difference from the provider's totals, so that a listener hears of each by itself.
func (u *update) catchUp(ctx context.Context, returns Returns) (changed bool, err error) {
	payment := u.after
	captured, refunded := payment.atProvider()
	left, booked := captured-refunded, refunded-payment.ChargedBackMinor
	switch disputed := min(returns.DisputedMinor, captured); {
	case disputed != payment.DisputedMinor:
		return true, u.bookDispute(ctx, disputed)
	case left > 0 && returns.RefundedMinor > booked:
		return true, u.bookReturn(ctx, FromProvider, min(left, returns.RefundedMinor-booked))
	case left > 0 && returns.ChargedBackMinor > payment.ChargedBackMinor:
		return true, u.bookReturn(ctx, FromChargeback, min(left, returns.ChargedBackMinor-payment.ChargedBackMinor))
	case returns.RefundedMinor < booked && returns.RefundedMinor+returns.ChargedBackMinor < refunded:
		return false, fault.New(fault.Unavailable,
			"The books have %s refunded, but the provider has %s: a refund failed afterwards. Make it again at the provider.",
			payment.Amount.Currency.Minor(booked), payment.Amount.Currency.Minor(returns.RefundedMinor))
	}
	return false, nil
}

var (
	memoOfReturn  = map[Origin]string{FromProvider: "Refunded at the provider", FromChargeback: "Charged back"}
	eventOfReturn = map[Origin]string{FromProvider: "refunded_at_provider", FromChargeback: "charged_back"}
)

func (u *update) bookReturn(ctx context.Context, origin Origin, amountMinor int64) error {
	intent, err := u.write(ctx, Intent{Action: Refund, AmountMinor: amountMinor, Status: IntentDone, Origin: origin, Memo: memoOfReturn[origin]})
	if err != nil {
		return err
	}
	if err := u.bookRefund(ctx, intent); err != nil {
		return err
	}
	u.ended = &intent
	return u.announce(ctx, eventOfReturn[origin], amountMinor)
}

// bookDispute leaves the module's account alone, since the money may yet come back.
func (u *update) bookDispute(ctx context.Context, disputedMinor int64) error {
	payment, currency := &u.after, u.after.Amount.Currency
	clearing, err := u.service.Clearing(ctx, u.tx, u.partner, payment.Provider, currency)
	if err != nil {
		return err
	}
	withheld, err := u.service.ledger.Pool(ctx, u.tx, u.partner, disputedAccountPrefix+payment.Provider, currency)
	if err != nil {
		return err
	}
	what, move := "dispute_opened", ledger.Move{From: withheld, To: clearing, Amount: currency.Minor(disputedMinor - payment.DisputedMinor)}
	if move.Amount.Minor < 0 {
		what, move = "dispute_closed", ledger.Move{From: clearing, To: withheld, Amount: currency.Minor(-move.Amount.Minor)}
	}
	move.Note = ledger.Note{Kind: "payments." + what, Reference: payment.Subject}
	if _, err := u.service.ledger.Post(ctx, u.tx, u.partner, move); err != nil {
		return err
	}
	payment.DisputedMinor = disputedMinor
	return u.announce(ctx, what, move.Amount.Minor)
}

type eventData struct {
	PaymentID uuid.UUID      `json:"payment_id"`
	Purpose   string         `json:"purpose"`
	Subject   string         `json:"subject"`
	Provider  string         `json:"provider"`
	Amount    string         `json:"amount"`
	Currency  money.Currency `json:"currency"`
}

// announce publishes an event and finishes the update.
func (u *update) announce(ctx context.Context, what string, amountMinor int64) error {
	payment, amount := u.after, u.after.Amount.Currency.Minor(amountMinor)
	data := eventData{payment.ID, payment.Purpose, payment.Subject, payment.Provider, amount.Decimal(), amount.Currency}
	if err := events.Publish(ctx, u.tx, events.New(u.partner, "payments."+what, data)); err != nil {
		return err
	}
	return u.finish(ctx)
}

// Contestable is what the provider has taken and not given back, which the payer's bank could yet take.
func (p Payment) Contestable() money.Amount {
	captured, refunded := p.atProvider()
	return p.Amount.Currency.Minor(captured - refunded)
}

// RecordChargeback is an admin's word that a payer's bank has taken back a total of amount, for a
// provider that offers no way to read that. Saying it again changes nothing.
func (s *Service) RecordChargeback(ctx context.Context, p *partner.Partner, id uuid.UUID, amount money.Amount) error {
	seen, err := Get(ctx, s.db, p, id)
	if err != nil {
		return err
	}
	return s.change(ctx, p, seen, func(u *update) error {
		payment := u.after
		more, left := amount.Minor-payment.ChargedBackMinor, payment.Contestable()
		switch {
		case payment.Status != Captured || u.isOpen(Refund):
			return ErrState.Saying("Only a captured payment with no refund under way can be charged back.")
		case amount.Currency != left.Currency || amount.Minor <= 0 || more < 0 || more > left.Minor:
			return ErrOverRefund.Saying("%s cannot be the total charged back: %s is already, and %s is left.",
				amount, left.Currency.Minor(payment.ChargedBackMinor), left)
		}
		if err := alert(ctx, u.tx, p, id, ""); err != nil || more == 0 {
			return err
		}
		return u.bookReturn(ctx, FromChargeback, more)
	})
}
