package console

import (
	"context"

	"potluck/modules/grouppurchase"
	"potluck/platform/partner"
	"potluck/web/kit"
)

const bankTransferPath = "bank-transfer"

type perform = func(*grouppurchase.Service, context.Context, *partner.Partner, string) (grouppurchase.Purchase, error)

// steps are the actions that need no fields, in the order of their buttons.
var steps = []struct {
	kit.Action
	needs   grouppurchase.Action
	summary string
	perform perform
}{
	{
		kit.Action{Path: "collect", Title: "Collect the funds", MovesMoney: true, Long: true}, grouppurchase.ActionCollectFunds,
		"Charges every member their share, and pays the merchant.", (*grouppurchase.Service).CollectFunds,
	}, {
		kit.Action{Path: "retry-payout", Title: "Retry the payout", MovesMoney: true}, grouppurchase.ActionSettlePayout,
		"Asks the provider again to pay the merchant.", (*grouppurchase.Service).RetryPayout,
	}, {
		kit.Action{Path: "unavailable", Title: "Mark as unavailable", NeedsReason: true}, grouppurchase.ActionSetUnavailable,
		"Tells the organizer, and stops the purchase until the merchant names a substitute.", (*grouppurchase.Service).SetUnavailable,
	}, {
		kit.Action{Path: "refund", Title: "Refund", MovesMoney: true, Danger: true, Long: true}, grouppurchase.ActionRefund,
		"Gives every member back what they were charged.", (*grouppurchase.Service).Refund,
	}, {
		kit.Action{Path: "cancel", Title: "Cancel the purchase", MovesMoney: true, Danger: true}, grouppurchase.ActionCancel,
		"Ends the purchase for good, and releases every hold.", (*grouppurchase.Service).Cancel,
	}, {
		kit.Action{Path: "delete", Title: "Delete", MovesMoney: true, Danger: true}, grouppurchase.ActionDelete,
		"Releases every hold and removes the purchase. Its links stop working.", (*grouppurchase.Service).Delete,
	},
}

func buttons(group *grouppurchase.Group) (links []kit.Link) {
	self := purchasePath(group.ID) + "/"
	if group.Status.Allows(grouppurchase.ActionSettlePayout) {
		links = append(links, kit.Link{Label: "Record a bank transfer", Path: self + bankTransferPath})
	}
	for _, step := range steps {
		if group.Status.Allows(step.needs) && (step.needs != grouppurchase.ActionCancel || group.MayCancel()) {
			links = append(links, kit.Link{Label: step.Title, Path: self + step.Path})
		}
	}
	return links
}

func (h handler) actions() []kit.Action {
	const self = purchasesPath + "/:id/"
	// The merchant cannot be the one to say that the merchant has been paid.
	actions := []kit.Action{{Path: self + bankTransferPath, Title: "Record a bank transfer", MovesMoney: true, NoStaff: true, Form: h.bankTransfer}}
	for _, step := range steps {
		action := step.Action
		action.Path = self + action.Path
		action.Form = func(r *kit.Request) (kit.Form, error) {
			purchase, err := h.purchases.Get(r, r.Partner, r.Segments["id"])
			return form(purchase, step.summary, func(string) (kit.Outcome, error) {
				after, err := step.perform(h.purchases, r, r.Partner, purchase.ID.String())
				if step.needs == grouppurchase.ActionDelete {
					return kit.Done("The purchase is deleted.").Then(purchasesPath), err
				}
				return kit.Done("Done. The status is now: %s.", status(r, after).Text), err
			}), err
		}
		actions = append(actions, action)
	}
	return actions
}

func form(purchase grouppurchase.Purchase, summary string, submit func(string) (kit.Outcome, error)) kit.Form {
	return kit.Form{
		Subject: "Purchase " + purchase.Reference, Back: purchasePath(purchase.ID), Summary: summary, Submit: submit,
		Blocks: []kit.Block{kit.Facts{Facts: []kit.Fact{kit.Is("Purchase", kit.Text(purchase.Name)), kit.Is("Cost", kit.Money(purchase.Cost()))}}},
	}
}

func (h handler) bankTransfer(r *kit.Request) (kit.Form, error) {
	purchase, err := h.purchases.Get(r, r.Partner, r.Segments["id"])
	var reference string
	transfer := form(purchase, "Records that you have paid the merchant what no provider could. Potluck sends no money itself.",
		func(string) (kit.Outcome, error) {
			_, err := h.purchases.RecordBankTransfer(r, r.Partner, purchase.ID.String(), reference)
			return kit.Done("The payout is recorded."), err
		})
	transfer.Fields = []kit.Field{kit.Line("reference", "The bank's reference", &reference)}
	return transfer, err
}
