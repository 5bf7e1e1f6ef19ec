package donation_test

import (
	"net/http"
	"strings"
	"testing"
	"time"

	"potluck/modules/donation"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

func TestFilterSelectsPeople(t *testing.T) {
	c := newCharity(t)
	c.signUp(`{"given_name": "Ann", "family_name": "O'Neil", "birthdate": {"year": 1980}, "custom_fields": {"Team": "red"}, "identifiers": ["crm:1"],
		"email_addresses": [{"address": "a@example.com"}, {"address": "ann@example.com"}], "postal_addresses": [{"postal_code": "10001", "region": "NY"}]}`)
	c.Wait(24 * time.Hour)
	c.signUp(`{"given_name": "Bo", "birthdate": {"year": 1999}, "phone_numbers": [{"number": "+1 610 555 0142"}]}`)
	c.signUp(`{"given_name": "Cy", "family_name": "Ito"}`)
	for filter, want := range map[string]string{
		`family_name eq 'O''Neil'`:          `["Ann"]`,
		`last_name ne 'Ito'`:                `["Ann","Bo"]`,
		`first_name like 'bO'`:              `["Bo"]`,
		`given_name eq 'bo'`:                `[]`,
		`family_name eq null`:               `["Bo"]`,
		`email eq 'ANN@example.com'`:        `["Ann"]`,
		`email_address eq null`:             `["Bo","Cy"]`,
		`phone_number eq '1-610-555-0142'`:  `["Bo"]`,
		`identifier eq 'crm:1'`:             `["Ann"]`,
		`address.postal_code eq 10001`:      `["Ann"]`,
		`region EQ 'NY'`:                    `["Ann"]`,
		`birthdate/year gt 1980`:            `["Bo"]`,
		`birthdate/year le 1980`:            `["Ann"]`,
		`custom_fields/Team eq 'red'`:       `["Ann"]`,
		`modified_date gt '2030-03-05'`:     `["Bo","Cy"]`,
		`created eq '2030-03-04'`:           `["Ann"]`,
		`created_date ne '2030-03-04'`:      `["Bo","Cy"]`,
		`created lt '2030-03-05T07:00-05'`:  `["Ann"]`,
		`created ge '2030-03-05T12:00:00Z'`: `["Bo","Cy"]`,
		`given_name eq 'x'' or ''1''=''1'`:  `[]`,
		`given_name eq 'Ann' or given_name eq 'Bo' and family_name eq 'Ito'`:   `["Ann"]`,
		`(given_name eq 'Ann' or given_name eq 'Cy') and family_name eq 'Ito'`: `["Cy"]`,
	} {
		c.filtered("/people", filter).Want(http.StatusOK).Has("_embedded.osdi:people.#.given_name", want)
	}
}

func TestFilterSelectsDonations(t *testing.T) {
	c := newCharity(t)
	c.give(fullGift)
	c.give(`{"amount": 60, "currency": "JPY"}`)
	c.giveWithoutKey(`{"amount": 0.07}`)
	for filter, want := range map[string]string{
		`amount eq 60`:                         `[60.00,60]`,
		`amount eq 0.07`:                       `[0.07]`,
		`amount ge 60 and currency eq 'jpy'`:   `[60]`,
		`recipient_display_name eq 'Choir'`:    `[60.00]`,
		`recipient_legal_name eq 'Hall Trust'`: `[60.00]`,
		`payment/authorization_stored eq true`: `[60.00]`,
		`credited_date lt '2030-01-01'`:        `[60.00]`,
		`action_date ge '2030-03-01'`:          `[60,0.07]`,
		`email eq 'imani@example.com'`:         `[60.00]`,
		`potluck:verified eq false`:            `[0.07]`,
	} {
		c.filtered("/donations", filter).Want(http.StatusOK).Has("_embedded.osdi:donations.#.amount", want)
	}
	c.filtered("/tags", `name eq 'singer'`).Has("total_records", "1")
	c.filtered("/fundraising_pages", `title ne 'New roof'`).Has("total_records", "0")
}

var badFilters = map[string]string{
	`shoe_size eq 9`:               "shoe_size",
	`given_name is 'A'`:            "expected eq, ne",
	`given_name regexp '/A/'`:      "expected eq, ne",
	`given_name eq`:                "expected a value",
	`given_name eq Ann`:            "single quotes",
	`given_name eq 'Ann`:           "not closed",
	`given_name gt null`:           "only with eq or ne",
	`(given_name eq 'A'`:           "closing parenthesis",
	`given_name eq 'A'; select 1`:  "expected and, or or the end",
	`birthdate/year eq 'old'`:      "not a number",
	`created_date gt '2030-02-30'`: "not a date and time that exists",
	strings.Repeat("(", 11) + `email eq 'a'` + strings.Repeat(")", 11): "10 deep",
	strings.Repeat(`email eq 'a' or `, 50) + `email eq 'a'`:            "50 comparisons",
	`email eq '` + strings.Repeat("a", 2000) + `'`:                     "longer than 2000",
}

func TestBadFilterSaysWhy(t *testing.T) {
	c := newCharity(t)
	for filter, cause := range badFilters {
		c.filtered("/people", filter).Want(http.StatusBadRequest, cause).Has(problem+"properties.0", "filter")
	}
}

func TestFiltersOnEmailAndModifiedDateUseIndexes(t *testing.T) {
	t.Parallel()
	c := withPage(t, suite.Own(t, nil).Partner(t), `{}`)
	p := c.Partner()
	c.Server.DB.MustExec(`
		WITH people AS (
			INSERT INTO donation.people
			SELECT $1, gen_random_uuid(), '{}', now(), '2020-01-01'::timestamptz + n * interval '1 hour' FROM generate_series(1, 3000) n
			RETURNING id
		)
		INSERT INTO donation.keys SELECT $1, 'email', id || '@example.com', id FROM people`, p.ID)
	c.Server.DB.MustExec(`ANALYZE donation.people, donation.keys`)
	for filter, index := range map[string]string{`email eq 'a@example.com'`: "keys_pkey", `modified_date gt '2020-05-04'`: "people_modified"} {
		clauses, arguments, err := donation.PeopleMatching(p, filter)
		var steps []string
		if err == nil {
			err = c.Server.DB.Select(&steps, `EXPLAIN SELECT count(*)`+clauses, arguments...)
		}
		if plan := strings.Join(steps, "\n"); err != nil || !strings.Contains(plan, index) || strings.Contains(plan, "Seq Scan") {
			t.Errorf("the plan for %s is\n%s\n%v", filter, plan, err)
		}
	}
}

// Any filter is either refused as the client's fault or runs, and none of its strings is in the SQL.
func FuzzFilter(f *testing.F) {
	for filter := range badFilters {
		f.Add(filter)
	}
	f.Add(`(email eq 'zq@example.com' or custom_fields/zq like 'zq''') and modified_date gt '2030-01-01T00:00+19:59'`)
	f.Add(`amount ge 1.5 and voided ne true or recipient_legal_name ne null or action_date eq '9999-12-31'`)
	db := suite.Shared(f).DB
	f.Fuzz(func(t *testing.T, filter string) {
		for _, matching := range []func(*partner.Partner, string) (string, []any, error){donation.PeopleMatching, donation.DonationsMatching} {
			clauses, arguments, err := matching(&partner.Partner{}, filter)
			if fault.IsKind(err, fault.Invalid) {
				continue
			}
			if err == nil {
				_, err = db.Exec(`SELECT count(*)`+clauses, arguments...)
			}
			if err != nil || strings.Contains(clauses, "zq") {
				t.Errorf("%q became %s: %v", filter, clauses, err)
			}
		}
	})
}
