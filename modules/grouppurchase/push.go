package grouppurchase

import (
	"context"
	"encoding/json"

	"github.com/google/uuid"
)

const pushSealPurpose = "grouppurchase push"

// watched is what the merchant hears of when it changes, besides each step of the life cycle.
type watched struct {
	deadlineMicros int64
	people         int
	unavailable    bool
}

func (p Purchase) watched() watched {
	return watched{p.Deadline.UnixMicro(), p.People, p.Inventory == InventoryUnavailable}
}

// pushEvent is one item of a push. EventID lets the merchant tell one that comes twice.
type pushEvent struct {
	Descriptor
	GPStatus  Status    `json:"gp_status"`
	EventID   uuid.UUID `json:"event_id"`
	ChangedAt string    `json:"changed_at"`
}

// push has the merchant told of the purchase as it stands at this point of the update.
func (u *update) push() {
	u.pushes, u.lastPushed = append(u.pushes, u.Purchase), u.watched()
}

func (u *update) writePushes(ctx context.Context) error {
	if u.watched() != u.lastPushed {
		u.push()
	}
	if len(u.pushes) == 0 || !pushHook.isSet(u.partner) {
		return nil
	}
	for _, purchase := range u.pushes {
		if err := u.writePush(ctx, purchase); err != nil {
			return err
		}
	}
	return u.platform.Jobs.Enqueue(ctx, u.tx, pushJob{u.PartnerID})
}

func (u *update) writePush(ctx context.Context, purchase Purchase) error {
	event := pushEvent{u.service.Describe(u.partner, purchase), purchase.Status, uuid.Must(uuid.NewV7()), Timestamp(u.Now)}
	event.Status = pushSpelling[purchase.Status]
	encoded, err := json.Marshal(event)
	if err != nil {
		return err
	}
	_, err = u.tx.ExecContext(ctx, `INSERT INTO grouppurchase.pushes (partner_id, event) VALUES ($1, $2)`,
		u.PartnerID, u.platform.Key.Seal(pushSealPurpose, encoded))
	return err
}
