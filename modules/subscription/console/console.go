// Package console describes subscriptions' pages in the console.
package console

import (
	"cmp"

	"potluck/modules/subscription"
	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

const (
	revenuePath       = "subscription/revenue"
	cohortsPath       = "subscription/cohorts"
	movementsPath     = "subscription/movements"
	subscriptionsPath = "subscription/subscriptions"
	clientsPath       = "subscription/clients"
	plansPath         = "subscription/plans"
	importPath        = "subscription/import"
)

type handler struct {
	db      database.Querier
	service *subscription.Service
}

// New returns the module's part of the console.
func New(db database.Querier, service *subscription.Service) kit.Module {
	h := handler{db, service}
	return kit.Module{
		Title: "Subscriptions",
		Pages: []kit.Page{
			{Path: revenuePath, Menu: "Revenue", Show: h.revenue},
			{Path: cohortsPath, Menu: "Cohorts", Show: h.cohorts},
			{Path: movementsPath, Show: h.movements},
			{Path: subscriptionsPath, Menu: "Subscriptions", Show: h.listSubscriptions},
			{Path: subscriptionsPath + "/:id", Show: h.subscription},
			{Path: clientsPath, Menu: "Clients", Show: h.listClients},
			{Path: clientsPath + "/:id", Show: h.client},
			{Path: plansPath, Menu: "Plans", Show: h.listPlans},
		},
		Actions: []kit.Action{{Path: importPath, Title: "Import", MovesMoney: true, Long: true, Form: h.importFile}},
		Search:  h.search,
		Locate:  locate,
		Volume:  []string{subscription.Name + ".billing"},
	}
}

func (h handler) search(r *kit.Request, text string) (results []kit.Result, err error) {
	clients, err := h.service.FindClients(r, r.Partner, text, kit.MostResults)
	if err != nil {
		return nil, err
	}
	for _, client := range clients {
		results = append(results, kit.Result{
			Kind: "Subscription client", Title: cmp.Or(client.Name, client.ExternalID), Detail: client.Email, Path: kit.Path(clientsPath, client.ExternalID),
		})
	}
	for _, other := range []struct {
		kind subscription.Kind
		path string
	}{{subscription.Subscriptions, kit.Path(subscriptionsPath, text)}, {subscription.Plans, kit.With(subscriptionsPath, "plan", text)}} {
		if exists, err := h.service.Exists(r, r.Partner, other.kind, text); err != nil {
			return nil, err
		} else if exists {
			results = append(results, kit.Result{Kind: kit.Words(other.kind), Title: text, Path: other.path})
		}
	}
	return results, nil
}

// locate leads to the figures, since one transfer stands for a plan's whole month.
func locate(_ *kit.Request, transfer ledger.Transfer) (kit.Link, error) {
	return kit.Link{Label: "Subscription revenue", Path: kit.With(revenuePath, "currency", string(transfer.Amount.Currency))}, nil
}

func (h handler) importFile(r *kit.Request) (kit.Form, error) {
	var (
		kind   subscription.Kind
		file   kit.Sheet
		dryRun bool
	)
	fields := []kit.Field{kit.Choice("kind", "Each row is a", &kind, kit.Options(subscription.Clients, subscription.Plans, subscription.Subscriptions)...)}
	fields = append(fields, file.Fields("Columns have the API's field names. Amounts are in minor units: 2900 for 29.00.")...)
	return kit.Form{
		Subject: "Subscriptions", Back: subscriptionsPath, Summary: "Keeps all of a file or none. Import clients and plans before subscriptions.",
		Fields: append(fields, kit.Checkbox("dry_run", "Only check the file", &dryRun)),
		Submit: func(string) (kit.Outcome, error) {
			table, err := file.Read(r, subscription.ImportColumns[kind])
			if err != nil {
				return kit.Outcome{}, err
			}
			done, err := h.service.Import(r, r.Partner, kind, table, dryRun)
			added := kit.Count(done.Added, "new "+string(kind))
			if dryRun {
				return kit.Done("The file is good, with %s. Nothing was imported.", added).Ignoring(done.Ignored), err
			}
			return kit.Done("Imported %s; %d were here already.", added, done.Unchanged).Ignoring(done.Ignored), err
		},
	}, nil
}
