package grouppurchase

import (
	"context"

	"github.com/google/uuid"
	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/events"
)

// eventData is the data of every event of the module.
type eventData struct {
	ID         uuid.UUID `json:"id"`
	PurchaseID string    `json:"purchase_id"`
	Status     Status    `json:"status"`
	InviteeID  int64     `json:"invitee_id,omitempty"`
	Amount     string    `json:"amount,omitempty"`
	Currency   string    `json:"currency,omitempty"`
}

func (u *update) eventData(member *Member) eventData {
	data := eventData{ID: u.ID, PurchaseID: u.Reference, Status: u.Status}
	if member != nil {
		data.InviteeID = member.ID
	}
	return data
}

// publish tells of something that happened to the purchase or, if one is given, to a member.
func (u *update) publish(what string, member *Member) {
	u.events = append(u.events, events.New(u.partner, Name+"."+what, u.eventData(member)))
}

func (u *update) publishAmount(what string, member *Member, amountMinor int64) {
	data := u.eventData(member)
	data.Amount, data.Currency = u.Currency.Minor(amountMinor).Decimal(), string(u.Currency)
	u.events = append(u.events, events.New(u.partner, Name+"."+what, data))
}

// noteChange records a step of the life cycle for searches, for the event stream and for the merchant's hook.
func (u *update) noteChange(to Status, what string) {
	u.changes = append(u.changes, to)
	u.publish(what, nil)
	u.push()
}

func (u *update) writeEvents(ctx context.Context) error {
	return events.Publish(ctx, u.tx, u.events...)
}

func (u *update) writeChanges(ctx context.Context) error {
	if len(u.changes) == 0 {
		return nil
	}
	_, err := u.tx.ExecContext(ctx, `
		INSERT INTO grouppurchase.changes (partner_id, purchase_id, changed_to, changed_at)
		SELECT $1, $2, unnest($3::text[]), $4`, u.PartnerID, u.ID, statusArray(u.changes), u.Now)
	return err
}

func statusArray(statuses []Status) pq.StringArray {
	return database.Texts(statuses, func(status Status) Status { return status })
}
