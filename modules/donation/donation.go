package donation

import (
	"context"
	"encoding/json"
	"maps"
	"slices"
	"time"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Donation is a gift. Its details are those of DonationShape that have no field here.
type Donation struct {
	Resource
	PageID      uuid.UUID
	PageDeleted bool
	// PersonID is uuid.Nil if the donor is unknown or was deleted.
	PersonID uuid.UUID
	// PaymentID is uuid.Nil unless Potluck took the money itself.
	PaymentID uuid.UUID
	// Amount is net of what has been credited back.
	Amount        money.Amount
	CreditedMinor int64
	Recipients    database.JSON[[]Recipient]
	ActionAt      time.Time
	Voided        bool
	// Verified is false for a donation that was reported without a key, until the partner vouches for it.
	Verified  bool
	Triggered database.JSON[[]TriggerKind]
}

// Credited is what has gone back to the donor.
func (d Donation) Credited() money.Amount { return d.Amount.Currency.Minor(d.CreditedMinor) }

// Document returns all of the donation's fields, as DonationShape has them.
func (d Donation) Document() document.Node {
	return d.Details.With(document.Members{
		"currency":        document.String(string(d.Amount.Currency)),
		"amount":          document.Decimal(d.Amount.Decimal()),
		"credited_amount": document.Decimal(d.Credited().Decimal()),
		"action_date":     document.Instant(d.ActionAt),
		"voided":          document.Bool(d.Voided),
		"recipients": document.Map(d.Recipients.V, func(r Recipient) document.Node {
			return document.Object(document.Members{
				"display_name": document.String(r.DisplayName), "legal_name": document.String(r.LegalName),
				"amount": document.Decimal(d.Amount.Currency.Minor(r.StatedMinor).Decimal()),
			})
		}),
	})
}

var donationSource = source{
	table: `donation.donations r`, vocabulary: donationVocabulary, missing: ErrNoDonation,
	columns: resourceColumns + `, r.page_id, r.person_id, r.payment_id, r.amount AS "amount.minor", r.currency AS "amount.currency",
		r.credited AS credited_minor, r.recipients, r.action_at, r.voided, r.verified, r.triggered,
		(SELECT deleted FROM donation.pages WHERE partner_id = r.partner_id AND id = r.page_id) AS page_deleted`,
}

// Donation reads a donation.
func (s *Service) Donation(ctx context.Context, p *partner.Partner, id uuid.UUID) (Donation, error) {
	return one[Donation](ctx, s.platform.DB, p, donationSource, id)
}

// Scope narrows a list of donations by those of its ids that are set.
type Scope struct{ PageID, PersonID uuid.UUID }

func (s Scope) parents() []parent {
	return []parent{{"page_id", s.PageID}, {"person_id", s.PersonID}}
}

// Donations lists donations, the voided and the unverified included.
func (s *Service) Donations(ctx context.Context, p *partner.Partner, scope Scope, query Query) (Listing[Donation], error) {
	return list[Donation](ctx, s, p, donationSource, query, scope.parents()...)
}

func (u *unit) lockDonations(ctx context.Context, ids []uuid.UUID) error {
	return lockAll(ctx, u, donationSource, ids, func(d Donation) { u.donations[d.ID] = &d })
}

func (u *unit) lockDonation(ctx context.Context, id uuid.UUID, keys ...key) (Donation, error) {
	if err := u.lockKeys(ctx, keys...); err != nil {
		return Donation{}, err
	}
	return lockFirst[Donation](ctx, u, donationSource, id)
}

// saveDonation books and announces the step from before, which is zero for a new donation, to after.
func (u *unit) saveDonation(before, after Donation) Donation {
	what := changeOf(before, after)
	if what == unchanged && slices.Equal(before.Triggered.V, after.Triggered.V) {
		return before
	}
	if what != unchanged {
		after.ModifiedAt = u.now
		u.book(before, after, what.transfer)
		u.rekey(after.ID, identifierKeys(donationKey, before.Details), identifierKeys(donationKey, after.Details))
		u.announce(what.event, after.eventData())
	}
	u.donations[after.ID], u.changedDonations[after.ID] = &after, &after
	return after
}

// change names a step in a donation's life, for its event and for its transfers.
type change struct{ event, transfer string }

var (
	unchanged = change{}
	recorded  = change{"recorded", "donation.gift"}
	voided    = change{"voided", "donation.void"}
	credited  = change{"credited", "donation.credit"}
	verified  = change{"verified", "donation.verification"}
	corrected = change{"changed", "donation.correction"}
	deleted   = change{"deleted", "donation.deletion"}
)

func changeOf(before, after Donation) change {
	switch {
	case before.ID == uuid.Nil:
		return recorded
	case after.Voided && !before.Voided:
		return voided
	case after.Verified && !before.Verified:
		return verified
	case after.CreditedMinor > before.CreditedMinor && after.Amount.Currency == before.Amount.Currency:
		return credited
	case after.Verified != before.Verified || after.PersonID != before.PersonID || !after.Document().Equal(before.Document()):
		return corrected
	}
	return unchanged
}

func (u *unit) writeDonations(writes *database.Writes) {
	rows := slices.Collect(maps.Values(u.changedDonations))
	if len(rows) == 0 {
		return
	}
	writes.Add("donations", `
		INSERT INTO donation.donations (partner_id, id, page_id, person_id, payment_id, amount, credited, currency, decimals,
			voided, verified, action_at, created_at, modified_at, recipients, triggered, details)
		SELECT ?::bigint, * FROM unnest(?::uuid[], ?::uuid[], ?::uuid[], ?::uuid[], ?::bigint[], ?::bigint[], ?::text[], ?::smallint[],
			?::boolean[], ?::boolean[], ?::timestamptz[], ?::timestamptz[], ?::timestamptz[], ?::jsonb[], ?::jsonb[], ?::jsonb[])
		ON CONFLICT (partner_id, id) DO UPDATE
		SET page_id = excluded.page_id, person_id = excluded.person_id, amount = excluded.amount, credited = excluded.credited,
		    currency = excluded.currency, decimals = excluded.decimals, voided = excluded.voided, verified = excluded.verified,
		    action_at = excluded.action_at, modified_at = excluded.modified_at, recipients = excluded.recipients,
		    triggered = excluded.triggered, details = excluded.details`,
		u.partner.ID,
		database.UUIDs(rows, func(d *Donation) *uuid.UUID { return &d.ID }),
		database.UUIDs(rows, func(d *Donation) *uuid.UUID { return &d.PageID }),
		database.UUIDs(rows, func(d *Donation) *uuid.UUID { return orNull(d.PersonID) }),
		database.UUIDs(rows, func(d *Donation) *uuid.UUID { return orNull(d.PaymentID) }),
		database.Integers(rows, func(d *Donation) int64 { return d.Amount.Minor }),
		database.Integers(rows, func(d *Donation) int64 { return d.CreditedMinor }),
		database.Texts(rows, func(d *Donation) money.Currency { return d.Amount.Currency }),
		database.Integers(rows, func(d *Donation) int { return d.Amount.Currency.Decimals() }),
		database.Booleans(rows, func(d *Donation) bool { return d.Voided }),
		database.Booleans(rows, func(d *Donation) bool { return d.Verified }),
		database.Times(rows, func(d *Donation) *time.Time { return &d.ActionAt }),
		database.Times(rows, func(d *Donation) *time.Time { return &d.CreatedAt }),
		database.Times(rows, func(d *Donation) *time.Time { return &d.ModifiedAt }),
		database.Texts(rows, func(d *Donation) string { return jsonArray(d.Recipients.V) }),
		database.Texts(rows, func(d *Donation) string { return jsonArray(d.Triggered.V) }),
		database.Texts(rows, func(d *Donation) string { return string(d.Details.JSON()) }))
}

func orNull(id uuid.UUID) *uuid.UUID {
	if id == uuid.Nil {
		return nil
	}
	return &id
}

func jsonArray[T Recipient | TriggerKind](items []T) string {
	if len(items) == 0 {
		return "[]"
	}
	encoded, _ := json.Marshal(items) // Strings and integers always encode.
	return string(encoded)
}
