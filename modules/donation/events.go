package donation

import (
	"github.com/google/uuid"

	"potluck/modules/donation/document"
	"potluck/platform/events"
	"potluck/platform/money"
)

// eventData names the records that an event concerns. It says nothing else of a person.
type eventData struct {
	DonationID     uuid.UUID      `json:"donation_id,omitzero"`
	PageID         uuid.UUID      `json:"fundraising_page_id,omitzero"`
	PersonID       uuid.UUID      `json:"person_id,omitzero"`
	MergedPersonID uuid.UUID      `json:"merged_person_id,omitzero"`
	TagID          uuid.UUID      `json:"tag_id,omitzero"`
	ListID         uuid.UUID      `json:"list_id,omitzero"`
	Amount         string         `json:"amount,omitzero"`
	CreditedAmount string         `json:"credited_amount,omitzero"`
	Currency       money.Currency `json:"currency,omitzero"`
	Voided         *bool          `json:"voided,omitzero"`
	Verified       *bool          `json:"verified,omitzero"`
	// Identifiers select the message that a trigger asks for.
	Identifiers []string `json:"identifiers,omitempty"`
}

func (u *unit) announce(what string, data eventData) {
	u.events = append(u.events, events.New(u.partner, Name+"."+what, data))
}

func (d Donation) eventData() eventData {
	return eventData{
		DonationID: d.ID, PageID: d.PageID, PersonID: d.PersonID, Voided: &d.Voided, Verified: &d.Verified,
		Amount: d.Amount.Decimal(), CreditedAmount: d.Credited().Decimal(), Currency: d.Amount.Currency,
	}
}

func groupEvent(kind GroupKind, groupID, personID uuid.UUID) eventData {
	if kind == Tag {
		return eventData{TagID: groupID, PersonID: personID}
	}
	return eventData{ListID: groupID, PersonID: personID}
}

func createdOrChanged(before document.Node) string {
	if before.Given() {
		return "_changed"
	}
	return "_created"
}
