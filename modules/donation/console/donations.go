package console

import (
	"bufio"
	"cmp"
	"strings"

	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/platform/sheet"
	"potluck/web/kit"
)

var stateFilters = map[string]string{
	"counted": "voided eq false and potluck:verified eq true", "unverified": "voided eq false and potluck:verified eq false", "voided": "voided eq true",
}

func status(d donation.Donation) kit.Cell {
	switch {
	case d.Voided:
		return kit.Badge("Voided", kit.Neutral)
	case !d.Verified:
		return kit.Badge("Unverified", kit.Warning)
	}
	return kit.Badge("Counted", kit.Success)
}

func (h handler) listDonations(r *kit.Request) (kit.View, error) {
	var email, state string
	r.Filter(kit.Email("email", "Donor's e-mail", &email), kit.Choice("state", "State", &state, kit.Options("counted", "unverified", "voided")...))
	filter := stateFilters[state]
	if email != "" {
		filter = strings.TrimSuffix(donation.Equals("email", email)+" and "+filter, " and ")
	}
	return kit.View{
		Title: "Donations", Buttons: []kit.Link{{Label: "Download all details", Path: exportPath}},
		Blocks: []kit.Block{h.table(r, "", donation.Scope{}, filter)},
	}, nil
}

func (h handler) table(r *kit.Request, title string, scope donation.Scope, filter string) kit.Table {
	return kit.Table{
		Title: title, Columns: []string{"Date", "State", "Donor", "Page", "Amount"},
		Empty: kit.Empty{Title: "No donations yet", Text: "They come from a page's donate form, or through the API."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			stretch := donation.Stretch{Filter: filter, After: page.AfterID(), Limit: page.Limit}
			return h.donations.BrowseDonations(r, r.Partner, scope, stretch, func(row donation.ExportRow) error {
				var donor kit.Cell
				if row.PersonID != uuid.Nil {
					donor = kit.Text(nameOf(donation.Person{Resource: donation.Resource{Details: row.Donor}}))
				}
				return emit(row.ID.String(), kit.Date(row.ActionAt).To(donationPath(row.ID)), status(row.Donation), donor,
					kit.Text(row.PageTitle), kit.Money(row.Amount))
			})
		},
	}
}

func (h handler) export(r *kit.Request) (kit.File, error) {
	return kit.File{Name: "donations.csv", ContentType: sheet.ContentType, Write: func(out *bufio.Writer) error {
		writer := sheet.NewWriter(out, sheet.ForSpreadsheets, donation.ExportHeadings...)
		err := h.donations.Export(r, r.Partner, donation.Scope{}, "", func(row donation.ExportRow) error {
			return writer.Write(row.Cells(r.Location())...)
		})
		if err != nil {
			return err
		}
		return writer.Flush()
	}}, nil
}

func (h handler) donation(r *kit.Request) (kit.View, error) {
	d, err := h.donations.Donation(r, r.Partner, r.ID("id"))
	if err != nil {
		return kit.View{}, err
	}
	events, eventsErr := kit.Transfers(r, h.db, donation.Name, d.ID.String())
	facts, factsErr := h.facts(r, d)
	return kit.View{
		Parent: kit.Link{Label: "Donations", Path: donationsPath}, Title: "Donation of " + d.Amount.Display(), Status: status(d), Buttons: buttons(d),
		Blocks: []kit.Block{kit.Split{Main: []kit.Block{recipients(d), kit.Timeline{Events: events}}, Side: []kit.Block{facts}}},
	}, cmp.Or(eventsErr, factsErr)
}

func buttons(d donation.Donation) []kit.Link {
	self := donationPath(d.ID)
	void := kit.Link{Label: "Void", Path: self + "/void"}
	switch {
	case d.Voided:
		return nil
	case d.PaymentID != uuid.Nil:
		return []kit.Link{{Label: "Refund", Path: self + "/refund"}}
	case !d.Verified:
		return []kit.Link{{Label: "Verify", Path: self + "/verify"}, void}
	}
	return []kit.Link{void}
}

func recipients(d donation.Donation) kit.Block {
	if len(d.Recipients.V) == 0 {
		return nil
	}
	table := kit.Table{Title: "Recipients", Columns: []string{"Recipient", "Amount"}}
	for _, recipient := range d.Recipients.V {
		table.Rows = append(table.Rows, []kit.Cell{
			kit.Text(cmp.Or(recipient.DisplayName, recipient.LegalName)), kit.Money(d.Amount.Currency.Minor(recipient.NetMinor)),
		})
	}
	return table
}

func (h handler) facts(r *kit.Request, d donation.Donation) (kit.Facts, error) {
	facts := []kit.Fact{kit.Is("Given", kit.Time(d.ActionAt))}
	err := cmp.Or(
		ifFound(func(person donation.Person) error {
			facts = append(facts, kit.Is("Donor", kit.Text(nameOf(person)).To(personPath(person.ID))))
			return nil
		})(h.donations.Person(r, r.Partner, d.PersonID)),
		ifFound(func(page donation.PageWithTotals) error {
			facts = append(facts, kit.Is("Page", kit.Text(page.Title()).To(pagePath(page.ID))))
			return nil
		})(h.donations.Page(r, r.Partner, d.PageID)))
	if d.CreditedMinor > 0 {
		facts = append(facts, kit.Is("Given back", kit.Money(d.Credited())))
	}
	payment := kit.Text(d.Details.Get("payment").Get("method").Text)
	if d.PaymentID != uuid.Nil {
		payment = kit.Text("Through Potluck").To(kit.PaymentPath(d.PaymentID))
	}
	return kit.Facts{Title: "Details", Facts: append(facts,
		kit.Is("Payment", payment), kit.Is("Source", kit.Text(d.Details.Get("referrer_data").Get("source").Text)),
		kit.Is("Identifiers", kit.Code(strings.Join(d.Identifiers(r.Partner), " "))))}, err
}
