package donation

import (
	"context"
	"slices"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// ErrNotPaid is the answer to refunding money that Potluck never held.
var ErrNotPaid = fault.Coded(fault.Conflict, "not_paid_through_potluck",
	"This donation was not paid through Potluck. Refund it where it was paid, then credit or void it here.")

// Refund gives back an amount of a donation that was paid on the hosted page or, if that is nil, all
// that is left. It returns the donation as it then stands: credited, unless the provider has yet to answer.
func (s *Service) Refund(ctx context.Context, p *partner.Partner, id uuid.UUID, amount *money.Amount, reason string) (Donation, error) {
	type request struct{ PaymentID, IntentID uuid.UUID }
	asked, err := write(ctx, s, p, func(u *unit) (request, error) {
		d, err := u.lockDonation(ctx, id)
		if err != nil {
			return request{}, err
		}
		if d.PaymentID == uuid.Nil {
			return request{}, ErrNotPaid
		}
		intent, err := s.platform.Payments.RequestRefund(ctx, u.tx, p, d.PaymentID, amount, reason)
		return request{d.PaymentID, intent.ID}, err
	})
	if err == nil {
		err = s.awaitRefund(ctx, p, asked.PaymentID, asked.IntentID)
	}
	if err != nil {
		return Donation{}, err
	}
	return s.Donation(ctx, p, id)
}

func (s *Service) awaitRefund(ctx context.Context, p *partner.Partner, paymentID, intentID uuid.UUID) error {
	intent, err := s.platform.Payments.Await(ctx, p, paymentID, intentID)
	if intent.Status == payments.IntentRefused {
		return fault.Coded(fault.Refused, "refund_refused", "The payment provider refused the refund: "+intent.Refusal)
	}
	return err
}

// endRefund makes a donation say what its payment says. One that has gone back whole is void.
func (u *unit) endRefund(ctx context.Context, id uuid.UUID, change payments.Change) error {
	before, err := lockFirst[Donation](ctx, u, donationSource, id)
	if err != nil {
		return err
	}
	if change.Intent.Status == payments.IntentRefused {
		u.announce("refund_refused", before.eventData())
		return u.flush(ctx)
	}
	after := before
	after.Amount, after.CreditedMinor = change.After.Captured().Minus(change.After.Refunded()), change.After.RefundedMinor
	after.Voided = after.Amount.Minor == 0
	after.Details = after.Details.With(u.impliedDates(before, after, document.Node{}))
	after.Recipients.V = restated(before.Recipients.V, after)
	u.saveDonation(before, after)
	return u.flush(ctx)
}

// restated shares out what is left of a donation. Amounts that were stated after an earlier credit
// are stated anew, so that they still add up.
func restated(recipients []Recipient, d Donation) []Recipient {
	recipients = slices.Clone(recipients)
	var sum int64
	for _, r := range recipients {
		sum += r.StatedMinor
	}
	apportion(recipients, d.Amount.Minor, sum)
	if sum != d.Amount.Minor+d.CreditedMinor {
		for i, r := range recipients {
			recipients[i].StatedMinor = r.NetMinor
		}
	}
	return recipients
}
