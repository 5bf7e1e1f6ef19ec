package donation

import (
	"cmp"
	"context"
	"slices"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Gift is the report of a donation.
type Gift struct {
	Page Page
	// Details follow DonationShape.
	Details document.Node
	Donor   Supporter
	// DonorID names a known donor, who is then not looked for.
	DonorID uuid.UUID
	// Unauthenticated says that the report came with no key.
	Unauthenticated bool

	// These are set for a gift that was paid on the hosted page.
	pledgeID, paymentID uuid.UUID
}

// ErrKeyRequired is the answer to an unauthenticated gift to a page that has turned those off.
var ErrKeyRequired = fault.Coded(fault.Unauthenticated, "token_required",
	"This fundraising page takes donations only with a key. Send it in the header OSDI-API-Token.")

var errUnknownDonor = fault.Field("_links.osdi:person.href", "there is no such person")

// Record records a donation, and its donor. A donation with a known identifier is that donation:
// the gift is merged into it or, if unauthenticated, ignored.
func (s *Service) Record(ctx context.Context, p *partner.Partner, gift Gift) (Donation, error) {
	switch {
	case gift.Page.PartnerID != p.ID:
		return Donation{}, ErrNoPage
	case gift.Unauthenticated && !gift.Page.AcceptsUnauthenticated():
		return Donation{}, ErrKeyRequired
	}
	if err := s.prepare(ctx, p, gift); err != nil {
		return Donation{}, err
	}
	return s.gifts.Do(ctx, p, gift, len(gift.keys(p))+len(gift.Donor.Groups))
}

// prepare does outside the shared transaction what would slow the others down inside it: it turns
// down a gift that cannot be right, and opens the accounts.
func (s *Service) prepare(ctx context.Context, p *partner.Partner, gift Gift) error {
	d, err := s.revise(gift.blank(Resource{}), DonationShape.Apply(document.Node{}, gift.Details, document.Merge))
	if err != nil {
		// A repeat may leave out what is stored, but a stranger is not told which identifiers are known.
		if len(identifiersIn(gift.Details)) > 0 && !gift.Unauthenticated {
			return nil
		}
		return err
	}
	for r := range d.routes() {
		if _, _, err := s.accounts(ctx, s.platform.DB, p, r); err != nil {
			return err
		}
	}
	return nil
}

func (g Gift) keys(p *partner.Partner) []key {
	keys := append(identifierKeys(donationKey, g.Details), matchKeys(p, g.Donor.Details)...)
	if g.DonorID != uuid.Nil {
		keys = append(keys, formerID(g.DonorID))
	}
	return keys
}

// blank returns the gift's donation before any of its details are applied.
func (g Gift) blank(r Resource) Donation {
	r.Details = document.Node{}
	return Donation{
		Resource: r, PageID: g.Page.ID, PaymentID: g.paymentID, Amount: g.Page.Currency().Minor(0),
		ActionAt: r.CreatedAt, Verified: !g.Unauthenticated,
	}
}

// donorMode keeps anybody who has no key, paying or not, from changing what is known of a person.
func (g Gift) donorMode() document.Mode {
	if g.Unauthenticated || g.paymentID != uuid.Nil {
		return document.Add
	}
	return document.Merge
}

func (s *Service) recordAll(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, gifts []Gift) ([]Donation, error) {
	u := s.newUnit(tx, p)
	if err := u.lockGifts(ctx, gifts); err != nil {
		return nil, err
	}
	donations := make([]Donation, len(gifts))
	for i, gift := range gifts {
		var err error
		if donations[i], err = u.record(ctx, gift); err != nil {
			return nil, err
		}
	}
	return donations, u.flush(ctx)
}

func (u *unit) lockGifts(ctx context.Context, gifts []Gift) error {
	var keys []key
	for _, gift := range gifts {
		keys = append(keys, gift.keys(u.partner)...)
	}
	if err := u.lockKeys(ctx, keys...); err != nil {
		return err
	}
	var donations, people []uuid.UUID
	for _, gift := range gifts {
		donations = append(donations, u.candidates(donationKey, gift.Details)...)
		people = append(append(people, u.current(gift.DonorID)), u.matches(gift.Donor.Details)...)
	}
	if err := u.lockDonations(ctx, donations); err != nil {
		return err
	}
	for _, d := range u.donations {
		people = append(people, d.PersonID)
	}
	return u.lockPeople(ctx, slices.DeleteFunc(people, func(id uuid.UUID) bool { return id == uuid.Nil }))
}

func (u *unit) record(ctx context.Context, gift Gift) (Donation, error) {
	before := u.earlier(gift)
	if before.ID != uuid.Nil && gift.Unauthenticated {
		return before, nil
	}
	after, err := u.apply(u.startFrom(before, gift), gift.Details, document.Merge)
	if err != nil {
		return Donation{}, err
	}
	donor, err := u.donor(gift, u.people[after.PersonID])
	if err != nil {
		return Donation{}, err
	}
	if donor != nil {
		after.PersonID = donor.ID
		if donor.Erased() {
			after.Details = withoutURLs(after.Details)
		}
	}
	due := after.claim(gift.Donor.Triggers)
	after = u.saveDonation(before, after)
	return after, u.fire(ctx, due, gift, after, donor)
}

// earlier returns the donation that the gift repeats, or the zero Donation.
func (u *unit) earlier(gift Gift) Donation {
	for _, id := range u.candidates(donationKey, gift.Details) {
		if d := u.donations[id]; d != nil {
			return *d
		}
	}
	return Donation{}
}

// startFrom returns the donation to apply the gift to. The partner's full report of an unverified
// donation replaces it, so that nothing a stranger said gets verified.
func (u *unit) startFrom(before Donation, gift Gift) Donation {
	switch {
	case before.ID == uuid.Nil:
		return gift.blank(u.newResource(cmp.Or(gift.pledgeID, newID())))
	case !before.Verified && (gift.Details.Get("amount").Given() || len(gift.Details.Get("recipients").Items) > 0):
		fresh := gift.blank(before.Resource)
		fresh.Triggered = before.Triggered
		return fresh
	}
	return before
}

// donor returns the gift's donor, or nil if it names none. Details that match nobody are more
// about known, the donor of the donation that is being repeated.
func (u *unit) donor(gift Gift, known *Person) (*Person, error) {
	person := u.match(gift.Donor.Details)
	if gift.DonorID != uuid.Nil {
		if person = u.people[u.current(gift.DonorID)]; person == nil {
			return nil, errUnknownDonor
		}
	}
	if person == nil {
		person = known
	}
	if person == nil && !PersonShape.Apply(document.Node{}, gift.Donor.Details, document.Merge).Given() {
		return nil, nil
	}
	return u.enroll(person, gift.Donor, gift.donorMode()), nil
}
