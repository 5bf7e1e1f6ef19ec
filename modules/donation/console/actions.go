package console

import (
	"potluck/modules/donation"
	"potluck/web/kit"
)

func donationForm(d donation.Donation, summary string, submit func(reason string) (kit.Outcome, error), fields ...kit.Field) kit.Form {
	return kit.Form{Subject: "Donation " + d.ID.String(), Back: donationPath(d.ID), Summary: summary, Fields: fields, Submit: submit}
}

func (h handler) void(r *kit.Request) (kit.Form, error) {
	d, err := h.donations.Donation(r, r.Partner, r.ID("id"))
	return donationForm(d, "Takes "+d.Amount.Display()+" out of the totals and the ledger. The record stays.", func(string) (kit.Outcome, error) {
		_, err := h.donations.Void(r, r.Partner, d.ID)
		return kit.Done("The donation is void."), err
	}), err
}

func (h handler) verify(r *kit.Request) (kit.Form, error) {
	d, err := h.donations.Donation(r, r.Partner, r.ID("id"))
	return donationForm(d, "This was reported without a key. Verify it once you have seen the "+d.Amount.Display()+" arrive.", func(string) (kit.Outcome, error) {
		_, err := h.donations.Amend(r, r.Partner, d.ID, donation.Amendment{Verified: new(true)})
		return kit.Done("The donation now counts."), err
	}), err
}

func (h handler) refund(r *kit.Request) (kit.Form, error) {
	d, err := h.donations.Donation(r, r.Partner, r.ID("id"))
	amount := d.Amount
	return donationForm(d, "Sends money back to the donor, through the provider.", func(reason string) (kit.Outcome, error) {
		after, err := h.donations.Refund(r, r.Partner, d.ID, &amount, reason)
		if after.CreditedMinor == d.CreditedMinor {
			return kit.Done("%s is on its way back.", amount.Display()), err
		}
		return kit.Done("Refunded %s.", amount.Display()), err
	}, kit.Amount("amount", "Amount", &amount)), err
}
