package sections

import (
	"cmp"

	"potluck/platform/payments"
	"potluck/web/kit"
)

var intentTones = map[payments.IntentStatus]kit.Tone{payments.IntentDone: kit.Success, payments.IntentOpen: kit.Warning, payments.IntentRefused: kit.Danger}

func (h handler) payment(r *kit.Request) (kit.View, error) {
	payment, err := payments.Get(r, h.DB, r.Partner, r.ID("id"))
	if err != nil {
		return kit.View{}, err
	}
	intents, intentsErr := h.intents(r, payment)
	details, detailsErr := h.paymentFacts(r, payment)
	view := kit.View{
		Parent: kit.Link{Label: "Payments", Path: paymentsPath}, Title: payment.Amount.Display(), Summary: payment.Description,
		Status:  kit.Badge(payment.Status, paymentTones[payment.Status]),
		Buttons: []kit.Link{{Label: "Ask the provider again", Path: retryLink(payment.ID).Path}},
		Blocks: []kit.Block{
			kit.Stats{
				kit.Is("Captured", kit.Money(payment.Captured())), kit.Is("Gone back", kit.Money(payment.Refunded())),
				kit.Is("Disputed", kit.Money(payment.Amount.Currency.Minor(payment.DisputedMinor))),
			},
			kit.Split{Main: []kit.Block{intents}, Side: []kit.Block{details}},
		},
	}
	if payment.Contestable().Minor > 0 {
		view.Buttons = append(view.Buttons, kit.Link{Label: "Record a chargeback", Path: kit.PaymentPath(payment.ID) + "/chargeback"})
	}
	return view, cmp.Or(intentsErr, detailsErr)
}

func (h handler) intents(r *kit.Request, payment payments.Payment) (kit.Table, error) {
	intents, err := payments.Intents(r, h.DB, r.Partner, payment.ID)
	table := kit.Table{Title: "Captures, voids and refunds", Columns: []string{"Action", "Status", "By", "Amount"}, Empty: kit.Empty{Title: "None yet"}}
	for _, intent := range intents {
		table.Rows = append(table.Rows, []kit.Cell{
			kit.Text(kit.Words(intent.Action)).Noting(intent.Memo), kit.Badge(intent.Status, intentTones[intent.Status]).Noting(intent.Refusal),
			kit.Actor(intent.Actor), kit.Money(payment.Amount.Currency.Minor(intent.AmountMinor)),
		})
	}
	return table, err
}

func (h handler) paymentFacts(r *kit.Request, payment payments.Payment) (kit.Facts, error) {
	record, err := h.locate(r, paymentRow{Purpose: payment.Purpose, Subject: payment.Subject}.asTransfer())
	facts := []kit.Fact{
		kit.Is("For", kit.Text(cmp.Or(record.Label, h.kindName(payment.Purpose))).To(record.Path)),
		kit.Is("Provider", kit.Text(providerName(payment.Provider))), kit.Is("Provider's id", kit.Code(payment.Charge)),
		kit.Is("Created", kit.Time(payment.CreatedAt)), kit.Is("Failing since", kit.Time(payment.TroubledSince)), kit.Is("Id", kit.Code(payment.ID.String())),
	}
	if payment.Status.Open() {
		facts = append(facts, kit.Is("Lapses", kit.Time(payment.ExpiresAt)))
	}
	if payment.TransferID != nil {
		facts = append(facts, kit.Is("Ledger", kit.Text("Transfer").To(kit.TransferPath(*payment.TransferID))))
	}
	if gift := payment.Gift; gift.HoldID != nil {
		card := kit.Text(payment.GiftHeld().Display()).Noting("Card ending " + gift.Ending)
		if gift.TransferID != nil {
			card = kit.Text(payment.Amount.Currency.Minor(gift.TakenMinor).Display()).Noting("Card ending " + gift.Ending).To(kit.TransferPath(*gift.TransferID))
		}
		facts = append(facts, kit.Is("By gift card", card))
	}
	return kit.Facts{Title: "Details", Facts: facts}, err
}

func paymentForm(payment payments.Payment) kit.Form {
	return kit.Form{Subject: "Payment of " + payment.Amount.Display(), Back: kit.PaymentPath(payment.ID)}
}

func (h handler) retryPayment(r *kit.Request) (kit.Form, error) {
	payment, err := payments.Get(r, h.DB, r.Partner, r.ID("id"))
	if err != nil {
		return kit.Form{}, err
	}
	form := paymentForm(payment)
	form.Summary = "Reads the payment's state from the provider, and finishes any capture, void or refund that is waiting. Nothing is done twice."
	form.Submit = func(string) (kit.Outcome, error) {
		settled, err := h.Payments.Retry(r, r.Partner, payment.ID)
		return kit.Done("The provider answered. The payment's status is %s.", settled.Status), err
	}
	return form, nil
}

func (h handler) recordChargeback(r *kit.Request) (kit.Form, error) {
	payment, err := payments.Get(r, h.DB, r.Partner, r.ID("id"))
	if err != nil {
		return kit.Form{}, err
	}
	form, amount := paymentForm(payment), payment.Amount.Currency.Minor(payment.ChargedBackMinor+payment.Contestable().Minor)
	form.Summary = "Books money that the payer's bank took back, where the provider does not report it. Nothing is sent to the provider."
	form.Fields = []kit.Field{kit.Amount("amount", "Total charged back", &amount).Hinting("Include what has been recorded before.")}
	form.Submit = func(string) (kit.Outcome, error) {
		return kit.Done("Recorded %s in all as charged back.", amount.Display()), h.Payments.RecordChargeback(r, r.Partner, payment.ID, amount)
	}
	return form, nil
}
