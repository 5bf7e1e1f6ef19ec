package grouppurchase

import (
	"cmp"
	"strings"
	"time"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
)

// The longest texts, in characters.
const (
	LongestID          = 200
	LongestName        = 200
	LongestDescription = 5000
	longestAmount      = 60
)

// Draft is what a merchant says about a purchase. A zero field is one that it left out.
type Draft struct {
	Reference string
	Details
	Splitting            Splitting
	Currency             money.Currency
	Cost, CostPerPerson  Written
	MinPeople, MaxPeople int
	Deadline             time.Time
}

// Written is an amount as it was sent, "1500.00" or "1500.00 USD". It can be read only once the
// purchase's currency is known.
type Written struct{ Field, Text string }

// ReadWritten keeps an amount for later.
func ReadWritten(value input.Value) Written { return Written{value.Path(), value.Text(longestAmount)} }

// Given reports whether an amount was sent.
func (w Written) Given() bool { return w.Text != "" }

func (w Written) parts() (number, code string) {
	if words := strings.Fields(w.Text); len(words) == 2 && !strings.ContainsAny(words[1], "0123456789") {
		return words[0], words[1]
	}
	return w.Text, ""
}

// currency is the one written after the amount, if any.
func (w Written) currency() (money.Currency, error) {
	if _, code := w.parts(); code != "" {
		return money.ParseCurrency(w.Field, code)
	}
	return "", nil
}

// minor reads an amount above zero.
func (w Written) minor(currency money.Currency) (int64, error) {
	number, code := w.parts()
	if code != "" && !strings.EqualFold(code, string(currency)) {
		return 0, fault.Field(w.Field, "is in %s, but the purchase is in %s", fault.Quote(code), currency)
	}
	amount, err := money.Parse(w.Field, number, currency)
	if err == nil && amount.Minor == 0 {
		err = fault.Field(w.Field, "must be above zero")
	}
	return amount.Minor, err
}

// oneOf returns the first of a field's names that was sent. The protocol has one name for a field
// when a purchase starts and another when it is edited, and either does for both.
func oneOf(fields input.Value, names ...string) input.Value {
	for _, name := range names {
		if value := fields.Get(name); value.Kind() != input.Absent {
			return value
		}
	}
	return fields.Get(names[0])
}

// The names of the fields that have several.
var (
	nameNames        = []string{"purchase_name", "name"}
	descriptionNames = []string{"purchase_description", "description"}
	linkNames        = []string{"purchase_link_url", "trigger_url"}
	imageNames       = []string{"purchase_image_url", "remote_picture_url"}
	costNames        = []string{"purchase_cost", "total_cost"}
	deadlineNames    = []string{"commit_deadline", "purchase_deadline"}
)

// ReadDraft reads the fields of a new purchase, from a request or from the pull hook's answer.
// Faults are left in the value.
func ReadDraft(fields input.Value) Draft {
	return Draft{
		Reference: fields.Get("purchase_id").Text(LongestID),
		Details: Details{
			Name:        oneOf(fields, nameNames...).Text(LongestName),
			Description: oneOf(fields, descriptionNames...).Text(LongestDescription),
			LinkURL:     oneOf(fields, linkNames...).URL(),
			ImageURL:    oneOf(fields, imageNames...).URL(),
			AgentEmail:  fields.Get("merchant_org_email").Email(),
			InventoryID: fields.Get("inventory_id").Text(LongestID),
		},
		Splitting:     input.Parse(oneOf(fields, "splitting_type", "splitting_method_type"), LongestName, parseSplitting),
		Currency:      fields.Get("purchase_currency").Currency(""),
		Cost:          ReadWritten(oneOf(fields, costNames...)),
		CostPerPerson: ReadWritten(fields.Get("cost_per_person")),
		MinPeople:     int(fields.Get("min_people").Integer(1, MostPeople)),
		MaxPeople:     int(fields.Get("max_people").Integer(1, MostPeople)),
		Deadline:      ReadDeadline(oneOf(fields, deadlineNames...)),
	}
}

func (d Draft) priced() bool { return d.Cost.Given() || d.CostPerPerson.Given() }

// over returns the draft with what it left out taken from under. The price always comes from under.
func (d Draft) over(under Draft) Draft {
	if d.Deadline.IsZero() {
		d.Deadline = under.Deadline
	}
	d.Name, d.Description = cmp.Or(d.Name, under.Name), cmp.Or(d.Description, under.Description)
	d.LinkURL, d.ImageURL = cmp.Or(d.LinkURL, under.LinkURL), cmp.Or(d.ImageURL, under.ImageURL)
	d.AgentEmail, d.InventoryID = cmp.Or(d.AgentEmail, under.AgentEmail), cmp.Or(d.InventoryID, under.InventoryID)
	d.Splitting, d.Currency = cmp.Or(d.Splitting, under.Splitting), cmp.Or(under.Currency, d.Currency)
	d.MinPeople, d.MaxPeople = cmp.Or(d.MinPeople, under.MinPeople), cmp.Or(d.MaxPeople, under.MaxPeople)
	d.Cost, d.CostPerPerson = under.Cost, under.CostPerPerson
	return d
}
