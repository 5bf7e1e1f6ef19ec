package donation_test

import (
	"fmt"
	"net/http"
	"path"
	"strings"
	"testing"
	"time"

	"potluck/platform/config"
	"potluck/platform/testing/apitest"
)

// fullGift has every field and action of the helper, with the slips that real clients make.
const fullGift = `{
	"person": {
		"identifiers": ["crm:77"], "given_name": "Imani", "family_name": "Reyes", "additional_name": "J", "origin_system": "Doorstep",
		"gender": "female",
		"email_addresses": [{"address": "Imani@Example.com", "primary": true, "address_type": "Personal"}],
		"postal_addresses": [{"primary": true, "address_lines": ["4 Mill Lane"], "locality": "Easton", "region": "PA",
			"postal_code": "18042", "country": "US", "address_type": "Home", "status": "Verified"}],
		"phone_numbers": [{"primary": true, "number": 16105550142, "number_type": "Mobile", "sms_capable": true}]
	},
	"identifiers": ["crm:77"], "origin_system": "Doorstep", "action_date": "2030-02-10T08:30:00-05",
	"currency": "USD", "amount": 60.00, "credited_amount": 4.00, "credited_date": "2029-01-05T17:00:09",
	"voided": false, "voided_date": null, "url": "htps://give.example.org/roof", "subscription_instance": 3,
	"payment": {"method": "Credit Card", "reference_number": "88120", "authorization_stored": true},
	"recipients": [
		{"amount": 45.00, "display_name": "Roof", "legal_name": "Hall Trust"},
		{"amount": 15.00, "display_name": "Choir", "legal_name": "Easton Singers"}
	],
	"osdi:attendance": {"href": "https://events.example.org/api/v1/events/9/attendances/4"},
	"referrer_data": {"source": "spring-mail", "referrer": "board", "website": "example.org", "url": "https://example.org/news"},
	"add_tags": ["roofer", "singer"], "add_tags_uri": ["https://elsewhere.example.org/api/v1/tags/0f8fad5b-d9cb-469f-a165-70867728950e"],
	"add_lists": ["friends"], "add_lists_uri": ["https://elsewhere.example.org/api/v1/lists/12"],
	"add_questions_responses_uri": [
		{"question": "https://elsewhere.example.org/api/v1/questions/1", "responses": ["yes"]},
		{"question": "https://elsewhere.example.org/api/v1/questions/2", "value": "Weekends"}
	],
	"triggers": {
		"autoresponse": {"enabled": true}, "sms_response": {"enabled": true, "identifiers": ["texts:5"]}, "call_response": {"enabled": true}
	}
}`

func TestHelperRecordsEveryFieldAndAction(t *testing.T) {
	c := newCharity(t, "donation.namespace=hall")
	gift := c.give(fullGift)
	gift.Has("identifiers", fmt.Sprintf(`["hall:%s","crm:77"]`, path.Base(gift.Field(selfLink))),
		"amount", "60.00", "credited_amount", "4.00", "currency", "USD", "origin_system", "Doorstep",
		"action_date", "2030-02-10T13:30:00Z", "credited_date", "2029-01-05T17:00:09Z", "created_date", "2030-03-04T12:00:00Z",
		"voided", "false", "voided_date", "null", "url", "htps://give.example.org/roof", "subscription_instance", "3",
		"payment", `{"authorization_stored":true,"method":"Credit Card","reference_number":"88120"}`,
		"recipients.1", `{"amount":15.00,"display_name":"Choir","legal_name":"Easton Singers"}`, "referrer_data.source", "spring-mail",
		"_links.osdi:fundraising_page.href", c.page, "_links.osdi:attendance.href", "https://events.example.org/api/v1/events/9/attendances/4")
	if got := gift.Header.Get("Content-Type") + "; " + gift.Header.Get("Cache-Control"); got != "application/hal+json; max-age=0, private, must-revalidate" {
		t.Errorf("the headers are %s", got)
	}
	if stored := c.read(gift.Field(selfLink)); stored.Body != gift.Body {
		t.Errorf("it reads back as\n%s\nnot\n%s", stored.Body, gift.Body)
	}
	person := gift.Field(personLink)
	c.read(person).Has("identifiers.1", "crm:77", "gender", "Female", "email_addresses.0.address", "imani@example.com",
		"phone_numbers.0.number", "16105550142", "postal_addresses.0.address_lines.0", "4 Mill Lane",
		"potluck:question_responses.0.responses.0", "yes", "potluck:question_responses.1.value", "Weekends")
	c.read(person+"/taggings").Has("total_records", "2")
	c.read(root+"/lists").Has("_embedded.osdi:lists.#.name", `["friends"]`, "_embedded.osdi:lists.0.total_items", "1")
	c.wantTotals("1", "60.00")
	c.wantBalances(map[string]string{
		c.account(): "-60.00 USD", "donation:recipient:hall trust": "45.00 USD", "donation:recipient:easton singers": "15.00 USD",
	})
}

func TestRepeatIsTheSameDonationAndFiresNothingAgain(t *testing.T) {
	c := newCharity(t)
	first := c.give(fullGift)
	c.Wait(time.Hour)
	if again := c.give(fullGift); again.Body != first.Body {
		t.Errorf("the repeat gave\n%s\nnot\n%s", again.Body, first.Body)
	}
	for _, event := range []string{"recorded", "person_created", "sms_response_triggered", "call_response_triggered"} {
		if count := c.countEvents("donation." + event); count != 1 {
			t.Errorf("%d %s events", count, event)
		}
	}
	if count := len(c.Mail("imani@example.com")); count != 1 {
		t.Errorf("%d mails", count)
	}
	c.wantTotals("1", "60.00")

	c.give(`{"identifiers": ["crm:77"], "voided": true, "person": {"employer": "Mill"}}`).
		Has(selfLink, first.Field(selfLink), personLink, first.Field(personLink), "amount", "60.00")
	c.give(`{"identifiers": ["`+first.Field("identifiers.0")+`"]}`).Has(selfLink, first.Field(selfLink), "identifiers.#", "2")
	c.wantBalances(map[string]string{})
}

func TestHelperWithoutKeyBooksApartAndCreatesNoGroups(t *testing.T) {
	c := newCharity(t)
	c.Post(root+"/tags", `{"name": "Roofer"}`).Want(http.StatusOK)
	c.giveWithoutKey(fullGift)
	gift := c.read(c.page+"/donations").Has("total_records", "1", "_embedded.osdi:donations.0.potluck:verified", "false")
	c.read(gift.Field("_embedded.osdi:donations.0."+personLink)+"/taggings").Has("total_records", "1")
	c.wantCount("/tags", 1)
	c.wantCount("/lists", 0)
	c.read(c.page).Has("total_amount", "60.00", "potluck:totals.0.unverified_amount", "60.00")
	c.wantBalances(map[string]string{"donation:unverified:page:" + path.Base(c.page): "-60.00 USD", "donation:unverified": "60.00 USD"})

	c.put(gift.Field("_embedded.osdi:donations.0."+selfLink), `{"potluck:verified": true}`).Want(http.StatusOK)
	c.wantBalances(map[string]string{
		c.account(): "-60.00 USD", "donation:recipient:hall trust": "45.00 USD", "donation:recipient:easton singers": "15.00 USD",
	})
}

func TestHelperWithoutKeyChangesNothingStored(t *testing.T) {
	c := newCharity(t)
	gift := c.give(fullGift)
	c.giveWithoutKey(`{"identifiers": ["crm:77"], "amount": 1, "voided": true}`)
	c.giveWithoutKey(`{"amount": 1, "potluck:verified": true, "triggers": {"autoresponse": {"enabled": true}}, "person": {
		"identifiers": ["crm:77"], "given_name": "Other", "employer": "Mill", "postal_addresses": null,
		"email_addresses": [{"address": "other@example.com", "primary": true}, {"address": "imani@example.com", "address_type": "Work"}]}}`)
	if now := c.read(gift.Field(selfLink)); now.Body != gift.Body {
		t.Errorf("the donation became %s", now.Body)
	}
	c.read(gift.Field(personLink)).Has("given_name", "Imani", "employer", "Mill", "postal_addresses.#", "1",
		"email_addresses.#.primary", "[true,false]", "email_addresses.0.address_type", "Personal")
	c.read(c.page).Has("potluck:totals.0.unverified_amount", "1.00")
	if letter := c.Mail("other@example.com")[0].Text; strings.Contains(letter, "Reyes") {
		t.Errorf("the letter gives a stored name away:\n%s", letter)
	}
}

func TestPartnersReportReplacesAnUnverifiedOne(t *testing.T) {
	c := newCharity(t)
	c.giveWithoutKey(`{"identifiers": ["bank:1", "bank:2"], "amount": 900, "voided": true, "url": "x"}`)
	c.give(`{"identifiers": ["bank:1"], "amount": 10}`).Has("voided", "false", "potluck:verified", "true", "identifiers.#", "2")
	c.give(`{"identifiers": ["bank:2"], "amount": 5}`)
	c.wantCount("/donations", 2)
	c.wantBalances(map[string]string{c.account(): "-15.00 USD", "donation:undesignated": "15.00 USD"})
}

func TestOnlyTheHelperWorksWithoutKey(t *testing.T) {
	c := newCharity(t)
	gift := from("a@example.com", 5)
	c.WithKey("wrong").Post(c.helper, gift).Want(http.StatusUnauthorized, "osdi:error")
	c.Anonymous().Get(c.page + "/donations").Want(http.StatusUnauthorized)
	c.Anonymous().Get(root + "/").Want(http.StatusUnauthorized)
	c.Anonymous().Post(root+"/people", gift).Want(http.StatusUnauthorized)
	c.Anonymous().Post(c.page+"/donations", `{"amount": 5}`).Want(http.StatusUnauthorized)
	c.Anonymous().Post(c.page+"/donations", gift).Want(http.StatusOK)
	c.Using(apitest.InQuery("OSDI-api-token")).Post(c.page+"/record_donations_helper/", gift).Want(http.StatusOK).Has("amount", "5.00")
	c.put(c.page, `{"potluck:accepts_unauthenticated": false}`).Want(http.StatusOK)
	c.Anonymous().Post(c.helper, gift).Want(http.StatusUnauthorized).Has(problem+"error_code", "TOKEN_REQUIRED")
	c.wantTotals("2", "10.00")
}

func TestPostsWithoutKeyAreThrottled(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, func(settings *config.Config) { settings.Limits.PublicPostsPerMinute = 1 })
	c := withPage(t, server.Partner(t), `{}`)
	c.giveWithoutKey(`{"amount": 1}`)
	refusal := c.Anonymous().Post(c.helper, `{"amount": 1}`).Want(http.StatusTooManyRequests, "osdi:error")
	if refusal.Header.Get("Access-Control-Allow-Origin") != "*" {
		t.Error("a browser could not read the refusal")
	}
	c.give(`{"amount": 1}`)
	c.wantTotals("2", "2.00")
}

func TestBadGiftNamesItsFieldAndStoresNothing(t *testing.T) {
	c := newCharity(t)
	for body, field := range map[string]string{
		``:                                     "body",
		`[]`:                                   "body",
		`{"amount": `:                          "body",
		`{"person": {"given_name": "A"}}`:      "amount",
		`{"amount": 0}`:                        "amount",
		`{"amount": -1}`:                       "amount",
		`{"amount": "1,000"}`:                  "amount",
		`{"amount": 1.005}`:                    "amount",
		`{"amount": 1e99}`:                     "amount",
		`{"amount": 1.5, "currency": "JPY"}`:   "amount",
		`{"amount": 1, "currency": "dollars"}`: "currency",
		`{"amount": 1, "action_date": "13/5/2030"}`:                           "action_date",
		`{"amount": 1, "voided": "perhaps"}`:                                  "voided",
		`{"amount": 9, "recipients": [{"amount": 4}, {"amount": 4}]}`:         "recipients",
		`{"recipients": [{"amount": 4}, {"amount": "four"}]}`:                 "recipients[1].amount",
		`{"amount": 9, "recipients": [{"amount": 9}, {"legal_name": "B"}]}`:   "recipients[1].amount",
		`{"amount": 1, "person": "Imani"}`:                                    "person",
		`{"amount": 1, "person": {"email_addresses": [{"address": "none"}]}}`: "person.email_addresses[0].address",
		`{"amount": 1, "person": {"birthdate": {"month": 13}}}`:               "person.birthdate.month",
		`{"amount": 1, "add_tags": "one"}`:                                    "add_tags",
		`{"amount": 1, "osdi:attendance": {"href": "javascript:x"}}`:          "osdi:attendance.href",
	} {
		for _, client := range []*apitest.Client{c.Client, c.Anonymous()} {
			client.Post(c.helper, body).Want(http.StatusBadRequest).Has(problem+"properties.0", field, "osdi:error.resource_status.0.resource", "osdi:donation")
		}
	}
	c.wantCount("/people", 0)
	c.wantCount("/donations", 0)
}

func TestAmountsFollowTheRecipientsAndThePage(t *testing.T) {
	t.Parallel()
	c := withPage(t, suite.Partner(t), `{"currency": "jpy"}`)
	c.Post(c.page+"/donations", `{"recipients": [{"display_name": "A", "amount": "300"}, {"display_name": " a", "amount": 200}], "person": {}}`).
		Want(http.StatusOK).Has("amount", "500", "currency", "JPY")
	c.give(`{"amount": "1.234", "currency": "kwd", "recipients": [{"display_name": "A"}]}`).Has("recipients.0.amount", "1.234")
	c.read(c.page).Has("total_donations", "2", "total_amount", "500", "potluck:totals.#.amount", "[500,1.234]")
	c.wantBalances(map[string]string{c.account(): "-500 JPY, -1.234 KWD", "donation:recipient:a": "500 JPY, 1.234 KWD"})
	c.wantCount("/people", 0)
}

func TestPlainPostLinksItsPersonPageAndSubmission(t *testing.T) {
	c := newCharity(t)
	person := c.signUp(`{"given_name": "Hiro"}`).Field(selfLink)
	body := `{"amount": 5, "osdi:control": {"return_response": false}, "_links": {"osdi:person": {"href": %q},
		"osdi:fundraising_page": {"href": %q}, "osdi:submission": {"href": "https://forms.example.org/s/1"}}}`
	c.Post(root+"/donations", fmt.Sprintf(body, person, c.page)).Want(http.StatusOK).
		Has("@keys", `["_links","identifiers"]`, personLink, person, "_links.osdi:submission.href", "https://forms.example.org/s/1")
	c.Post(root+"/donations", fmt.Sprintf(body, root+"/people/"+path.Base(c.page), c.page)).Want(http.StatusBadRequest, "no such person")
	c.Post(root+"/donations", `{"amount": 5}`).Want(http.StatusBadRequest, "osdi:fundraising_page")
	c.read(person+"/donations").Has("total_records", "1")
}

func TestAutoresponseFollowsThePagesTemplate(t *testing.T) {
	c := newCharity(t)
	c.put(c.page, `{"potluck:autoresponse": {"body": "Hello {{nickname}}"}}`).Want(http.StatusBadRequest, "nickname", "given_name")
	c.put(c.page, `{"potluck:autoresponse": {"subject": "Thanks, {{ given_name }}", "body": "{{amount}} for {{page_title}}, {{date}}"}}`).Want(http.StatusOK)
	c.give(fullGift)
	if letter := c.Mail("imani@example.com")[0]; letter.Subject != "Thanks, Imani" || letter.Text != "$60.00 for New roof, February 10, 2030" {
		t.Errorf("the letter is %+v", letter.Message)
	}
	c.give(`{"amount": 1, "triggers": {"autoresponse": {"enabled": false}}, "person": {"email_addresses": [{"address": "b@example.com"}]}}`)
	c.give(`{"amount": 1, "triggers": {"autoresponse": {"enabled": true}}, "person": {"email_addresses": [{"address": "b@example.com", "status": "Bouncing"}]}}`)
	if unwanted := c.Mail("b@example.com"); len(unwanted) > 0 {
		t.Errorf("unwanted mail: %v", unwanted)
	}
}
