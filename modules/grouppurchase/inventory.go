package grouppurchase

import (
	"context"
	"errors"
	"net/url"
	"strings"
	"time"

	"potluck/platform/partner"
)

// availabilityTimeout is short because a person is waiting, and no answer does not block.
const availabilityTimeout = 3 * time.Second

// Inventory says whether the merchant can still supply a purchase.
type Inventory string

// The states of inventory. Only InventoryUnavailable blocks anything.
const (
	InventoryAvailable   Inventory = "available"
	InventoryUnavailable Inventory = "unavailable"
	InventoryUnknown     Inventory = "unknown"
)

var inventoryAnswers = map[string]Inventory{
	"available": InventoryAvailable, "1": InventoryAvailable, "unavailable": InventoryUnavailable, "2": InventoryUnavailable,
}

// SetUnavailable blocks a purchase until an Edit gives it substitute inventory.
func (s *Service) SetUnavailable(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, _ context.Context) error {
		u.AwaitsSubstitute = true
		u.setInventory(InventoryUnavailable)
		return u.move(ActionSetUnavailable)
	})
}

func (u *update) editInventory(edit Edit) {
	substituted := edit.InventoryID != "" && edit.InventoryID != u.InventoryID
	if substituted {
		u.InventoryID = edit.InventoryID
	}
	if substituted || edit.Restocked {
		u.AwaitsSubstitute = false
		u.setInventory(InventoryAvailable)
	}
}

func (u *update) setInventory(inventory Inventory) {
	wasGone, gone := u.Inventory == InventoryUnavailable, inventory == InventoryUnavailable
	u.Inventory = inventory
	switch {
	case gone && !wasGone:
		u.publish("inventory_unavailable", nil)
		u.tell(u.Organizer(), "unavailable")
		u.tellAgent("substitute")
	case wasGone && !gone:
		u.publish("inventory_restored", nil)
		u.tell(u.Organizer(), "restored")
	}
}

func (g *Group) checkInventory() error {
	if g.Inventory == InventoryUnavailable {
		return ErrUnavailable
	}
	return nil
}

// askAvailability records the hook's answer in a transaction of its own, so that it stays
// recorded when it makes the action that follows fail.
func (s *Service) askAvailability(ctx context.Context, p *partner.Partner, id string) error {
	if !availabilityHook.isSet(p) {
		return nil
	}
	purchase, err := s.Get(ctx, p, id)
	if errors.Is(err, ErrNotFound) {
		return nil // The action says so itself, unless it is a retry with an answer on record.
	}
	if err != nil || !purchase.takesHookWord() {
		return err
	}
	inventory := s.availability(ctx, p, purchase)
	if inventory == purchase.Inventory {
		return nil
	}
	return s.maintain(ctx, p, purchase.ID, func(u *update, _ context.Context) error {
		if u.takesHookWord() && u.InventoryID == purchase.InventoryID {
			u.setInventory(inventory)
		}
		return nil
	})
}

func (p Purchase) takesHookWord() bool {
	return !p.AwaitsSubstitute && (p.Status == NotClaimed || p.Status.Allows(ActionPay))
}

func (s *Service) availability(ctx context.Context, p *partner.Partner, purchase Purchase) Inventory {
	query := url.Values{"purchase_id": {purchase.Reference}, "inventory_id": {purchase.InventoryID}}
	answer, err := s.ask(ctx, p, availabilityHook, query, availabilityTimeout)
	if err != nil {
		return InventoryUnknown
	}
	for _, name := range []string{"inventory_state", "result"} {
		if inventory, known := inventoryAnswers[strings.ToLower(answer.Get(name).Text(LongestName))]; known {
			return inventory
		}
	}
	return InventoryUnknown
}
