package giftcard

import (
	"context"
	"errors"
	"slices"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/storedvalue"
)

// Wallet returns the cards as a way to pay for what other modules sell.
func (s *Service) Wallet() storedvalue.Wallet { return wallet{s} }

type wallet struct{ cards *Service }

func (w wallet) switchedOn(p *partner.Partner) bool {
	return p.Uses(Name) && !slices.Contains(w.cards.Config.Disable, Name)
}

func (w wallet) Accepts(ctx context.Context, p *partner.Partner) (found bool, err error) {
	if w.switchedOn(p) {
		err = w.cards.DB.GetContext(ctx, &found, `SELECT EXISTS (SELECT FROM giftcard.cards WHERE partner_id = $1)`, p.ID)
	}
	return found, err
}

func (w wallet) Present(ctx context.Context, p *partner.Partner, claim storedvalue.Claim, currency money.Currency) (storedvalue.Card, error) {
	if !w.switchedOn(p) {
		return storedvalue.Card{}, fault.New(fault.Refused, "Gift cards are not taken at the moment.")
	}
	card, err := w.cards.Look(ctx, p, claim)
	switch obstacle := card.Obstacle(p); {
	case err != nil:
	case obstacle != "":
		err = ledger.ErrInactive.Saying("%s", obstacle)
	case card.Currency != currency:
		err = ledger.ErrCurrency.Saying("This card is in %s, and the payment is in %s.", card.Currency, currency)
	}
	return storedvalue.Card{ID: card.ID, Account: card.AccountID, Ending: card.Ending(), Available: card.Available()}, err
}

func (w wallet) Hold(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, presented storedvalue.Card, amount money.Amount, reference string) (ledger.Hold, error) {
	card, err := w.cards.get(ctx, tx, p, presented.ID)
	if err != nil {
		return ledger.Hold{}, err
	}
	charge := Charge{Amount: amount, AllowPartial: true, Note: Note{MerchantReference: reference}}
	authorization, err := w.cards.authorize(ctx, tx, p, card.Identity, charge, p.Now().Add(longestAuthorization), TypePayment)
	return authorization.Hold, err
}

func (w wallet) held(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) (ledger.Hold, Card, error) {
	hold, err := ledger.GetHold(ctx, tx, p, id)
	if err != nil {
		return hold, Card{}, err
	}
	card, err := w.cards.cardBetween(ctx, tx, p, hold.From, hold.To)
	return hold, card, err
}

func (w wallet) Renew(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) (ledger.Hold, error) {
	old, card, err := w.held(ctx, tx, p, id)
	if err != nil {
		return old, err
	}
	account, err := lock(ctx, tx, p, card.Identity)
	if err != nil {
		return old, err
	}
	expiresAt := withinLifeOf(account, p.Now().Add(longestAuthorization))
	if !expiresAt.After(old.ExpiresAt) || !p.Now().Before(old.ExpiresAt) {
		return old, ledger.ErrInactive.Saying("The hold has ended, or already lasts as long as the card.")
	}
	result, err := w.cards.Ledger.Post(ctx, tx, p, ledger.Void{Hold: id},
		ledger.Reserve{From: old.From, To: old.To, Amount: old.Amount, ExpiresAt: expiresAt, Note: old.Note})
	if err != nil {
		return old, err
	}
	renewed := result.Holds[1]
	return renewed, events.Publish(ctx, tx,
		holdEvent(p, "authorization_voided", card.Identity, result.Holds[0]), holdEvent(p, "authorized", card.Identity, renewed))
}

func (w wallet) Take(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID, amount money.Amount) error {
	_, card, err := w.held(ctx, tx, p, id)
	if err == nil {
		_, err = w.cards.post(ctx, tx, p, card.Identity, Redemptions, ledger.Capture{Hold: id, Amount: &amount})
	}
	return err
}

func (w wallet) Release(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID) error {
	hold, card, err := w.held(ctx, tx, p, id)
	if err != nil {
		return err
	}
	if _, err := w.cards.Ledger.Post(ctx, tx, p, ledger.Void{Hold: id}); errors.Is(err, ledger.ErrHoldEnded) {
		return nil
	} else if err != nil {
		return err
	}
	return events.Publish(ctx, tx, holdEvent(p, "authorization_voided", card.Identity, hold))
}

func (w wallet) GiveBack(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id uuid.UUID, amount money.Amount, memo string) (string, error) {
	hold, card, err := w.held(ctx, tx, p, id)
	if err != nil {
		return "", err
	}
	note := TypePaymentRefund.note(Note{MerchantReference: hold.Reference, Description: memo})
	if !card.ended(p) {
		_, err = w.cards.post(ctx, tx, p, card.Identity, Redemptions, ledger.Refund{Of: *hold.TransferID, Amount: amount, Note: note, Override: true})
		if !errors.Is(err, ledger.ErrInactive) {
			return "", err
		}
	}
	cards := []Card{Terms{Window: giftWindow(p), Amount: amount, AccountType: card.AccountType}.card(newCode(), "")}
	funding, err := w.cards.create(ctx, tx, p, cards, hold.To, note)
	if err != nil {
		return "", err
	}
	return cards[0].Ending(), events.Publish(ctx, tx, Transfer{Transfer: funding[0], Card: cards[0].Identity}.event(p))
}
