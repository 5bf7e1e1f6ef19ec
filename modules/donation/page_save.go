package donation

import (
	"context"
	"errors"
	"fmt"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// AddPage creates a page, or merges the details into the one that they identify.
func (s *Service) AddPage(ctx context.Context, p *partner.Partner, details document.Node) (PageWithTotals, error) {
	page, err := write(ctx, s, p, func(u *unit) (PageWithTotals, error) {
		if err := u.lockKeys(ctx, identifierKeys(pageKey, details)...); err != nil {
			return PageWithTotals{}, err
		}
		page, err := lockFirst[PageWithTotals](ctx, u, pageSource, u.candidates(pageKey, details)...)
		if errors.Is(err, ErrNoPage) {
			page.Page, err = Page{p.ID, u.newResource(newID())}, nil
		}
		if err != nil {
			return page, err
		}
		return u.savePage(ctx, page, details, document.Merge)
	})
	s.pages.Remove(page.ID)
	return page, err
}

// ChangePage replaces those of a page's details that are given.
func (s *Service) ChangePage(ctx context.Context, p *partner.Partner, id uuid.UUID, details document.Node) (PageWithTotals, error) {
	defer s.pages.Remove(id)
	return write(ctx, s, p, func(u *unit) (PageWithTotals, error) {
		if err := u.lockKeys(ctx, identifierKeys(pageKey, details)...); err != nil {
			return PageWithTotals{}, err
		}
		page, err := lockFirst[PageWithTotals](ctx, u, pageSource, id)
		if err != nil {
			return page, err
		}
		return u.savePage(ctx, page, details, document.Replace)
	})
}

// DeletePage takes a page away. Its donations stay, in the lists, the reports and the ledger.
func (s *Service) DeletePage(ctx context.Context, p *partner.Partner, id uuid.UUID) error {
	defer s.pages.Remove(id)
	return s.remove(ctx, p, func(u *unit) error {
		page, err := lockFirst[PageWithTotals](ctx, u, pageSource, id)
		if err != nil {
			return err
		}
		u.rekey(id, identifierKeys(pageKey, page.Details), nil)
		u.announce("page_deleted", eventData{PageID: id})
		_, err = u.tx.ExecContext(ctx, `
			UPDATE donation.pages SET deleted = true, modified_at = $3 WHERE partner_id = $1 AND id = $2`, p.ID, id, u.now)
		return err
	})
}

func (u *unit) savePage(ctx context.Context, page PageWithTotals, sent document.Node, mode document.Mode) (PageWithTotals, error) {
	before := page.Details
	details, err := u.settlePage(page.Page, PageShape.Apply(before, sent, mode))
	if err == nil {
		err = u.checkIdentifiers(pageKey, page.ID, details)
	}
	if err != nil || !u.rewrite(&page.Resource, details) {
		return page, err
	}
	u.rekey(page.ID, identifierKeys(pageKey, before), identifierKeys(pageKey, page.Details))
	u.announce("page"+createdOrChanged(before), eventData{PageID: page.ID})
	_, err = u.tx.ExecContext(ctx, `
		INSERT INTO donation.pages (partner_id, id, details, created_at, modified_at) VALUES ($1, $2, $3, $4, $4)
		ON CONFLICT (partner_id, id) DO UPDATE SET details = excluded.details, modified_at = excluded.modified_at`,
		u.partner.ID, page.ID, page.Details, u.now)
	return page, err
}

// settlePage checks the details that depend on one another, and puts them in their stored form.
func (u *unit) settlePage(page Page, details document.Node) (document.Node, error) {
	named := details.Get("currency").Or(page.Details.Get("currency")).Or(document.String(string(DefaultCurrency.Of(u.partner))))
	currency, err := money.ParseCurrency("currency", named.Text)
	if err != nil {
		return details, err
	}
	settled := document.Members{"currency": document.String(string(currency))}
	if goal := details.Get(FieldGoal); goal.Given() {
		if settled[FieldGoal], err = positiveAmount(FieldGoal, goal, currency); err != nil {
			return details, err
		}
	}
	for i, item := range details.Get(FieldSuggestedAmounts).Items {
		if item, err = positiveAmount(fmt.Sprintf("%s[%d]", FieldSuggestedAmounts, i), item, currency); err != nil {
			return details, err
		}
		settled[FieldSuggestedAmounts] = document.Array(append(settled[FieldSuggestedAmounts].Items, item)...)
	}
	// A client that sends back what it read must not pin the hosted page to today's public URL.
	if details.Get("browser_url").Text == u.DonateURL(page.ID) {
		settled["browser_url"] = document.Node{}
	}
	return details.With(settled), checkAutoresponse(details.Get(FieldAutoresponse))
}

func positiveAmount(field string, sent document.Node, currency money.Currency) (document.Node, error) {
	parsed, err := money.Parse(field, sent.Text, currency)
	if err != nil {
		return sent, err
	}
	if parsed.Minor == 0 {
		return sent, fault.Field(field, "must be above zero")
	}
	return document.Decimal(parsed.Decimal()), nil
}
