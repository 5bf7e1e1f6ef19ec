package subscription

import (
	"cmp"
	"context"
	"errors"
	"strings"

	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/sheet"
)

// ImportColumns has the columns of each kind of file. They are named as the API's fields are.
var ImportColumns = map[Kind][]sheet.Column{
	Clients: withRecordColumns("client id",
		sheet.Column{Name: "name"},
		sheet.Column{Name: "email", Aliases: []string{"email address"}},
		sheet.Column{Name: "description"}),
	Plans: withRecordColumns("plan id",
		sheet.Column{Name: "name", Required: true},
		sheet.Column{Name: "amount", Required: true},
		sheet.Column{Name: "currency", Required: true},
		sheet.Column{Name: "planInterval", Aliases: []string{"interval"}, Required: true},
		sheet.Column{Name: "state"},
		sheet.Column{Name: "metaDescription", Aliases: []string{"description"}}),
	Subscriptions: withRecordColumns("subscription id",
		sheet.Column{Name: "clientId", Aliases: []string{"client", "customer id"}, Required: true},
		sheet.Column{Name: "planId", Aliases: []string{"plan"}, Required: true},
		sheet.Column{Name: "status", Required: true},
		sheet.Column{Name: "extActivationDate", Aliases: []string{"activation date", "start date"}},
		sheet.Column{Name: "extEndDate", Aliases: []string{"end date"}},
		sheet.Column{Name: "canceledAt", Aliases: []string{"cancelled at"}},
		sheet.Column{Name: "amount"},
		sheet.Column{Name: "subsInterval", Aliases: []string{"interval"}},
		sheet.Column{Name: "name"}),
}

func withRecordColumns(idAlias string, own ...sheet.Column) []sheet.Column {
	return append(own,
		sheet.Column{Name: "externalId", Aliases: []string{"id", idAlias}, Required: true},
		sheet.Column{Name: "extCreationInstant", Aliases: []string{"created", "created at"}},
		sheet.Column{Name: "extLastModifiedInstant", Aliases: []string{"modified", "modified at"}})
}

// Imported says what an import did, or in a dry run what it would do.
type Imported struct {
	Outcome
	// Ignored has the headings that name neither a field nor a classifier.
	Ignored []string
}

// Import keeps all of a file's rows or none, under the rules for a batch. The table must have been
// read with the kind's ImportColumns.
func (s *Service) Import(ctx context.Context, p *partner.Partner, kind Kind, table *sheet.Table, dryRun bool) (done Imported, err error) {
	largest := s.services.Config.Limits.AmountMinor
	switch kind {
	case Clients:
		done.Outcome, err = importRows(ctx, p, table, largest, dryRun, (*cells).client, s.AddClients)
	case Plans:
		done.Outcome, err = importRows(ctx, p, table, largest, dryRun, (*cells).plan, s.AddPlans)
	default:
		done.Outcome, err = importRows(ctx, p, table, largest, dryRun, (*cells).subscription, s.AddSubscriptions)
	}
	for _, heading := range table.Unknown() {
		if classifierOf(heading) == "" {
			done.Ignored = append(done.Ignored, heading)
		}
	}
	return done, err
}

func importRows[T any](
	ctx context.Context, p *partner.Partner, table *sheet.Table, largestMinor int64, dryRun bool,
	read func(*cells) T, add func(context.Context, *partner.Partner, []T, bool) (Outcome, error),
) (Outcome, error) {
	items := make([]T, len(table.Rows))
	for i, row := range table.Rows {
		c := cells{Row: row, largestMinor: largestMinor}
		if items[i] = read(&c); c.err != nil {
			return Outcome{}, c.err
		}
	}
	outcome, err := add(ctx, p, items, dryRun)
	if item, ok := errors.AsType[*ItemError](err); ok {
		return outcome, placeInRow(table.Rows[item.Index], item.Fault)
	}
	return outcome, err
}

// classifierOf returns the key in a heading such as "classifier:country", or nothing.
func classifierOf(heading string) string {
	at := strings.IndexAny(heading, ":._ ")
	if at < 0 || strings.TrimSuffix(strings.ToLower(heading[:at]), "s") != "classifier" {
		return ""
	}
	return strings.TrimSpace(heading[at+1:])
}

func (c *cells) record() Record {
	return Record{
		ExternalID: c.id("externalId"), Name: c.text("name", LongestName), Classifiers: c.classifiers(),
		CreatedAt: c.instant("extCreationInstant"), ModifiedAt: c.instant("extLastModifiedInstant"),
	}
}

func (c *cells) client() Client {
	return Client{c.record(), c.text("email", LongestName), c.text("description", LongestDescription)}
}

func (c *cells) plan() Plan {
	c.require("name", "amount", "currency", "planInterval")
	plan := Plan{
		Record: c.record(), Description: c.text("metaDescription", LongestDescription),
		State: cmp.Or(c.status("state", Active, Inactive), Active), Currency: parseCell(c, "currency", money.ParseCurrency),
	}
	if amount, period := c.amount("amount"), c.period("planInterval"); c.err == nil {
		plan.AmountMinor, plan.Period = *amount, *period
	}
	return plan
}

func (c *cells) subscription() Draft {
	c.require("status")
	return Draft{
		Record: c.record(), ClientID: c.id("clientId"), PlanID: c.id("planId"),
		AmountMinor: c.amount("amount"), Period: c.period("subsInterval"),
		Standing: Standing{c.status("status", Statuses...), c.instant("extActivationDate"), c.instant("extEndDate"), c.instant("canceledAt")},
	}
}
