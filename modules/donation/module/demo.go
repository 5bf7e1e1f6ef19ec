package module

import (
	"context"
	"fmt"
	"math"
	"math/rand/v2"
	"strings"
	"time"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/app"
	"potluck/platform/input"
	"potluck/platform/partner"
)

const (
	demoGifts  = 160
	demoDonors = 70
	year       = 365 * 24 * time.Hour
)

var (
	demoPages = []string{
		`{"name": "Pantry", "title": "Keep the pantry stocked", "summary": "Groceries for 300 households a week.",
		  "potluck:goal": 8000, "potluck:suggested_amounts": [10, 25, 50, 100], "potluck:recipient": {"display_name": "Food pantry"}}`,
		`{"name": "Van", "title": "A refrigerated van", "summary": "So that fresh food reaches people who cannot reach us.",
		  "potluck:goal": 12000, "potluck:suggested_amounts": [25, 100, 250], "potluck:recipient": {"display_name": "Home deliveries"}}`,
		`{"name": "Garden", "title": "Raised beds for the school garden", "summary": "Twelve beds, soil and seed.",
		  "potluck:goal": 4000, "potluck:suggested_amounts": [5, 15, 40], "potluck:recipient": {"display_name": "School garden"}}`,
	}
	givenNames  = strings.Fields("Amara Bruno Chloe Dmitri Elif Farid Greta Hiro Imani Jonas Keiko Luis Mei Nadia")
	familyNames = strings.Fields("Okafor Lindqvist Moreau Tanaka Haddad Novak Reyes Singh Whitfield")
	sources     = strings.Fields("newsletter newsletter newsletter website website social gala")
	methods     = []string{"Credit Card", "Credit Card", "Credit Card", "Electronic Funds Transfer", "Check", "Cash"}
	amounts     = []int{10, 15, 20, 25, 25, 25, 40, 50, 50, 75, 100, 100, 250, 500}
)

type demo struct{ donations *donation.Service }

func (d demo) seed(ctx context.Context, p *partner.Partner) error {
	start := p.Now().Add(-year)
	var pages []donation.Page
	for _, text := range demoPages {
		page, err := d.donations.AddPage(ctx, p.At(start), sample(donation.PageShape, text))
		if err != nil {
			return err
		}
		pages = append(pages, page.Page)
	}
	random := rand.New(rand.NewPCG(6, 6))
	for i := range demoGifts {
		// Gifts come closer together as the year goes on.
		elapsed := math.Pow((float64(i)+random.Float64())/demoGifts, 0.75)
		then := p.At(start.Add(time.Duration(elapsed * float64(year))))
		recorded, err := d.donations.Record(ctx, then, sampleGift(random, pages[random.IntN(5)%len(pages)], i%40 == 39))
		if err == nil && i%53 == 20 {
			_, err = d.donations.Void(ctx, then, recorded.ID)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func sampleGift(random *rand.Rand, page donation.Page, unauthenticated bool) donation.Gift {
	donor, amount := random.IntN(demoDonors), pick(random, amounts)
	given, family := givenNames[donor%len(givenNames)], familyNames[donor%len(familyNames)]
	gift := donation.Gift{
		Page: page, Unauthenticated: unauthenticated,
		Details: sample(donation.DonationShape, fmt.Sprintf(
			`{"amount": %d, "recipients": [%s], "payment": {"method": %q}, "referrer_data": {"source": %q}}`,
			amount, page.Details.Get(donation.FieldRecipient).JSON(), pick(random, methods), pick(random, sources))),
		Donor: donation.Supporter{Details: sample(donation.PersonShape, fmt.Sprintf(
			`{"given_name": %q, "family_name": %q, "email_addresses": [{"address": "%[1]s.%[2]s@example.com"}]}`, given, family))},
	}
	if amount >= 250 {
		gift.Donor.Groups = []donation.GroupReference{{Kind: donation.Tag, Name: "Major donor"}, {Kind: donation.List, Name: "Gala invitations"}}
	}
	return gift
}

func pick[T any](random *rand.Rand, options []T) T { return options[random.IntN(len(options))] }

func sample(shape document.Shape, text string) document.Node {
	const deepest = 4
	value, err := input.ParseJSON(text, deepest)
	if err != nil {
		panic(err) // The samples are written in this file.
	}
	return shape.Read(value)
}

// example finds its page by an identifier, which creates the page again if it has been deleted.
func example(access app.Access) string {
	curl := fmt.Sprintf("curl -s -H 'OSDI-API-Token: %s'", access.Key)
	helper := fmt.Sprintf(`%s %s/api/v1/fundraising_pages -d '{"identifiers":["demo:try"],"title":"Try it"}' | grep -o 'http[^"]*/record_donation_helper'`,
		curl, access.URL)
	return fmt.Sprintf(`%s "$(%s)" -d '{"amount":25,"person":{"email_addresses":[{"address":"donor@example.com"}]}}'`, curl, helper)
}
