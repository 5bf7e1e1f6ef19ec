package donation

import (
	"cmp"
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Page is a fundraising page, as its owner set it up.
type Page struct {
	PartnerID partner.ID
	Resource
}

// PageWithTotals is a page and what it has raised.
type PageWithTotals struct {
	Page
	// Totals has an entry for each currency that the page holds gifts in.
	Totals database.JSON[[]Total]
}

// Total is what a page's donations in one currency come to, leaving out the voided ones.
type Total struct {
	Currency  money.Currency `json:"currency"`
	Donations int64          `json:"donations"`
	Minor     int64          `json:"amount"`
	// The unverified are a part of the whole.
	UnverifiedDonations int64 `json:"unverified_donations"`
	UnverifiedMinor     int64 `json:"unverified_amount"`
}

// Amount is the whole.
func (t Total) Amount() money.Amount { return t.Currency.Minor(t.Minor) }

// Unverified is the part that was reported without a key.
func (t Total) Unverified() money.Amount { return t.Currency.Minor(t.UnverifiedMinor) }

// Currency is that of the page's goal and total, and of a donation that names none.
func (p Page) Currency() money.Currency { return money.Currency(p.Text("currency")) }

// Title is what the public knows the page as.
func (p Page) Title() string { return cmp.Or(p.Text("title"), p.Text("name"), "Our fundraiser") }

// Goal is zero for a page that has none.
func (p Page) Goal() money.Amount { return p.amount(p.Details.Get(FieldGoal)) }

// SuggestedAmounts are those that the hosted page offers.
func (p Page) SuggestedAmounts() (amounts []money.Amount) {
	for _, item := range p.Details.Get(FieldSuggestedAmounts).Items {
		amounts = append(amounts, p.amount(item))
	}
	return amounts
}

func (p Page) amount(stored document.Node) money.Amount {
	parsed, _ := money.Parse("", stored.Text, p.Currency()) // Only an absent one fails: the rest were checked when saved.
	return p.Currency().Minor(parsed.Minor)
}

// AcceptsUnauthenticated reports whether donations may be reported without a key.
func (p Page) AcceptsUnauthenticated() bool { return !p.Details.Get(FieldUnauthenticated).False() }

// AcceptsPayments reports whether the hosted page takes gifts.
func (p Page) AcceptsPayments() bool { return !p.Details.Get(FieldPayments).False() }

// Total returns the total in the page's own currency.
func (p PageWithTotals) Total() Total {
	for _, total := range p.Totals.V {
		if total.Currency == p.Currency() {
			return total
		}
	}
	return Total{Currency: p.Currency()}
}

// Donations counts the page's donations in every currency.
func (p PageWithTotals) Donations() (count int64) {
	for _, total := range p.Totals.V {
		count += total.Donations
	}
	return count
}

// DonateURL is the address of a page's hosted form.
func (s *Service) DonateURL(pageID uuid.UUID) string {
	return s.platform.Config.PublicURL + "/donate/" + pageID.String()
}

var pageSource = source{
	table: `donation.pages r`, always: `NOT r.deleted`, vocabulary: pageVocabulary, missing: ErrNoPage,
	columns: `r.partner_id, ` + resourceColumns + `, (
		SELECT jsonb_agg(total ORDER BY currency) FROM (
			SELECT currency, sum(donations) AS donations, sum(amount) AS amount,
			       sum(donations) FILTER (WHERE NOT verified) AS unverified_donations,
			       sum(amount) FILTER (WHERE NOT verified) AS unverified_amount
			FROM donation.tallies t WHERE t.partner_id = r.partner_id AND t.page_id = r.id
			GROUP BY currency HAVING sum(donations) > 0
		) total) AS totals`,
}

// Page reads a page as it stands.
func (s *Service) Page(ctx context.Context, p *partner.Partner, id uuid.UUID) (PageWithTotals, error) {
	return one[PageWithTotals](ctx, s.platform.DB, p, pageSource, id)
}

// Pages lists the partner's pages.
func (s *Service) Pages(ctx context.Context, p *partner.Partner, query Query) (Listing[PageWithTotals], error) {
	return list[PageWithTotals](ctx, s, p, pageSource, query)
}

type recentPage struct {
	Page
	readAt time.Time
}

// FindPage returns a page of any partner, for a request that is about to give to it. Another
// node's change to the page may be up to partner.CacheLifetime late.
func (s *Service) FindPage(ctx context.Context, id uuid.UUID) (Page, error) {
	if recent, _ := s.pages.Get(id); time.Since(recent.readAt) < partner.CacheLifetime {
		return recent.Page, nil
	}
	found := recentPage{readAt: time.Now()}
	err := s.platform.DB.GetContext(ctx, &found.Page, `
		SELECT r.partner_id, `+resourceColumns+` FROM donation.pages r WHERE id = $1 AND NOT deleted`, id)
	if err != nil {
		return Page{}, database.OrMissing(err, ErrNoPage)
	}
	s.pages.Add(id, found)
	return found.Page, nil
}
