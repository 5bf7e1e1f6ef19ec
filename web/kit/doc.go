// Package kit is what a module describes its console pages with, in Go alone. The console supplies
// sign-in, roles, navigation, markup, paging, CSV, forms and the audit log.
//
//	func New(cards *giftcard.Service) kit.Module {
//		h := handler{cards}
//		return kit.Module{
//			Title:   "Gift cards",
//			Pages:   []kit.Page{{Path: "giftcard/cards", Menu: "Cards", Show: h.list}, {Path: "giftcard/cards/:id", Show: h.card}},
//			Actions: []kit.Action{{Path: "giftcard/cards/:id/top-up", Title: "Top up", MovesMoney: true, Form: h.topUp}},
//		}
//	}
//
// # Paths
//
// Every page lies within one partner, and a path is written from there, starting with the module's
// name. [Path] and [With] build one with escapes. A link or button that leads where the admin may
// not go is left out, so a page need not ask about roles. A link may also be an http or https URL.
//
// # Pages
//
// A page returns a [View] made of blocks. Its filters are fields, bound to variables:
//
//	func (h handler) list(r *kit.Request) (kit.View, error) {
//		var filter giftcard.Filter
//		r.Filter(kit.Choice("status", "Status", &filter.Status, kit.Options(ledger.Open, ledger.Frozen)...))
//		return kit.View{Title: "Cards", Blocks: []kit.Block{kit.Table{
//			Columns: []string{"Card", "Balance"},
//			Each: func(page kit.Paging, emit kit.Emit) error {
//				filter.After, filter.Limit = page.AfterID(), page.Limit
//				return h.cards.Each(r, r.Partner, filter, func(card giftcard.Card) error {
//					return emit(card.ID.String(), kit.Code(card.Ending()).To(cardPath(card)), kit.Money(card.Balance()))
//				})
//			},
//		}}}, nil
//	}
//
// Every [Table] and [Chart] can be exported as CSV. A cohort grid is a table of [Cell.Shaded] cells.
//
// # Actions
//
// An action's function runs both to show the form and to take it. It loads the subject, binds
// fields to variables, whose values are the defaults, and says what to do with them:
//
//	func (h handler) topUp(r *kit.Request) (kit.Form, error) {
//		card, err := h.cards.Get(r, r.Partner, r.ID("id"))
//		amount := card.Currency.Minor(0)
//		return kit.Form{
//			Subject: "Card ending " + card.Ending(), Back: cardPath(card),
//			Fields: []kit.Field{kit.Amount("amount", "Amount", &amount)},
//			Submit: func(reason string) (kit.Outcome, error) {
//				_, err := h.cards.TopUp(r, r.Partner, card.Identity, giftcard.Adjustment{Amount: amount, Note: giftcard.Note{Description: reason}})
//				return kit.Done("Added %s.", amount.Display()), err
//			},
//		}, err
//	}
//
// The request is the context to pass on: it carries the admin as the actor, and an idempotency claim.
// A fault from Submit shows the form again as it was typed, beside the field that it names. A form
// that is sent twice runs once, whether or not Submit uses the claim.
//
// The audit log keeps the subject, the reason, the outcome's message and every field that is not
// [Field.Private], for good. Keep people's names and addresses out of the first three.
//
// platform/testing/consoletest signs tests in, and modules/giftcard/console is a whole example.
package kit
