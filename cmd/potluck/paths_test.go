package main

import "fmt"

// reading is a request whose answer shows what a main path left behind.
type reading struct {
	target string
	texts  []string
}

var mainPaths = []func(caller) reading{saveUp, spendAGiftCard, donate, subscribe, buyTogether}

func createGoal(c caller, more string) string {
	return "/api/SavingGoal/" + c.call("POST", "/api/Savings", `<SavingGoal><ExternalItemId>808</ExternalItemId><Name>A canoe</Name>
		<StartingAmount>10.00</StartingAmount><GoalAmount>900.00</GoalAmount><EndDate>6/1/2098</EndDate>
		<PaymentProviders><PaymentProvider><ProviderName>Paypal</ProviderName><Credentials>paddler@example.com</Credentials>
		</PaymentProvider></PaymentProviders>`+more+`</SavingGoal>`, 200).element("Id")
}

func contribute(c caller, goal, amount, message string) (payURL string) {
	return c.call("POST", goal+"/Contributions", `<Contribution><Amount>`+amount+`</Amount><Contributor>Gran</Contributor>
		<Message>`+message+`</Message><ProviderName>PayPal</ProviderName></Contribution>`, 200, "Submitted").element("ProviderURL")
}

func saveUp(c caller) reading {
	goal := createGoal(c, "")
	c.pay(contribute(c, goal, "32.50", "Mind the rapids"), "outcome=approve")
	return reading{goal, []string{"<CurrentAmount>42.50<", "<Status>Settled<"}}
}

func issueCard(c caller, amount string) (code string) {
	return c.call("POST", "/api/accounts/", `{"start_date": "2020-01-01T09:00:00+02:00", "end_date": "2099-01-01T09:00:00+02:00",
		"amount": "`+amount+`", "account_type": "Gift cards"}`, 201).field("code")
}

func spendAGiftCard(c caller) reading {
	card := "/api/accounts/" + issueCard(c, "80.00") + "/"
	first := c.call("POST", card+"redemptions/", `{"amount": "30.00", "merchant_reference": "A1"}`, 201)
	second := c.call("POST", card+"redemptions/", `{"amount": "11.00"}`, 201)
	c.call("POST", first.field("refunds_url"), `{"amount": "4.25"}`, 201)
	c.call("POST", second.field("reverse_url"), "", 201)
	return reading{card, []string{`"balance":"54.25"`}}
}

func createPage(c caller) (page string) {
	return c.call("POST", "/api/v1/fundraising_pages", `{"title": "New roof"}`, 200).find(`"([^"]*)/record_donation_helper"`)
}

func donate(c caller) reading {
	page := createPage(c)
	const donation = `{"amount": %d, "currency": "USD", "person": {"given_name": "Mei", "email_addresses": [{"address": "mei@example.com"}]}}`
	c.call("POST", page+"/record_donation_helper", fmt.Sprintf(donation, 60), 200, "osdi:person")
	c.anonymous().call("POST", page+"/record_donation_helper", fmt.Sprintf(donation, 15), 200)
	return reading{page, []string{`"total_donations":2`, `"total_amount":75`}}
}

func subscribe(c caller) reading {
	c.call("POST", "/api/clients", `{"name": "Ada", "email": null, "classifiers": {"source": "radio"}, "externalId": {"externalId": "ada"}}`, 200)
	c.call("POST", "/api/plans", `{"amount": 4000, "currency": "CHF", "planInterval": "P1M", "state": "ACTIVE", "name": "Atelier",
		"externalId": {"externalId": "atelier"}}`, 200)
	c.call("POST", "/api/subscriptions", `{"extActivationDate": "2024-01-10T08:00:00.000+0000", "status": "ACTIVE", "clientId": "ada",
		"planId": "atelier", "externalId": {"externalId": "ada-1"}}`, 200)
	c.call("PUT", "/api/subscriptions/ada-1", `{"newStatus": "CANCELLED", "dateOfChange": "2024-03-20T08:00:00.000+0000", "force": false}`, 200)
	c.call("POST", "/api/refunds/ada-1", `{"extId": null, "amount": 1500, "dateOfChange": "2024-03-21T08:00:00.000+0000"}`, 200)
	return reading{"/api/metrics?currency=CHF&from=2024-02-01&to=2024-03-31", []string{`"mrr":4000`, `"churn":4000`, `"refunds":1500`}}
}

func startPurchase(c caller, id string, members ...string) (purchase string, payURLs []string) {
	purchase = "/api/v1.1/purchases/" + id
	c.call("POST", "/api/v1.1/purchases", "purchase_name=Lake+cabin&purchase_cost=700.00&min_people=2&purchase_id="+id, 201)
	for _, member := range members {
		payURLs = append(payURLs, c.call("POST", purchase+"/invitees", "user_email="+member+"@example.com", 201).field("payment_url"))
	}
	return purchase, payURLs
}

func buyTogether(c caller) reading { return buyTogetherAs(c, "cabin-7") }

func buyTogetherAs(c caller, id string) reading {
	purchase, payURLs := startPurchase(c, id, "ana", "ben", "cho")
	for _, payURL := range payURLs {
		c.pay(payURL, "outcome=approve")
	}
	c.call("POST", purchase+"/commit", "", 201, "GP_ORG_COMMIT")
	c.call("POST", purchase+"/collect_funds", "", 201)
	return reading{purchase, []string{"GP_MERCHANT_PAID"}}
}
