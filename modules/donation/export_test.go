package donation

import "potluck/platform/partner"

// PeopleMatching and DonationsMatching let tests put a filter's SQL to the database themselves.

func PeopleMatching(p *partner.Partner, filter string) (string, []any, error) {
	return personSource.matching(p, filter)
}

func DonationsMatching(p *partner.Partner, filter string) (string, []any, error) {
	return donationSource.matching(p, filter)
}
