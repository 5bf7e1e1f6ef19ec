package console

import (
	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/money"
	"potluck/web/kit"
)

func goalOf(page donation.Page) kit.Cell {
	if page.Goal().Minor == 0 {
		return kit.Cell{}
	}
	return kit.Money(page.Goal())
}

func (h handler) listPages(r *kit.Request) (kit.View, error) {
	add := kit.Link{Label: "Add a page", Path: newPagePath}
	return kit.View{Title: "Fundraising pages", Buttons: []kit.Link{add}, Blocks: []kit.Block{kit.Table{
		Columns: []string{"Page", "Created", "Donations", "Raised", "Goal"},
		Empty:   kit.Empty{Title: "No fundraising pages yet", Text: "Each page gets a donate form to share.", Button: add},
		Each: func(paging kit.Paging, emit kit.Emit) error {
			return h.donations.BrowsePages(r, r.Partner, donation.Stretch{After: paging.AfterID(), Limit: paging.Limit}, func(page donation.PageWithTotals) error {
				return emit(page.ID.String(), kit.Text(page.Title()).To(pagePath(page.ID)), kit.Date(page.CreatedAt),
					kit.Number(page.Donations()), kit.Money(page.Total().Amount()), goalOf(page.Page))
			})
		},
	}}}, nil
}

func (h handler) page(r *kit.Request) (kit.View, error) {
	page, err := h.donations.Page(r, r.Partner, r.ID("id"))
	if err != nil {
		return kit.View{}, err
	}
	stats := kit.Stats{kit.Is("Raised", kit.Money(page.Total().Amount())), kit.Is("Of which unverified", kit.Money(page.Total().Unverified()))}
	if page.Goal().Minor > 0 {
		stats = append(stats, kit.Is("Goal", goalOf(page.Page)))
	}
	return kit.View{
		Parent: kit.Link{Label: "Fundraising pages", Path: pagesPath}, Title: page.Title(), Summary: page.Text("summary"),
		Buttons: []kit.Link{{Label: "Edit the page", Path: pagePath(page.ID) + "/edit"}},
		Blocks: []kit.Block{
			append(stats, kit.Is("Donations", kit.Number(page.Donations()))),
			kit.Copy{Title: "The donate form", Text: h.donations.DonateURL(page.ID)},
			h.table(r, "Donations", donation.Scope{PageID: page.ID}, ""),
		},
	}, nil
}

// pageForm is the part of a page that the console edits.
type pageForm struct {
	title, summary string
	goal           money.Amount
	open           bool
}

func (f *pageForm) fields() []kit.Field {
	return []kit.Field{
		kit.Line("title", "Title", &f.title), kit.Line("summary", "Summary", &f.summary).Optional(),
		kit.Amount("goal", "Goal", &f.goal).Optional().Hinting("The donate form then shows a progress bar."),
		kit.Checkbox("open", "Take payments on the donate form", &f.open),
	}
}

func (f *pageForm) details() document.Node {
	goal := document.Null
	if f.goal.Minor > 0 {
		goal = document.Decimal(f.goal.Decimal())
	}
	return document.Object(document.Members{
		"title": document.String(f.title), "summary": document.String(f.summary).Or(document.Null),
		donation.FieldGoal: goal, donation.FieldPayments: document.Bool(f.open),
	})
}

func (h handler) addPage(r *kit.Request) (kit.Form, error) {
	form := pageForm{goal: donation.DefaultCurrency.Of(r.Partner).Minor(0), open: true}
	return kit.Form{Subject: "Fundraising pages", Back: pagesPath, Fields: form.fields(), Submit: func(string) (kit.Outcome, error) {
		page, err := h.donations.AddPage(r, r.Partner, form.details())
		return kit.Done("The page is ready to share.").Then(pagePath(page.ID)), err
	}}, nil
}

func (h handler) editPage(r *kit.Request) (kit.Form, error) {
	page, err := h.donations.Page(r, r.Partner, r.ID("id"))
	if err != nil {
		return kit.Form{}, err
	}
	form := pageForm{page.Title(), page.Text("summary"), page.Goal(), page.AcceptsPayments()}
	return kit.Form{Subject: page.Title(), Back: pagePath(page.ID), Fields: form.fields(), Submit: func(string) (kit.Outcome, error) {
		_, err := h.donations.ChangePage(r, r.Partner, page.ID, form.details())
		return kit.Done("The page is saved."), err
	}}, nil
}
