package donation

import (
	"context"
	"errors"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// ErrPaid guards money that Potluck took itself: the books may not say that it went back unless it did.
var ErrPaid = fault.Coded(fault.Conflict, "paid_through_potluck",
	"This donation was paid through Potluck, so only a refund can lower, void or clear it.")

// Amendment is a change to a donation. What it leaves zero stays as it is.
type Amendment struct {
	// Details follow DonationShape.
	Details  document.Node
	DonorID  uuid.UUID
	Verified *bool
}

// Amend changes a donation, and posts the difference.
func (s *Service) Amend(ctx context.Context, p *partner.Partner, id uuid.UUID, amendment Amendment) (Donation, error) {
	return write(ctx, s, p, func(u *unit) (Donation, error) {
		before, err := u.lockDonation(ctx, id, append(identifierKeys(donationKey, amendment.Details), formerID(amendment.DonorID))...)
		if err != nil {
			return before, err
		}
		after, err := u.apply(before, amendment.Details, document.Replace)
		if err != nil {
			return after, err
		}
		if amendment.Verified != nil {
			after.Verified = *amendment.Verified || after.PaymentID != uuid.Nil
		}
		if amendment.DonorID != uuid.Nil {
			if after.PersonID, err = u.lockLinkedPerson(ctx, amendment.DonorID); err != nil {
				return after, err
			}
		}
		return u.saveDonation(before, after), nil
	})
}

// Void takes a donation out of the totals and the ledger, and keeps its record.
func (s *Service) Void(ctx context.Context, p *partner.Partner, id uuid.UUID) (Donation, error) {
	return s.Amend(ctx, p, id, Amendment{Details: document.Object(document.Members{"voided": document.Bool(true)})})
}

// DeleteDonation removes a donation's record. The ledger keeps its transfers, and gains their opposites.
func (s *Service) DeleteDonation(ctx context.Context, p *partner.Partner, id uuid.UUID) error {
	return s.remove(ctx, p, func(u *unit) error {
		d, err := u.lockDonation(ctx, id)
		if err != nil {
			return err
		}
		if d.PaymentID != uuid.Nil && d.Amount.Minor > 0 {
			return ErrPaid
		}
		u.book(d, Donation{}, deleted.transfer)
		u.rekey(id, identifierKeys(donationKey, d.Details), nil)
		u.announce(deleted.event, d.eventData())
		_, err = u.tx.ExecContext(ctx, `DELETE FROM donation.donations WHERE partner_id = $1 AND id = $2`, p.ID, id)
		return err
	})
}

func (u *unit) lockLinkedPerson(ctx context.Context, id uuid.UUID) (uuid.UUID, error) {
	_, err := u.lockPerson(ctx, id)
	if errors.Is(err, ErrNoPerson) {
		err = errUnknownDonor
	}
	return u.current(id), err
}

// apply returns a donation with what a client sent applied to it.
func (u *unit) apply(d Donation, sent document.Node, mode document.Mode) (Donation, error) {
	var stored document.Node
	if d.Details.Given() {
		stored = d.Document()
	}
	// A repeat that gives recipients and no amount means their sum, as its first report did.
	if shares := sent.Get("recipients").Items; mode == document.Merge && len(shares) > 0 && shares[0].Get("amount").Given() && d.CreditedMinor == 0 {
		stored = stored.With(document.Members{"amount": {}})
	}
	after, err := u.revise(d, DonationShape.Apply(stored, sent, mode))
	if err != nil {
		return after, err
	}
	if d.Details.Given() {
		if d.PaymentID != uuid.Nil && (after.Amount != d.Amount || after.CreditedMinor != d.CreditedMinor || after.Voided != d.Voided) {
			return after, ErrPaid
		}
		after.Details = after.Details.With(u.impliedDates(d, after, sent))
	}
	u.rewrite(&after.Resource, after.Details)
	return after, u.checkIdentifiers(donationKey, after.ID, after.Details)
}

// revise is withFields within the operator's limit on an amount.
func (s *Service) revise(d Donation, fields document.Node) (Donation, error) {
	d, err := d.withFields(fields)
	if err == nil && d.Amount.Minor > 0 {
		if refusal := s.platform.Ledger.CheckAmount(d.Amount); refusal != nil {
			err = fault.Field("amount", "%s", refusal)
		}
	}
	return d, err
}

// impliedDates dates a void or a credit whose sender did not.
func (u *unit) impliedDates(before, after Donation, sent document.Node) document.Members {
	dates := document.Members{}
	if after.Voided != before.Voided && !sent.Get("voided_date").Given() {
		dates["voided_date"] = document.Node{}
		if after.Voided {
			dates["voided_date"] = document.Instant(u.now)
		}
	}
	if after.CreditedMinor > before.CreditedMinor && !sent.Get("credited_date").Given() {
		dates["credited_date"] = document.Instant(u.now)
	}
	return dates
}
