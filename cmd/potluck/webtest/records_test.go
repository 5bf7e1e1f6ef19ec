package webtest_test

import (
	"encoding/json"
	"html"
	"net/url"
	"regexp"
	"strings"
	"testing"

	"potluck/platform/testing/apitest"
)

// addRecords makes one of everything through the APIs, with the same text in each field that takes any.
func addRecords(t *testing.T, shop *apitest.Client, text string) {
	t.Helper()
	quoted, err := json.Marshal(text)
	must(t, err)
	inJSON := strings.NewReplacer("TEXT", string(quoted)).Replace
	addGoal(shop, text, "")
	addCard(shop, inJSON)
	addDonations(shop.Using(apitest.InHeader("OSDI-API-Token")), inJSON, text)
	addSubscription(shop, inJSON, text)
	addPurchase(shop.Using(apitest.InQuery("api_key")), text)
}

func element(response *apitest.Response, name string) string {
	return html.UnescapeString(regexp.MustCompile("<" + name + ">([^<]*)").FindStringSubmatch(response.Want(200, "<"+name+">").Body)[1])
}

// addGoal returns the id of a goal that has $32.50.
func addGoal(shop *apitest.Client, text, more string) string {
	shop, inXML := shop.Using(apitest.InQuery("ApiKey")), strings.NewReplacer("TEXT", html.EscapeString(text)).Replace
	id := element(shop.Post("/api/Savings", inXML(`<SavingGoal><ExternalItemId>TEXT</ExternalItemId><Name>TEXT</Name><GoalAmount>900.00</GoalAmount>
		<PaymentProviders><PaymentProvider><ProviderName>PayPal</ProviderName><Credentials>paddler@example.com</Credentials>
		</PaymentProvider></PaymentProviders>`+more+`</SavingGoal>`)), "Id")
	shop.Pay(element(shop.Post("/api/SavingGoal/"+id+"/Contributions", inXML(`<Contribution><Amount>32.50</Amount>
		<Contributor>TEXT</Contributor><Message>TEXT</Message><ProviderName>PayPal</ProviderName></Contribution>`)), "ProviderURL"), "approve")
	return id
}

const cardTerms = `"start_date": "2020-01-01T00:00:00Z", "end_date": "2099-01-01T00:00:00Z", "amount": "80.00", "account_type": "Gift cards"`

// issueCard returns the API's path of a card that holds $80.
func issueCard(shop *apitest.Client) string {
	return "/api/accounts/" + shop.Post("/api/accounts/", "{"+cardTerms+"}").Want(201).Field("code") + "/"
}

func addCard(shop *apitest.Client, fill func(string) string) {
	card := issueCard(shop)
	for _, action := range []string{"redemptions/", "authorizations/"} {
		shop.Post(card+action, fill(`{"amount": "12.00", "merchant_reference": TEXT, "description": TEXT}`)).Want(201)
	}
	shop.Post(card+"deliveries/", fill(`{"email": "mei@example.com", "recipient_name": TEXT, "sender_name": TEXT, "message": TEXT}`)).Want(201)
}

func addDonations(shop *apitest.Client, fill func(string) string, text string) {
	page := shop.Post("/api/v1/fundraising_pages", fill(`{"title": TEXT, "name": TEXT, "summary": TEXT, "description": TEXT, "potluck:goal": 900}`)).Want(200)
	helper := page.Field("_links.self.href") + "/record_donation_helper"
	gift := fill(`{"amount": 60, "recipients": [{"display_name": TEXT, "amount": 60}], "referrer_data": {"source": TEXT}, "add_tags": [TEXT],
		"person": {"given_name": TEXT, "family_name": TEXT, "email_addresses": [{"address": "mei@example.com"}], "postal_addresses": [{"locality": TEXT}]}}`)
	shop.Post(helper, gift).Want(200)
	shop.Anonymous().Post(helper, gift).Want(200)
	form := url.Values{"amount": {"40"}, "email": {"noor@example.com"}, "given_name": {text}}
	shop.Pay(shop.Anonymous().Post(page.Field("browser_url"), form.Encode()).Want(303).Header.Get("Location"), "approve")
}

func addSubscription(shop *apitest.Client, fill func(string) string, id string) {
	const record = `{"externalId": {"externalId": TEXT}, "name": TEXT, "description": TEXT, "classifiers": {TEXT: TEXT}, `
	shop.Post("/api/clients", fill(record+`"email": TEXT}`)).Want(200)
	shop.Post("/api/plans", fill(record+`"amount": 4000, "currency": "USD", "planInterval": "P1M"}`)).Want(200)
	shop.Post("/api/subscriptions", fill(record+`"clientId": TEXT, "planId": TEXT, "status": "ACTIVE", "extActivationDate": "2029-04-10"}`)).Want(200)
	shop.Post("/api/refunds/"+url.PathEscape(id), `{"amount": 1500, "dateOfChange": "2030-01-21"}`).Want(200)
}

// addPurchase leaves the group ready to collect.
func addPurchase(shop *apitest.Client, text string) {
	form := url.Values{
		"purchase_id": {text}, "purchase_name": {text}, "purchase_description": {text}, "purchase_inventory_id": {text}, "purchase_cost": {"700.00"},
	}
	purchase := "/api/v1.1/purchases/" + shop.Post("/api/v1.1/purchases", form.Encode()).Want(201).Field("group_purchase.id")
	var payURLs []string
	for _, member := range []string{"mei", "noor"} {
		payURLs = append(payURLs, shop.Post(purchase+"/invitees", "user_email="+member+"@example.com").Want(201).Field("invitee.payment_url"))
	}
	for _, payURL := range payURLs {
		shop.Pay(payURL, "approve")
	}
	shop.Post(purchase+"/commit", "").Want(201)
}
