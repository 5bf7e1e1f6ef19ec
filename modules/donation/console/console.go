// Package console describes donations' pages in the console.
package console

import (
	"cmp"
	"errors"

	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

const (
	donationsPath = "donation/donations"
	pagesPath     = "donation/pages"
	newPagePath   = "donation/pages/new"
	peoplePath    = "donation/people"
	exportPath    = "donation/donations/export"
)

type handler struct {
	db        database.Querier
	donations *donation.Service
}

// New returns the module's part of the console.
func New(db database.Querier, donations *donation.Service) kit.Module {
	h := handler{db, donations}
	return kit.Module{
		Title: "Donations",
		Pages: []kit.Page{
			{Path: donationsPath, Menu: "Donations", Show: h.listDonations},
			{Path: donationsPath + "/:id", Show: h.donation},
			{Path: pagesPath, Menu: "Fundraising pages", Show: h.listPages},
			{Path: pagesPath + "/:id", Show: h.page},
			{Path: peoplePath, Menu: "People", Show: h.listPeople},
			{Path: peoplePath + "/:id", Show: h.person},
			{Path: "donation/totals", Menu: "Totals", Show: h.totals},
		},
		Actions: []kit.Action{
			{Path: donationsPath + "/:id/void", Title: "Void", MovesMoney: true, Danger: true, Form: h.void},
			{Path: donationsPath + "/:id/refund", Title: "Refund", MovesMoney: true, Form: h.refund},
			{Path: donationsPath + "/:id/verify", Title: "Verify", MovesMoney: true, Form: h.verify},
			{Path: newPagePath, Title: "Add a page", Form: h.addPage},
			{Path: pagesPath + "/:id/edit", Title: "Edit the page", Form: h.editPage},
			{Path: peoplePath + "/:id/merge", Title: "Merge a duplicate", NeedsReason: true, Danger: true, Form: h.merge},
			{Path: peoplePath + "/:id/erase", Title: "Erase", NeedsReason: true, Danger: true, Form: h.erase},
		},
		Downloads: []kit.Download{{Path: exportPath, Title: "Download donations with donors' details", File: h.export}},
		Search:    h.search,
		Locate:    locate,
		Volume:    []string{donation.Name + ".gift"},
	}
}

func donationPath(id uuid.UUID) string { return kit.Path(donationsPath, id) }
func pagePath(id uuid.UUID) string     { return kit.Path(pagesPath, id) }
func personPath(id uuid.UUID) string   { return kit.Path(peoplePath, id) }

func nameOf(person donation.Person) string {
	if person.Erased() {
		return "Erased"
	}
	return cmp.Or(person.Name(), person.Email(), "Unnamed")
}

// results gathers what a search finds. Its methods never fail.
type results []kit.Result

func (found *results) person(p donation.Person) error {
	*found = append(*found, kit.Result{Kind: "Donor", Title: nameOf(p), Detail: p.Email(), Path: personPath(p.ID)})
	return nil
}

func (found *results) donation(d donation.Donation) error {
	*found = append(*found, kit.Result{Kind: "Donation", Title: d.Amount.Display(), Detail: status(d).Text, Path: donationPath(d.ID)})
	return nil
}

func (found *results) page(p donation.PageWithTotals) error {
	*found = append(*found, kit.Result{Kind: "Fundraising page", Title: p.Title(), Detail: p.Total().Amount().Display(), Path: pagePath(p.ID)})
	return nil
}

func (h handler) search(r *kit.Request, text string) ([]kit.Result, error) {
	var (
		found results
		err   error
	)
	if id := kit.ParseID(text); id != uuid.Nil {
		err = errors.Join(
			ifFound(found.person)(h.donations.Person(r, r.Partner, id)),
			ifFound(found.donation)(h.donations.Donation(r, r.Partner, id)),
			ifFound(found.page)(h.donations.Page(r, r.Partner, id)))
		return found, err
	}
	by := func(field string) donation.Stretch {
		return donation.Stretch{Filter: donation.Equals(field, text), Limit: kit.MostResults}
	}
	err = cmp.Or(
		h.donations.BrowsePeople(r, r.Partner, by("email"), found.person),
		h.donations.BrowsePeople(r, r.Partner, by("identifier"), found.person),
		h.donations.BrowseDonations(r, r.Partner, donation.Scope{}, by("identifier"), func(row donation.ExportRow) error { return found.donation(row.Donation) }),
		h.donations.BrowsePages(r, r.Partner, by("identifier"), found.page))
	return found, err
}

func ifFound[T any](add func(T) error) func(T, error) error {
	return func(record T, err error) error {
		if err != nil {
			return fault.UnlessMissing(err)
		}
		return add(record)
	}
}

func locate(_ *kit.Request, transfer ledger.Transfer) (kit.Link, error) {
	return kit.Link{Label: "Donation", Path: kit.Path(donationsPath, transfer.Reference)}, nil
}
