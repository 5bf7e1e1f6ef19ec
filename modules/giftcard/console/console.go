// Package console describes gift cards' pages in the console.
package console

import (
	"github.com/google/uuid"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

const (
	cardsPath     = "giftcard/cards"
	issuePath     = "giftcard/cards/issue"
	bulkPath      = "giftcard/cards/bulk-issue"
	importPath    = "giftcard/cards/import"
	codesPath     = "giftcard/cards/codes"
	transfersPath = "giftcard/transfers"
)

var cardsLink = kit.Link{Label: "Gift cards", Path: cardsPath}

type handler struct{ cards *giftcard.Service }

// New returns the module's part of the console.
func New(cards *giftcard.Service) kit.Module {
	h := handler{cards}
	return kit.Module{
		Title: "Gift cards",
		Pages: []kit.Page{
			{Path: cardsPath, Menu: "Cards", Show: h.list},
			{Path: cardsPath + "/:id", Show: h.card},
			{Path: "giftcard/deferred-income", Menu: "Deferred income", Show: h.deferredIncome},
			{Path: "giftcard/profit-and-loss", Menu: "Profit and loss", Show: h.profitAndLoss},
		},
		Actions: []kit.Action{
			{Path: issuePath, Title: "Issue a card", MovesMoney: true, Form: h.issue},
			{Path: bulkPath, Title: "Issue in bulk", MovesMoney: true, Long: true, Form: h.issueBatch},
			{Path: importPath, Title: "Import cards", MovesMoney: true, Long: true, Form: h.importCards},
			{Path: cardsPath + "/:id/top-up", Title: "Top up", MovesMoney: true, Form: h.onCard(h.topUp)},
			{Path: cardsPath + "/:id/withdraw", Title: "Withdraw", MovesMoney: true, Form: h.onCard(h.withdraw)},
			{Path: cardsPath + "/:id/freeze", Title: "Freeze", NeedsReason: true, Form: h.onCard(h.freeze)},
			{Path: cardsPath + "/:id/thaw", Title: "Thaw", NeedsReason: true, Form: h.onCard(h.thaw)},
			{Path: cardsPath + "/:id/dates", Title: "Change dates", NeedsReason: true, Form: h.onCard(h.redate)},
			{Path: cardsPath + "/:id/code", Title: "Show the code", NeedsReason: true, Form: h.onCard(h.reveal)},
			{Path: cardsPath + "/:id/void", Title: "Void", MovesMoney: true, Danger: true, Form: h.onCard(h.void)},
			{Path: transfersPath + "/:id/reverse", Title: "Reverse", MovesMoney: true, Form: h.reverse},
			{Path: authorizationsPath + "/:id/capture", Title: "Capture", MovesMoney: true, Form: h.capture},
			{Path: authorizationsPath + "/:id/release", Title: "Release", MovesMoney: true, Form: h.release},
		},
		Downloads: []kit.Download{{Path: codesPath, Title: "Download card codes", Role: kit.Operator, File: h.codes}},
		Search:    h.search,
		Attention: h.attention,
		Locate:    h.locate,
		Volume:    []string{"giftcard." + string(giftcard.TypeIssue), "giftcard." + string(giftcard.TypeTopUp)},
	}
}

func cardPath(id uuid.UUID) string { return kit.Path(cardsPath, id) }

// cardName never has the whole code, which is as good as money.
func cardName(card giftcard.Identity) string { return "Card ending " + card.Ending() }

var statusTones = map[ledger.Status]kit.Tone{ledger.Open: kit.Success, ledger.Frozen: kit.Warning}

func status(card giftcard.Card) kit.Cell { return kit.Badge(card.Status, statusTones[card.Status]) }

// typeOptions keeps the partner's own spelling.
func typeOptions(r *kit.Request) (options []kit.Option) {
	for _, name := range giftcard.AccountTypes.Of(r.Partner) {
		options = append(options, kit.Option{Value: name, Label: name})
	}
	return options
}
