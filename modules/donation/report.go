package donation

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Grouping is what a report's rows stand for.
type Grouping string

// Groupings are all that a report offers. A period is in the partner's time zone.
var Groupings = []Grouping{"recipient", "source", "page", "day", "week", "month", "quarter", "year"}

type grouping struct{ key, name string }

func byPeriod(pattern string) grouping {
	return grouping{key: `to_char(s.action_at AT TIME ZONE bounds.zone, '` + pattern + `')`, name: `key`}
}

var groupings = map[Grouping]grouping{
	"recipient": {`s.key`, `min(name)`},
	"source":    {`coalesce(s.details #>> '{referrer_data,source}', '')`, `key`},
	"page": {`s.page_id::text`, `(SELECT coalesce(details ->> 'title', details ->> 'name', '')
		FROM donation.pages WHERE partner_id = $1 AND id = key::uuid)`},
	"day": byPeriod(`YYYY-MM-DD`), "week": byPeriod(`IYYY-"W"IW`), "month": byPeriod(`YYYY-MM`),
	"quarter": byPeriod(`YYYY-"Q"Q`), "year": byPeriod(`YYYY`),
}

// Report asks for totals of the donations made from From until just before Until. Either may be
// nil, and PageID may be uuid.Nil.
type Report struct {
	By          Grouping
	From, Until *time.Time
	PageID      uuid.UUID
}

// ReportRow is one group's total in one currency. Key and Name are empty for the donations that
// have no recipient, or no source.
type ReportRow struct {
	Key, Name string
	Total
}

// Totals visits a report's rows, in the order of their keys. Voided donations are left out.
func (s *Service) Totals(ctx context.Context, p *partner.Partner, report Report, visit func(ReportRow) error) error {
	by, known := groupings[report.By]
	if !known {
		return fault.Field("by", "%s is not something that donations can be grouped by", fault.Quote(string(report.By)))
	}
	return database.Each(ctx, s.platform.DB, visit, `
		SELECT key, `+by.name+` AS name, currency, count(DISTINCT donation_id) AS donations, sum(amount) AS minor,
		       count(DISTINCT donation_id) FILTER (WHERE NOT verified) AS unverified_donations,
		       coalesce(sum(amount) FILTER (WHERE NOT verified), 0) AS unverified_minor
		FROM (
			SELECT `+by.key+` AS key, s.name, s.currency, s.donation_id, s.amount, s.verified
			FROM donation.shares s, (SELECT $5::text AS zone) bounds
			WHERE s.partner_id = $1 AND ($2::uuid IS NULL OR s.page_id = $2)
			  AND s.action_at >= coalesce($3::timestamptz, '-infinity') AND s.action_at < coalesce($4::timestamptz, 'infinity')
		) chosen
		GROUP BY key, currency ORDER BY key, currency`,
		p.ID, orNull(report.PageID), report.From, report.Until, partner.TimeZone.Of(p).String())
}

// ExportRow is a donation with what a treasurer needs beside it.
type ExportRow struct {
	Donation
	PageTitle string
	// Donor has the person's details, if there is one.
	Donor document.Node
}

var exportColumns = donationSource.columns + `, ` + pageTitleColumn + `,
	(SELECT details FROM donation.people WHERE partner_id = r.partner_id AND id = r.person_id) AS donor`

// Export visits every donation that matches a filter, oldest first.
func (s *Service) Export(ctx context.Context, p *partner.Partner, scope Scope, filter string, visit func(ExportRow) error) error {
	clauses, arguments, err := donationSource.matching(p, filter, scope.parents()...)
	if err != nil {
		return err
	}
	return database.Each(ctx, s.platform.DB, visit, `SELECT `+exportColumns+
		clauses+` ORDER BY r.action_at, r.id`, arguments...)
}

const pageTitleColumn = `(SELECT coalesce(details ->> 'title', details ->> 'name', '')
	FROM donation.pages WHERE partner_id = r.partner_id AND id = r.page_id) AS page_title`

// ExportPeople visits every person who matches a filter, oldest first.
func (s *Service) ExportPeople(ctx context.Context, p *partner.Partner, filter string, visit func(Person) error) error {
	clauses, arguments, err := personSource.matching(p, filter)
	if err != nil {
		return err
	}
	return database.Each(ctx, s.platform.DB, visit, `SELECT `+personSource.columns+clauses+` ORDER BY r.id`, arguments...)
}
