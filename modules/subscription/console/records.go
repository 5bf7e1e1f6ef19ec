package console

import (
	"cmp"
	"maps"
	"slices"
	"strings"

	"potluck/modules/subscription"
	"potluck/modules/subscription/joda"
	"potluck/web/kit"
)

var (
	importButton = []kit.Link{{Label: "Import", Path: importPath}}
	statusTones  = map[subscription.Status]kit.Tone{subscription.Active: kit.Success, subscription.Failed: kit.Danger}
)

func status(s subscription.Status) kit.Cell {
	return kit.Badge(strings.ToLower(string(s)), statusTones[s])
}

func page(paging kit.Paging) subscription.Page {
	return subscription.Page{After: paging.After, Limit: int64(paging.Limit)}
}

func nothingYet(what string) kit.Empty {
	return kit.Empty{Title: "No " + what + " yet", Text: "Report them through the API, or import a file.", Button: importButton[0]}
}

func classifiers(record subscription.Record) kit.Cell {
	var pairs []string
	for _, key := range slices.Sorted(maps.Keys(record.Classifiers)) {
		pairs = append(pairs, key+":"+record.Classifiers[key])
	}
	return kit.Text(strings.Join(pairs, ", "))
}

var intervalNames = map[string]string{"P1D": "Daily", "P1W": "Weekly", "P1M": "Monthly", "P3M": "Quarterly", "P1Y": "Yearly"}

func interval(period joda.Period) string {
	return cmp.Or(intervalNames[period.String()], period.String())
}

func clientLink(id string) kit.Cell { return kit.Code(id).To(kit.Path(clientsPath, id)) }

func (h handler) listSubscriptions(r *kit.Request) (kit.View, error) {
	var (
		filter  subscription.Filter
		options []kit.Option
	)
	for _, s := range subscription.Statuses {
		options = append(options, kit.Option{Value: string(s), Label: status(s).Text})
	}
	r.Filter(kit.Line("client", "Client's id", &filter.ClientID), kit.Line("plan", "Plan's id", &filter.PlanID), kit.Choice("status", "Status", &filter.Status, options...))
	return kit.View{Title: "Subscriptions", Buttons: importButton, Blocks: []kit.Block{h.subscriptions(r, "", filter)}}, nil
}

func (h handler) subscriptions(r *kit.Request, title string, filter subscription.Filter) kit.Table {
	return kit.Table{
		Title: title, Columns: []string{"Subscription", "Status", "Client", "Plan", "Started", "Each month"}, Empty: nothingYet("subscriptions"),
		Each: func(paging kit.Paging, emit kit.Emit) error {
			return h.service.EachSubscription(r, r.Partner, filter, page(paging), func(s subscription.Subscription) error {
				return emit(s.ExternalID, kit.Code(s.ExternalID).To(kit.Path(subscriptionsPath, s.ExternalID)), status(s.Status),
					clientLink(s.ClientID), kit.Text(s.PlanID), kit.Date(s.ActivatedAt), kit.Money(s.Currency.Minor(s.MRR())))
			})
		},
	}
}

func (h handler) listClients(r *kit.Request) (kit.View, error) {
	return kit.View{Title: "Clients", Buttons: importButton, Blocks: []kit.Block{kit.Table{
		Columns: []string{"Client", "Name", "E-mail", "Classifiers"}, Empty: nothingYet("clients"),
		Each: func(paging kit.Paging, emit kit.Emit) error {
			return h.service.EachClient(r, r.Partner, page(paging), func(c subscription.Client) error {
				return emit(c.ExternalID, clientLink(c.ExternalID), kit.Text(c.Name), kit.Text(c.Email), classifiers(c.Record))
			})
		},
	}}}, nil
}

func (h handler) client(r *kit.Request) (kit.View, error) {
	c, err := h.service.Client(r, r.Partner, r.Segments["id"])
	return kit.View{Parent: kit.Link{Label: "Clients", Path: clientsPath}, Title: cmp.Or(c.Name, c.ExternalID), Blocks: []kit.Block{
		h.subscriptions(r, "Subscriptions", subscription.Filter{ClientID: c.ExternalID}),
		kit.Facts{Title: "Details", Facts: []kit.Fact{
			kit.Is("Id", kit.Code(c.ExternalID)), kit.Is("E-mail", kit.Text(c.Email)), kit.Is("Description", kit.Prose(c.Description)),
			kit.Is("Classifiers", classifiers(c.Record)), kit.Is("Created", kit.Time(c.CreatedAt)),
		}},
	}}, err
}

func (h handler) listPlans(r *kit.Request) (kit.View, error) {
	return kit.View{Title: "Plans", Buttons: importButton, Blocks: []kit.Block{kit.Table{
		Columns: []string{"Plan", "State", "Id", "Interval", "Amount"}, Empty: nothingYet("plans"),
		Each: func(paging kit.Paging, emit kit.Emit) error {
			return h.service.EachPlan(r, r.Partner, page(paging), func(p subscription.Plan) error {
				return emit(p.ExternalID, kit.Text(p.Name).To(kit.With(subscriptionsPath, "plan", p.ExternalID)), status(p.State),
					kit.Code(p.ExternalID), kit.Text(interval(p.Period)), kit.Money(p.Currency.Minor(p.AmountMinor)))
			})
		},
	}}}, nil
}
