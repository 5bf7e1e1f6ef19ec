package console

import (
	"strings"
	"time"

	"potluck/modules/grouppurchase"
	"potluck/web/kit"
)

var awaitingPayout = []grouppurchase.Status{grouppurchase.Collected, grouppurchase.PayoutFailed}

func (h handler) list(r *kit.Request) (kit.View, error) {
	var (
		filter  grouppurchase.Filter
		chosen  grouppurchase.Status
		options []kit.Option
	)
	for _, status := range grouppurchase.Statuses {
		options = append(options, kit.Option{Value: string(status), Label: statuses[status].label})
	}
	r.Filter(kit.Line("words", "Name, reference or member", &filter.Words), kit.Choice("status", "Status", &chosen, options...))
	if chosen != "" {
		filter.Statuses = []grouppurchase.Status{chosen}
	}
	table := h.table(r, filter)
	table.Empty = kit.Empty{Title: "No group purchases yet", Text: "They start from the merchant's button, or at POST /api/v1.1/purchases."}
	return kit.View{Title: "Group purchases", Blocks: []kit.Block{table}}, nil
}

func (h handler) payoutsDue(r *kit.Request) (kit.View, error) {
	table := h.table(r, grouppurchase.Filter{Statuses: awaitingPayout})
	table.Empty = kit.Empty{Title: "No payout is due", Text: "Everything collected has been paid to the merchant."}
	return kit.View{
		Title: "Payouts due", Summary: "Collected from the group, and not yet paid to the merchant.", Blocks: []kit.Block{table},
	}, nil
}

func (h handler) table(r *kit.Request, filter grouppurchase.Filter) kit.Table {
	return kit.Table{
		Columns: []string{"Purchase", "Status", "Reference", "Started", "People", "Cost"},
		Each: func(paging kit.Paging, emit kit.Emit) error {
			// A key is a row's time and id. One that is not starts at the beginning.
			instant, id, _ := strings.Cut(paging.After, "_")
			page := grouppurchase.Page{NewestFirst: true, Limit: paging.Limit, AfterID: kit.ParseID(id)}
			page.AfterCreatedAt, _ = time.Parse(time.RFC3339Nano, instant)
			found, err := h.purchases.Search(r, r.Partner, filter, page)
			for i := 0; err == nil && i < len(found); i++ {
				p := found[i]
				err = emit(p.CreatedAt.UTC().Format(time.RFC3339Nano)+"_"+p.ID.String(), kit.Text(p.Name).To(purchasePath(p.ID)), status(r, p),
					kit.Code(p.Reference), kit.Date(p.CreatedAt), kit.Number(p.People), kit.Money(p.Cost()))
			}
			return err
		},
	}
}
