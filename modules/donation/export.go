package donation

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/sheet"
)

var contactHeadings = []string{
	"given_name", "family_name", "email", "phone", "address", "locality", "region", "postal_code", "country", "employer", "occupation",
}

// The headings of the CSV files, in the order of the rows' cells.
var (
	ReportHeadings = []string{"key", "name", "currency", "donations", "amount", "unverified_donations", "unverified_amount"}
	PersonHeadings = slices.Concat([]string{"id", "identifiers", "created_date"}, contactHeadings)
	ExportHeadings = slices.Concat([]string{
		"id", "identifiers", "action_date", "fundraising_page", "currency", "amount", "credited_amount", "counted_amount",
		"voided", "verified", "recipients", "payment_method", "payment_reference", "source", "referrer", "person_id",
	}, contactHeadings)
)

// Cells returns the row for a CSV file.
func (r ReportRow) Cells() []sheet.Cell {
	return []sheet.Cell{
		sheet.Text(r.Key), sheet.Text(r.Name), sheet.Text(string(r.Currency)),
		sheet.Number(strconv.FormatInt(r.Donations, 10)), sheet.Number(r.Amount().Decimal()),
		sheet.Number(strconv.FormatInt(r.UnverifiedDonations, 10)), sheet.Number(r.Unverified().Decimal()),
	}
}

// Cells returns the person's row for a CSV file, with times in the given zone.
func (p Person) Cells(zone *time.Location) []sheet.Cell {
	return append(texts(p.ID.String(), strings.Join(identifiersIn(p.Details), "; "), p.CreatedAt.In(zone).Format(time.RFC3339)),
		contactCells(p.Details)...)
}

// Cells returns the row for a CSV file, with times in the given zone. Its counted_amount is zero
// for a voided donation, so that the column can be summed.
func (r ExportRow) Cells(zone *time.Location) []sheet.Cell {
	counted, person := r.Amount, ""
	if r.Voided {
		counted.Minor = 0
	}
	if r.PersonID != uuid.Nil {
		person = r.PersonID.String()
	}
	payment, referrer := r.Details.Get("payment"), r.Details.Get("referrer_data")
	return slices.Concat(
		texts(r.ID.String(), strings.Join(identifiersIn(r.Details), "; "), r.ActionAt.In(zone).Format(time.RFC3339),
			r.PageTitle, string(r.Amount.Currency)),
		[]sheet.Cell{sheet.Number(r.Amount.Decimal()), sheet.Number(r.Credited().Decimal()), sheet.Number(counted.Decimal())},
		texts(strconv.FormatBool(r.Voided), strconv.FormatBool(r.Verified), r.shares(), payment.Get("method").Text,
			payment.Get("reference_number").Text, referrer.Get("source").Text, referrer.Get("referrer").Text, person),
		contactCells(r.Donor))
}

func (d Donation) shares() string {
	var shares []string
	for _, r := range d.Recipients.V {
		shares = append(shares, cmp.Or(r.LegalName, r.DisplayName)+": "+d.Amount.Currency.Minor(r.NetMinor).Decimal())
	}
	return strings.Join(shares, "; ")
}

func contactCells(person document.Node) []sheet.Cell {
	postal := person.Get("postal_addresses").Primary()
	var lines []string
	for _, item := range postal.Get("address_lines").Items {
		lines = append(lines, item.Text)
	}
	return texts(person.Get("given_name").Text, person.Get("family_name").Text, primaryEmail(person),
		person.Get("phone_numbers").Primary().Get("number").Text, strings.Join(lines, ", "), postal.Get("locality").Text,
		postal.Get("region").Text, postal.Get("postal_code").Text, postal.Get("country").Text,
		person.Get("employer").Text, person.Get("occupation").Text)
}

func texts(values ...string) []sheet.Cell {
	cells := make([]sheet.Cell, len(values))
	for i, value := range values {
		cells[i] = sheet.Text(value)
	}
	return cells
}
