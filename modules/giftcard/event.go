package giftcard

import (
	"github.com/google/uuid"

	"potluck/platform/events"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

var eventOfType = map[Type]string{
	TypeIssue: "issued", TypeTopUp: "topped_up", TypeRedemption: "redeemed", TypeRefund: "refunded",
	TypeReversal: "reversed", TypeWithdrawal: "withdrawn", TypePayment: "redeemed", TypePaymentRefund: "refunded",
}

// cardEvent is the data of every event about one card. It never holds the code.
type cardEvent struct {
	CardID            uuid.UUID      `json:"card_id"`
	CodeEnding        string         `json:"code_ending"`
	Reference         string         `json:"reference,omitempty"`
	MerchantReference string         `json:"merchant_reference,omitempty"`
	Amount            string         `json:"amount,omitempty"`
	Currency          money.Currency `json:"currency"`
}

func about(card Identity) cardEvent {
	return cardEvent{CardID: card.ID, CodeEnding: card.Ending(), Currency: card.Currency}
}

func (t Transfer) event(p *partner.Partner) events.Event {
	data := about(t.Card)
	data.Reference, data.MerchantReference, data.Amount = Reference(t.ID), t.Reference, t.Amount.Decimal()
	return events.New(p, kindPrefix+eventOfType[t.Type()], data)
}

func holdEvent(p *partner.Partner, name string, card Identity, hold ledger.Hold) events.Event {
	data := about(card)
	data.Reference, data.MerchantReference, data.Amount = Reference(hold.ID), hold.Reference, hold.Amount.Decimal()
	return events.New(p, kindPrefix+name, data)
}
