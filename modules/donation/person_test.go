package donation_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"

	"potluck/platform/testing/apitest"
)

func linkTo(person string) string {
	return fmt.Sprintf(`{"_links": {"osdi:person": {"href": %q}}}`, person)
}

func TestPeopleMatchByIdentifierThenEmailThenPhone(t *testing.T) {
	c := newCharity(t)
	const identifier, email, phone = `"identifiers": ["crm:1"]`, `"email_addresses": [{"address": "a@example.com"}]`, `"phone_numbers": [{"number": "16105550142"}]`
	byPhone, byEmail, byIdentifier := c.signUp(`{`+phone+`}`), c.signUp(`{`+email+`}`), c.signUp(`{`+identifier+`}`)
	c.signUp(`{"phone_numbers": [{"number": "+1 (610) 555-0142"}]}`).Has(selfLink, byPhone.Field(selfLink), "phone_numbers.#", "1")
	c.signUp(`{`+phone+`,`+strings.Replace(email, "a@example", " A@EXAMPLE", 1)+`}`).Has(selfLink, byEmail.Field(selfLink))
	c.signUp(`{`+phone+`,`+email+`,`+identifier+`}`).Has(selfLink, byIdentifier.Field(selfLink))
	c.signUp(`{"identifiers": ["`+byPhone.Field("identifiers.0")+`", "crm:1"]}`).Has(selfLink, byPhone.Field(selfLink), "identifiers.#", "1")
	c.wantCount("/people", 3)

	for range 2 {
		c.signUp(`{"phone_numbers": [{"number": "000-000-0000"}, {"number": "n/a"}]}`)
	}
	c.wantCount("/people", 5)
}

func TestPostMergesAndPutReplaces(t *testing.T) {
	c := newCharity(t)
	person := c.Post(root+"/people/", `{"identifiers": ["crm:1"], "given_name": "Mei", "employer": "Mill", "custom_fields": {"a": "1"},
		"email_addresses": [{"address": "old@example.com"}], "languages_spoken": ["en"],
		"postal_addresses": [{"address_lines": ["4 Mill Lane"], "postal_code": "18042"}]}`).Want(http.StatusOK).Field(selfLink)
	c.Post(root+"/person_signup", `{"identifiers": ["crm:1"], "person": {"given_name": null, "employer": "Forge", "custom_fields": {"b": true},
		"email_addresses": [{"address": "new@example.com", "primary": true}], "languages_spoken": null,
		"postal_addresses": [{"postal_code": "18042", "region": "PA"}, {"postal_code": "10001"}]}}`).Want(http.StatusOK).
		Has("given_name", "Mei", "employer", "Forge", "custom_fields", `{"a":"1","b":"true"}`, "email_addresses.#.primary", "[false,true]",
			"postal_addresses.#", "2", "postal_addresses.0.region", "PA", "postal_addresses.0.address_lines.0", "4 Mill Lane")

	changed := c.put(person, `{"employer": null, "custom_fields": {"a": null}, "email_addresses": [{"address": "only@example.com"}],
		"created_date": "2001-01-01T00:00:00Z"}`).Want(http.StatusOK).
		Has("given_name", "Mei", "custom_fields", `{"b":"true"}`, "email_addresses.#.address", `["only@example.com"]`, "created_date", "2030-03-04T12:00:00Z")
	if changed.JSON("employer").Exists() || changed.JSON("languages_spoken").Exists() {
		t.Errorf("null cleared nothing: %s", changed.Body)
	}
	c.give(from("only@example.com", 1)).Has(personLink, person)
	c.give(from("old@example.com", 1))
	c.wantCount("/people", 2)
}

func TestMergingPeopleLosesNothing(t *testing.T) {
	c := newCharity(t)
	kept := c.give(`{"amount": 5, "add_tags": ["roofer"], "person": {"given_name": "Immy", "email_addresses": [{"address": "immy@example.com"}]}}`).Field(personLink)
	duplicate := c.give(fullGift).Field(personLink)
	oldIdentifier := c.read(duplicate).Field("identifiers.0")
	c.Post(kept+"/merge", linkTo(duplicate)).Want(http.StatusOK).Has(selfLink, kept, "given_name", "Immy", "family_name", "Reyes",
		"identifiers.1", "crm:77", "email_addresses.#", "2", "email_addresses.#(primary==true)#.address", `["immy@example.com"]`)
	c.wantCount("/people", 1)
	c.read(duplicate).Has(selfLink, kept)
	c.read(duplicate+"/donations").Has("total_records", "2")
	c.read(kept+"/taggings").Has("total_records", "2")
	c.read(kept+"/items").Has("total_records", "1")
	for _, identifier := range []string{"crm:77", oldIdentifier} {
		c.signUp(`{"identifiers": ["`+identifier+`"]}`).Has(selfLink, kept)
	}
	c.Post(kept+"/merge", linkTo(duplicate)).Want(http.StatusBadRequest, "one person already")
	c.wantTotals("2", "65.00")
}

func TestMergeDuringDonationsLosesNone(t *testing.T) {
	c := newCharity(t)
	kept, duplicate := c.give(from("a@example.com", 1)).Field(personLink), c.give(from("b@example.com", 1)).Field(personLink)
	wantAllOK(t, 21, func(i int) *apitest.Response {
		if i == 10 {
			return c.Post(kept+"/merge", linkTo(duplicate))
		}
		return c.Post(c.helper, from("b@example.com", 1))
	})
	c.wantCount("/people", 1)
	c.read(kept+"/donations").Has("total_records", "22")
}

func TestErasingLeavesTheBooksAndNoTrace(t *testing.T) {
	c := newCharity(t)
	person := c.give(fullGift).Field(personLink)
	c.startPayment("amount=5&given_name=Imani&email=imani@example.com")
	statement, balances := c.read(person+"/statement").Field("browser_url"), c.Balances()

	c.Post(person+"/erase", "").Want(http.StatusOK).Has("@keys", `["_links","created_date","identifiers","modified_date","potluck:erased_date"]`)
	c.give(fullGift).Has(personLink, person)
	c.put(person, `{"given_name": "Imani"}`).Want(http.StatusConflict, "erased")
	for _, table := range []string{"donation.people", "donation.keys", "donation.donations", "donation.pledges", "platform.mail", "platform.events"} {
		var rows int
		err := c.Server.DB.Get(&rows, `SELECT count(*) FROM `+table+` t WHERE partner_id = $1 AND t::text ~* 'imani|reyes|16105550142|/news|/roof'`, c.Partner().ID)
		if err != nil || rows > 0 {
			t.Errorf("%s has %d rows about the person (%v)", table, rows, err)
		}
	}
	c.Anonymous().Get(statement).Want(http.StatusNotFound)
	c.read(person+"/taggings").Has("total_records", "0")
	c.read(person+"/donations").Has("total_records", "1")
	c.wantBalances(balances)
}

func TestDeletedPersonLeavesTheirDonations(t *testing.T) {
	c := newCharity(t)
	gift := c.give(fullGift)
	c.remove(gift.Field(personLink)).Want(http.StatusOK).Has("notice", "This person was successfully deleted.")
	c.Get(gift.Field(personLink)).Want(http.StatusNotFound)
	if left := c.read(gift.Field(selfLink)); left.JSON(personLink).Exists() || left.JSON("url").Exists() {
		t.Errorf("the donation still points to the person: %s", left.Body)
	}
	c.wantTotals("1", "60.00")
	c.signUp(`{"identifiers": ["crm:77"]}`).Has("identifiers.1", "crm:77")
}

func TestTagsAndListsHoldEachPersonOnce(t *testing.T) {
	c := newCharity(t)
	person := c.signUp(`{"identifiers": ["crm:1"]}`).Field(selfLink)
	for groups, members := range map[string]string{"tags": "taggings", "lists": "items"} {
		group := c.Post(root+"/"+groups, `{"name": "Friends"}`).Want(http.StatusOK).Field(selfLink)
		c.Post(root+"/"+groups, `{"name": "FRIENDS", "description": "Old"}`).Want(http.StatusOK).Has(selfLink, group, "name", "Friends", "description", "Old")
		other := c.Post(root+"/"+groups, `{"name": "Others"}`).Want(http.StatusOK).Field(selfLink)
		c.put(other, `{"name": "friends"}`).Want(http.StatusConflict)
		c.put(other, `{"name": null}`).Want(http.StatusBadRequest, "name: is required")

		member := c.Post(group+"/"+members, linkTo(person)).Want(http.StatusOK).Has("item_type", "osdi:person", personLink, person).Field(selfLink)
		c.Post(group+"/"+members, linkTo(person)).Want(http.StatusOK).Has(selfLink, member)
		c.put(member, `{"origin_system": "Desk"}`).Want(http.StatusOK).Has("origin_system", "Desk")
		c.Post(root+"/people/person_signup", fmt.Sprintf(`{"person": {"identifiers": ["crm:1"]}, "add_%s_uri": [%q, %q]}`, groups, group, other+"/")).Want(http.StatusOK)
		c.read(person+"/"+members).Has("total_records", "2")

		c.Get(strings.Replace(member, group, other, 1)).Want(http.StatusNotFound)
		c.remove(member).Want(http.StatusOK, "successfully deleted")
		c.remove(other).Want(http.StatusOK, "successfully deleted")
		c.read(person+"/"+members).Has("total_records", "0")
	}
}
