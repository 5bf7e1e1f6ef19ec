package grouppurchase

import (
	"context"
	"time"

	"github.com/google/uuid"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// ErrNotFound is the answer for an id that matches none of the merchant's purchases.
var ErrNotFound = fault.Coded(fault.NotFound, "no_purchase", "There is no such purchase.")

// Details tell what is being bought.
type Details struct {
	Name        string
	Description string
	// LinkURL is the merchant's page about the purchase.
	LinkURL string
	// AgentEmail is who hears when the merchant must act.
	AgentEmail  string
	ImageURL    string
	InventoryID string
}

// Purchase is something that a group pays for.
type Purchase struct {
	PartnerID partner.ID
	ID        uuid.UUID
	// Reference is the merchant's own id for the purchase.
	Reference string
	Status    Status
	Details
	// ImageError says why no picture came of ImageURL.
	ImageError string
	Terms
	// CostMinor is what the merchant gets. It is final once the organizer commits.
	CostMinor int64
	// People counts the spots that have a hold.
	People int
	// Tipped says that the holds are enough to commit.
	Tipped   bool
	Deadline time.Time
	// LatestDeadline is the merchant's own deadline, if it set one.
	LatestDeadline *time.Time
	// Expired says that the passing of the deadline has been carried out. Frozen does not wait for that.
	Expired   bool
	Inventory Inventory
	// AwaitsSubstitute says that the merchant itself declared the inventory unavailable.
	AwaitsSubstitute bool
	OrganizerToken   string
	PublicToken      string
	// GiveUpAt is when a failed collection is refunded.
	GiveUpAt  *time.Time
	DueAt     *time.Time
	CreatedAt time.Time
}

// Cost is CostMinor with its currency.
func (p Purchase) Cost() money.Amount { return p.Currency.Minor(p.CostMinor) }

// Frozen reports whether the deadline has passed with the purchase uncommitted.
func (p Purchase) Frozen(now time.Time) bool {
	return p.Status.Uncommitted() && (p.Expired || !now.Before(p.Deadline))
}

// HasPicture reports whether a scaled picture is stored.
func (p Purchase) HasPicture() bool { return p.ImageURL != "" && p.ImageError == "" }

const purchaseColumns = `p.partner_id, p.id, p.reference, p.status, p.name, p.description, p.link_url, p.agent_email,
	p.image_url, p.image_error, p.splitting, p.currency, p.price_minor, p.cost_minor, p.min_people, p.max_people, p.people,
	p.tipped, p.deadline, p.latest_deadline, p.expired, p.inventory_id, p.inventory, p.awaits_substitute,
	p.organizer_token, p.public_token, p.give_up_at, p.due_at, p.created_at`

// Get finds a purchase by Potluck's id or, failing that, by the merchant's.
func (s *Service) Get(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	return findPurchase(ctx, s.platform.DB, p, id, "")
}

func findPurchase(ctx context.Context, q database.Querier, p *partner.Partner, id, locking string) (purchase Purchase, err error) {
	err = q.GetContext(ctx, &purchase, `
		SELECT `+purchaseColumns+` FROM grouppurchase.purchases p
		WHERE p.partner_id = $1 AND (p.id = $2 OR p.reference = $3)
		ORDER BY p.id = $2 DESC LIMIT 1 `+locking, p.ID, asUUID(id), id)
	return purchase, database.OrMissing(err, ErrNotFound.Saying("There is no purchase %s.", fault.Quote(id)))
}

// asUUID returns the nil UUID, which no purchase has, for text that is not one.
func asUUID(text string) uuid.UUID {
	id, err := uuid.Parse(text)
	if err != nil {
		return uuid.Nil
	}
	return id
}

func (u *update) savePurchase(ctx context.Context) error {
	_, err := u.tx.NamedExecContext(ctx, `
		UPDATE grouppurchase.purchases
		SET status = :status, name = :name, description = :description, link_url = :link_url, agent_email = :agent_email,
		    image_url = :image_url, image_error = :image_error, splitting = :splitting, price_minor = :price_minor,
		    cost_minor = :cost_minor, min_people = :min_people, people = :people, tipped = :tipped, deadline = :deadline,
		    latest_deadline = :latest_deadline, expired = :expired, inventory_id = :inventory_id, inventory = :inventory,
		    awaits_substitute = :awaits_substitute, give_up_at = :give_up_at, due_at = :due_at
		WHERE partner_id = :partner_id AND id = :id`, u.Purchase)
	return err
}
