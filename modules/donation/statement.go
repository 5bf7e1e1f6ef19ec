package donation

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"slices"
	"time"

	"github.com/google/uuid"

	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

const statementPurpose = "donation statement"

// Statement is what a person gave in one calendar year of the partner's time zone. It leaves out
// voided and unverified donations, for which the partner cannot vouch.
type Statement struct {
	Person Person
	Year   int
	Lines  []StatementLine
	// Totals has one amount for each currency.
	Totals []money.Amount
}

// StatementLine is one donation of a statement.
type StatementLine struct {
	Donation
	PageTitle string
}

// Statement returns a person's statement for a year.
func (s *Service) Statement(ctx context.Context, p *partner.Partner, personID uuid.UUID, year int) (Statement, error) {
	person, err := s.Person(ctx, p, personID)
	if err != nil {
		return Statement{}, err
	}
	statement := Statement{Person: person, Year: year}
	start := time.Date(year, time.January, 1, 0, 0, 0, 0, partner.TimeZone.Of(p))
	err = s.platform.DB.SelectContext(ctx, &statement.Lines, `
		SELECT `+donationSource.columns+`, `+pageTitleColumn+donationSource.ofPartner()+`
		AND r.person_id = $2 AND r.verified AND NOT r.voided AND r.action_at >= $3 AND r.action_at < $4
		ORDER BY r.action_at, r.id`, p.ID, person.ID, start, start.AddDate(1, 0, 0))
	for _, line := range statement.Lines {
		at := slices.IndexFunc(statement.Totals, func(total money.Amount) bool { return total.Currency == line.Amount.Currency })
		if at < 0 {
			statement.Totals = append(statement.Totals, line.Amount)
		} else {
			statement.Totals[at] = statement.Totals[at].Plus(line.Amount)
		}
	}
	return statement, err
}

// statementLink is sealed into a URL that donors keep, so its fields are a stored format.
type statementLink struct {
	Partner partner.ID `json:"p"`
	Person  uuid.UUID  `json:"d"`
	Year    int        `json:"y"`
}

// StatementURL returns an unguessable link to a statement's printable page.
func (s *Service) StatementURL(p *partner.Partner, statement Statement) string {
	encoded, _ := json.Marshal(statementLink{p.ID, statement.Person.ID, statement.Year}) // Numbers and an id always encode.
	return s.platform.Config.PublicURL + "/donate/statement/" + base64.RawURLEncoding.EncodeToString(s.platform.Key.Seal(statementPurpose, encoded))
}

var errNoStatement = fault.New(fault.NotFound, "There is no such statement. Check that the link is complete.")

// OpenStatement returns the statement behind the last part of a StatementURL. Erasing the person ends the link.
func (s *Service) OpenStatement(ctx context.Context, token string) (*partner.Partner, Statement, error) {
	var link statementLink
	sealed, err := base64.RawURLEncoding.DecodeString(token)
	if err == nil {
		sealed, err = s.platform.Key.Open(statementPurpose, sealed)
	}
	if err != nil || json.Unmarshal(sealed, &link) != nil {
		return nil, Statement{}, errNoStatement
	}
	p, err := s.platform.Partners.Get(ctx, link.Partner)
	if err != nil {
		return nil, Statement{}, err
	}
	statement, err := s.Statement(ctx, p, link.Person, link.Year)
	if err == nil && statement.Person.Erased() {
		err = errNoStatement
	}
	return p, statement, err
}
