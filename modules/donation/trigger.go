package donation

import (
	"cmp"
	"context"
	"maps"
	"regexp"
	"slices"
	"strings"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/mail"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// TriggerKind is a way of answering a supporter.
type TriggerKind string

// A donation's autoresponse is a mail. The others go out as events, for the partner to act on.
const (
	Autoresponse TriggerKind = "autoresponse"
	SMSResponse  TriggerKind = "sms_response"
	CallResponse TriggerKind = "call_response"
)

// Trigger asks for a response.
type Trigger struct {
	Kind TriggerKind
	// Identifiers select the message, in the partner's own terms.
	Identifiers []string
}

func (t Trigger) event() string { return string(t.Kind) + "_triggered" }

const (
	defaultSubject = "Thank you for your gift to {{page_title}}"
	defaultBody    = "Dear {{name}},\n\nThank you for giving {{amount}} to {{page_title}} on {{date}}.\n\n" +
		"{{organization}}\n\nReference: {{reference}}\n"
)

var placeholder = regexp.MustCompile(`\{\{[^{}]*\}\}`)

func placeholderName(found string) string { return strings.ToLower(strings.Trim(found, "{} \t")) }

func letterValues(p *partner.Partner, page Page, d Donation, donor document.Node) map[string]string {
	return map[string]string{
		"name":         cmp.Or(fullName(donor), "friend"),
		"given_name":   cmp.Or(donor.Get("given_name").Text, "friend"),
		"family_name":  donor.Get("family_name").Text,
		"amount":       d.Amount.Display(),
		"date":         d.ActionAt.In(partner.TimeZone.Of(p)).Format("January 2, 2006"),
		"page_title":   page.Title(),
		"organization": p.Name,
		"reference":    d.ID.String(),
	}
}

func checkAutoresponse(template document.Node) error {
	known := letterValues(&partner.Partner{}, Page{}, Donation{Amount: money.USD.Minor(0)}, document.Node{})
	for _, part := range []string{"subject", "body"} {
		for _, found := range placeholder.FindAllString(template.Get(part).Text, -1) {
			if _, exists := known[placeholderName(found)]; !exists {
				return fault.Field(FieldAutoresponse+"."+part, "%s is not a placeholder; use %s",
					fault.Quote(found), strings.Join(slices.Sorted(maps.Keys(known)), ", "))
			}
		}
	}
	return nil
}

// claim marks and returns those of the triggers that have not yet fired for the donation.
func (d *Donation) claim(triggers []Trigger) (due []Trigger) {
	for _, trigger := range triggers {
		if !d.Voided && d.PersonID != uuid.Nil && !slices.Contains(d.Triggered.V, trigger.Kind) {
			d.Triggered.V = append(slices.Clip(d.Triggered.V), trigger.Kind)
			due = append(due, trigger)
		}
	}
	return due
}

func (u *unit) fire(ctx context.Context, triggers []Trigger, gift Gift, d Donation, donor *Person) error {
	for _, trigger := range triggers {
		if trigger.Kind != Autoresponse {
			data := d.eventData()
			data.Identifiers = trigger.Identifiers
			u.announce(trigger.event(), data)
		} else if err := u.thank(ctx, gift, d, donor); err != nil {
			return err
		}
	}
	return nil
}

// thank writes to the address that came with the gift. Somebody with no key gets a letter made
// only of what they sent, since they may have matched another person.
func (u *unit) thank(ctx context.Context, gift Gift, d Donation, donor *Person) error {
	known := donor.Details
	if gift.donorMode() == document.Add {
		known = gift.Donor.Details
	}
	to := cmp.Or(primaryEmail(gift.Donor.Details), primaryEmail(known))
	if to == "" || donor.Erased() || donor.refusesMailAt(to) {
		return nil
	}
	values, template := letterValues(u.partner, gift.Page, d, known), gift.Page.Details.Get(FieldAutoresponse)
	fill := func(text string) string {
		return placeholder.ReplaceAllStringFunc(text, func(found string) string {
			return strings.Join(strings.Fields(values[placeholderName(found)]), " ")
		})
	}
	return u.platform.Mail.Send(ctx, u.tx, u.partner, mail.Message{
		To:      to,
		Subject: fill(cmp.Or(template.Get("subject").Text, defaultSubject)),
		Text:    fill(cmp.Or(template.Get("body").Text, defaultBody)),
	})
}

// refusesMailAt does not count unsubscribing, since a receipt is not a mailing.
func (p Person) refusesMailAt(address string) bool {
	return slices.ContainsFunc(p.Details.Get("email_addresses").Items, func(email document.Node) bool {
		status := email.Get("status").Text
		return email.Get("address").Text == address && (status == "bouncing" || status == "spam complaints")
	})
}
