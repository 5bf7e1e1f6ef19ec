package console

import (
	"slices"
	"time"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

// newCards is what the forms for one card and for many have in common.
type newCards struct {
	giftcard.Terms
	starts, ends time.Time
}

func (n *newCards) fields(r *kit.Request) []kit.Field {
	n.Amount, n.starts, n.ends = giftcard.Currency.Of(r.Partner).Minor(0), r.Now(), r.Now().AddDate(1, 0, 0)
	return []kit.Field{
		kit.Amount("amount", "Amount", &n.Amount),
		kit.Choice("account_type", "Type", &n.AccountType, typeOptions(r)...),
		fundingField(&n.Funding),
		kit.Day("start_date", "First day", &n.starts),
		kit.DayEnd("end_date", "Last day", &n.ends),
	}
}

func (n *newCards) terms(reason string) giftcard.Terms {
	n.Window, n.Description = ledger.Window{From: &n.starts, Until: &n.ends}, reason
	return n.Terms
}

func fundingField(into *giftcard.Book) kit.Field {
	return kit.Choice("funding", "Paid for", into,
		kit.Option{Value: string(giftcard.Bank), Label: "Yes, through the bank"}, kit.Option{Value: string(giftcard.Unpaid), Label: "No, given away"})
}

func (h handler) issue(r *kit.Request) (kit.Form, error) {
	var (
		card  newCards
		email string
	)
	return kit.Form{
		Subject: cardsLink.Label, Back: cardsPath,
		Fields: append(card.fields(r), kit.Email("email", "Send it to", &email).Optional().Hinting("An e-mail address, which gets the code and a printable page.")),
		Submit: func(reason string) (kit.Outcome, error) {
			draft := giftcard.Draft{Terms: card.terms(reason)}
			if email != "" {
				draft.Delivery = &giftcard.Delivery{Email: email}
			}
			issued, err := h.cards.Issue(r, r.Partner, draft)
			return kit.Done("Issued a card for %s.", card.Amount.Display()).Then(cardPath(issued.ID)).Showing("Code", issued.Code), err
		},
	}, nil
}

func (h handler) issueBatch(r *kit.Request) (kit.Form, error) {
	var (
		cards newCards
		draft giftcard.BatchDraft
	)
	return kit.Form{
		Subject: cardsLink.Label, Back: cardsPath, Summary: "Makes many cards of one amount, all or none. You can download their codes afterwards.",
		Fields: slices.Concat(
			[]kit.Field{kit.Integer("count", "Number of cards", &draft.Count, 1, r.Limits.BatchItems)},
			cards.fields(r),
			[]kit.Field{kit.Checkbox("with_pins", "Give each card a PIN", &draft.WithPINs)},
		),
		Submit: func(reason string) (kit.Outcome, error) {
			draft.Terms = cards.terms(reason)
			batch, err := h.cards.IssueBatch(r, r.Partner, draft)
			if err != nil {
				return kit.Outcome{}, err
			}
			return kit.Done("Issued %s for %s in all.", kit.Count(batch.Count, "card"), batch.Total.Display()).Then(batchPath(cardsPath, batch.ID)), nil
		},
	}, nil
}

func (h handler) importCards(r *kit.Request) (kit.Form, error) {
	var (
		file   kit.Sheet
		dryRun bool
	)
	return kit.Form{
		Subject: cardsLink.Label, Back: cardsPath, Summary: "Brings in cards and their balances from another system, all or none.",
		Fields: append(
			file.Fields("Needs the columns code and balance. May have currency, start_date, end_date, account_type, status and pin."),
			kit.Checkbox("dry_run", "Only check the file", &dryRun)),
		Submit: func(string) (kit.Outcome, error) {
			table, err := file.Read(r, giftcard.ImportColumns)
			if err != nil {
				return kit.Outcome{}, err
			}
			done, err := h.cards.Import(r, r.Partner, table, dryRun)
			if err != nil {
				return kit.Outcome{}, err
			}
			return importOutcome(done), nil
		},
	}, nil
}

func importOutcome(done giftcard.Import) kit.Outcome {
	cards := kit.Count(done.Count, "card") + " holding " + done.Total.Display()
	outcome := kit.Done("Imported %s.", cards).Then(batchPath(cardsPath, done.ID))
	if done.DryRun {
		outcome = kit.Done("The file is good, with %s. Nothing was imported.", cards)
	}
	if done.Ended > 0 {
		outcome.Message += " Already past the end date, and so lapsing at once: " + kit.Count(done.Ended, "card") + "."
	}
	return outcome.Ignoring(done.Ignored)
}
