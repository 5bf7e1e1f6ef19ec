package donation

import (
	"context"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// PaymentPurpose marks the payments that the hosted page starts.
const PaymentPurpose = "donation.payment"

// pledgeMemory outlasts a payment's link and the longest that a bank may then take.
const pledgeMemory = 60 * 24 * time.Hour

// ErrClosed is the answer to a pledge on a page that takes no payments.
var ErrClosed = fault.Coded(fault.Refused, "page_closed", "This page is not taking donations at the moment.")

// Pledge is somebody's wish to give through the hosted page.
type Pledge struct {
	Amount                       money.Amount
	GivenName, FamilyName, Email string
	// Source is the code of the link that led them there.
	Source string
}

// CanPay reports whether the hosted page can take a payment.
func (s *Service) CanPay(p *partner.Partner, page Page) bool {
	_, err := s.platform.Payments.Resolve(p, "")
	return err == nil && page.AcceptsPayments()
}

// StartPledge returns the URL at which to pay. Neither a donation nor a person is recorded until the payment settles.
func (s *Service) StartPledge(ctx context.Context, p *partner.Partner, page Page, pledge Pledge) (payURL string, err error) {
	switch {
	case page.PartnerID != p.ID:
		return "", ErrNoPage
	case !page.AcceptsPayments():
		return "", ErrClosed
	}
	account, err := s.platform.Ledger.Pool(ctx, s.platform.DB, p, pageAccountPrefix+page.ID.String(), pledge.Amount.Currency)
	if err != nil {
		return "", err
	}
	return idempotency.Once(ctx, s.platform.Idempotency, p, func(tx *sqlx.Tx) (string, error) {
		id := newID()
		payment, err := s.platform.Payments.Start(ctx, tx, p, payments.Draft{
			Purpose: PaymentPurpose, Subject: id.String(), Description: "Donation to " + page.Title(), Amount: pledge.Amount, Account: account,
			GiftCards: true,
		})
		if err != nil {
			return "", err
		}
		_, err = tx.ExecContext(ctx, `
			INSERT INTO donation.pledges (partner_id, id, page_id, source, donor, created_at) VALUES ($1, $2, $3, $4, $5, $6)`,
			p.ID, id, page.ID, pledge.Source, pledge.donor(), p.Now())
		return s.platform.Payments.URL(payment.Token), err
	})
}

func (p Pledge) donor() document.Node {
	donor := document.Members{"given_name": document.String(p.GivenName), "family_name": document.String(p.FamilyName)}
	if p.Email != "" {
		donor["email_addresses"] = document.Array(document.Object(document.Members{"address": document.String(p.Email)}))
	}
	return document.Object(donor)
}

// ForgetPledges is a sweep that drops the names of people who began to give and never paid.
func (s *Service) ForgetPledges(ctx context.Context, p *partner.Partner) (*time.Time, error) {
	_, err := s.platform.DB.ExecContext(ctx, `
		UPDATE donation.pledges SET donor = NULL WHERE partner_id = $1 AND donor IS NOT NULL AND created_at < $2`,
		p.ID, p.Now().Add(-pledgeMemory))
	return nil, err
}

// Listener returns the module's side of its payments.
func (s *Service) Listener() payments.Listener { return listener{s} }

type listener struct{ *Service }

func (l listener) Lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, payment payments.Payment) error {
	id, err := uuid.Parse(payment.Subject)
	if err != nil {
		return err
	}
	u := l.newUnit(tx, p)
	if err := u.lockKeys(ctx); err != nil {
		return err
	}
	return u.lockDonations(ctx, []uuid.UUID{id})
}

func (l listener) Changed(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, change payments.Change) error {
	id, err := uuid.Parse(change.After.Subject)
	switch {
	case err != nil:
		return err
	case change.After.Status == payments.Captured && change.Before.Status != payments.Captured:
		return l.settle(ctx, tx, p, id, change.After)
	case change.Intent != nil && change.Intent.Action == payments.Refund:
		return l.newUnit(tx, p).endRefund(ctx, id, change)
	}
	return nil
}

func (l listener) Destination(_ context.Context, _ *partner.Partner, payment payments.Payment) (string, error) {
	return l.platform.Config.PublicURL + "/donate/result/" + payment.Token, nil
}

// PledgedPage returns the page that a payment is for, even if it has since been deleted.
func (s *Service) PledgedPage(ctx context.Context, payment payments.Payment) (page Page, err error) {
	if payment.Purpose != PaymentPurpose {
		return page, payments.ErrNotFound
	}
	pledged, err := readPledge(ctx, s.platform.DB, payment)
	return pledged.Page, err
}

type storedPledge struct {
	Page
	Source string
	Donor  document.Node
}

func readPledge(ctx context.Context, q database.Querier, payment payments.Payment) (pledge storedPledge, err error) {
	err = q.GetContext(ctx, &pledge, `
		SELECT r.partner_id, `+resourceColumns+`, p.source, p.donor
		FROM donation.pledges p JOIN donation.pages r ON (r.partner_id, r.id) = (p.partner_id, p.page_id)
		WHERE p.partner_id = $1 AND p.id = $2`, payment.PartnerID, payment.Subject)
	return pledge, err
}

// settle records the donation for money that has arrived, whatever has become of the page.
func (s *Service) settle(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID, payment payments.Payment) error {
	pledge, err := readPledge(ctx, tx, payment)
	if err != nil {
		return err
	}
	if _, err := tx.ExecContext(ctx, `UPDATE donation.pledges SET donor = NULL WHERE partner_id = $1 AND id = $2`, p.ID, id); err != nil {
		return err
	}
	details := document.Members{
		"origin_system": document.String("Potluck"),
		"url":           document.String(s.DonateURL(pledge.ID)),
		"currency":      document.String(string(payment.Amount.Currency)),
		"amount":        document.Decimal(payment.Captured().Decimal()),
		"recipients":    document.Array(pledge.Details.Get(FieldRecipient)),
		"payment":       document.Object(document.Members{"reference_number": document.String(payment.ID.String())}),
		"referrer_data": document.Object(document.Members{"source": document.String(pledge.Source)}),
	}
	_, err = s.recordAll(ctx, tx, p, []Gift{{
		Page: pledge.Page, Details: document.Object(details), pledgeID: id, paymentID: payment.ID,
		Donor: Supporter{Details: pledge.Donor, Triggers: []Trigger{{Kind: Autoresponse}}},
	}})
	return err
}
