// Package console describes group purchases' pages in the console.
package console

import (
	"strings"

	"github.com/google/uuid"

	"potluck/modules/grouppurchase"
	"potluck/platform/database"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

const (
	purchasesPath = "grouppurchase/purchases"
	payoutsPath   = "grouppurchase/payouts"
)

type handler struct {
	db        database.Querier
	purchases *grouppurchase.Service
}

// New returns the module's part of the console.
func New(db database.Querier, purchases *grouppurchase.Service) kit.Module {
	h := handler{db, purchases}
	return kit.Module{
		Title: "Group purchases",
		Pages: []kit.Page{
			{Path: purchasesPath, Menu: "Purchases", Show: h.list},
			{Path: purchasesPath + "/:id", Show: h.purchase},
			{Path: payoutsPath, Menu: "Payouts due", Show: h.payoutsDue},
		},
		Actions:   h.actions(),
		Search:    h.search,
		Attention: h.attention,
		Locate:    locate,
		Volume:    []string{grouppurchase.SharePurpose},
	}
}

func purchasePath(id uuid.UUID) string { return kit.Path(purchasesPath, id) }

var statuses = map[grouppurchase.Status]struct {
	label string
	tone  kit.Tone
}{
	grouppurchase.NotClaimed:      {"Not claimed", kit.Neutral},
	grouppurchase.Active:          {"Claimed", kit.Info},
	grouppurchase.HasInvitees:     {"Forming", kit.Info},
	grouppurchase.OrgCommit:       {"Ready to collect", kit.Warning},
	grouppurchase.MerchCommit:     {"Collecting", kit.Info},
	grouppurchase.Failed:          {"Capture failed", kit.Danger},
	grouppurchase.Collected:       {"Collected", kit.Warning},
	grouppurchase.MerchantPaid:    {"Paid out", kit.Success},
	grouppurchase.PayoutFailed:    {"Payout failed", kit.Danger},
	grouppurchase.RefundRequested: {"Refunding", kit.Warning},
	grouppurchase.Refunded:        {"Refunded", kit.Neutral},
	grouppurchase.Canceled:        {"Canceled", kit.Neutral},
}

func status(r *kit.Request, purchase grouppurchase.Purchase) kit.Cell {
	if purchase.Frozen(r.Now()) {
		return kit.Badge("Expired", kit.Neutral)
	}
	return kit.Badge(statuses[purchase.Status].label, statuses[purchase.Status].tone)
}

func (h handler) search(r *kit.Request, text string) (results []kit.Result, err error) {
	filters := []grouppurchase.Filter{{PurchaseID: text}, {InventoryID: text}}
	if strings.Contains(text, "@") {
		filters = append(filters, grouppurchase.Filter{Member: text})
	}
	for _, filter := range filters {
		found, err := h.purchases.Search(r, r.Partner, filter, grouppurchase.Page{NewestFirst: true, Limit: kit.MostResults})
		if err != nil {
			return nil, err
		}
		for _, purchase := range found {
			results = append(results, kit.Result{
				Kind: "Group purchase", Title: purchase.Name, Detail: purchase.Cost().Display() + ", " + status(r, purchase).Text, Path: purchasePath(purchase.ID),
			})
		}
	}
	return results, nil
}

func locate(_ *kit.Request, transfer ledger.Transfer) (kit.Link, error) {
	return kit.Link{Label: "Group purchase", Path: kit.Path(purchasesPath, transfer.Reference)}, nil
}
