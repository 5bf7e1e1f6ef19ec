package donation

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const (
	pageAccountPrefix           = "donation:page:"
	recipientAccountPrefix      = "donation:recipient:"
	undesignatedAccount         = "donation:undesignated"
	unverifiedAccount           = "donation:unverified"
	unverifiedPageAccountPrefix = "donation:unverified:page:"
)

// route is a way from one pooling account to another, by their names.
type route struct {
	from, to string
	currency money.Currency
}

// posting is an amount to move along a route, or against it if negative.
type posting struct {
	route
	minor int64
	note  ledger.Note
}

type tallyKey struct {
	pageID   uuid.UUID
	currency money.Currency
	verified bool
}

type tally struct{ donations, minor int64 }

// counts reports whether the donation is in the books. The zero Donation is not.
func (d Donation) counts() bool { return d.PageID != uuid.Nil && !d.Voided }

// routes returns what the ledger should hold for the donation. An unverified one reaches no
// recipient, so that a stranger can neither raise a balance nor open an account.
func (d Donation) routes() map[route]int64 {
	page, currency := d.PageID.String(), d.Amount.Currency
	routes := map[route]int64{}
	switch {
	case !d.counts():
	case !d.Verified:
		routes[route{unverifiedPageAccountPrefix + page, unverifiedAccount, currency}] = d.Amount.Minor
	case len(d.Recipients.V) == 0:
		routes[route{pageAccountPrefix + page, undesignatedAccount, currency}] = d.Amount.Minor
	default:
		for _, r := range d.Recipients.V {
			routes[route{pageAccountPrefix + page, recipientAccount(r.Key), currency}] += r.NetMinor
		}
	}
	return routes
}

func recipientAccount(key string) string {
	if key == "" {
		return undesignatedAccount
	}
	return recipientAccountPrefix + key
}

// book notes the difference between two states of a donation, for the ledger and the page's totals.
func (u *unit) book(before, after Donation, kind string) {
	differences := after.routes()
	for r, minor := range before.routes() {
		differences[r] -= minor
	}
	note := ledger.Note{Kind: kind, Reference: cmp.Or(after.ID, before.ID).String()}
	for _, r := range slices.SortedFunc(maps.Keys(differences), func(a, b route) int { return cmp.Compare(a.to, b.to) }) {
		if differences[r] != 0 {
			u.postings = append(u.postings, posting{r, differences[r], note})
		}
	}
	u.tally(before, -1)
	u.tally(after, 1)
}

func (u *unit) tally(d Donation, sign int64) {
	if d.counts() {
		k := tallyKey{d.PageID, d.Amount.Currency, d.Verified}
		u.tallies[k] = tally{u.tallies[k].donations + sign, u.tallies[k].minor + sign*d.Amount.Minor}
	}
}

func (s *Service) accounts(ctx context.Context, q database.Querier, p *partner.Partner, r route) (from, to ledger.AccountID, err error) {
	if from, err = s.platform.Ledger.Pool(ctx, q, p, r.from, r.currency); err == nil {
		to, err = s.platform.Ledger.Pool(ctx, q, p, r.to, r.currency)
	}
	return from, to, err
}

func (u *unit) writePostings(ctx context.Context) error {
	if len(u.postings) == 0 {
		return nil
	}
	moves := make([]ledger.Operation, len(u.postings))
	for i, entry := range u.postings {
		from, to, err := u.accounts(ctx, u.tx, u.partner, entry.route)
		if err != nil {
			return err
		}
		if entry.minor < 0 {
			from, to, entry.minor = to, from, -entry.minor
		}
		moves[i] = ledger.Move{From: from, To: to, Amount: entry.currency.Minor(entry.minor), Note: entry.note}
	}
	_, err := u.platform.Ledger.Post(ctx, u.tx, u.partner, moves...)
	return err
}

func (u *unit) writeTallies(writes *database.Writes) {
	keys := slices.DeleteFunc(slices.Collect(maps.Keys(u.tallies)), func(k tallyKey) bool { return u.tallies[k] == tally{} })
	if len(keys) == 0 {
		return
	}
	writes.Add("tallies", `
		INSERT INTO donation.tallies AS t (partner_id, page_id, currency, verified, stripe, donations, amount)
		SELECT ?::bigint, c.page_id, c.currency, c.verified, coalesce((
			SELECT stripe FROM donation.tallies
			WHERE partner_id = ?::bigint AND page_id = c.page_id AND currency = c.currency AND verified = c.verified
			LIMIT 1 FOR NO KEY UPDATE SKIP LOCKED
		), nextval('donation.stripe_numbers')), c.donations, c.amount
		FROM unnest(?::uuid[], ?::text[], ?::boolean[], ?::bigint[], ?::bigint[]) AS c (page_id, currency, verified, donations, amount)
		ON CONFLICT (partner_id, page_id, currency, verified, stripe) DO UPDATE
		SET donations = t.donations + excluded.donations, amount = t.amount + excluded.amount`,
		u.partner.ID, u.partner.ID,
		database.Texts(keys, func(k tallyKey) string { return k.pageID.String() }),
		database.Texts(keys, func(k tallyKey) money.Currency { return k.currency }),
		database.Booleans(keys, func(k tallyKey) bool { return k.verified }),
		database.Integers(keys, func(k tallyKey) int64 { return u.tallies[k].donations }),
		database.Integers(keys, func(k tallyKey) int64 { return u.tallies[k].minor }))
}
