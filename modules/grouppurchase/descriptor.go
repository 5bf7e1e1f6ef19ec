package grouppurchase

import (
	"cmp"

	"github.com/google/uuid"

	"potluck/platform/money"
	"potluck/platform/partner"
)

// Descriptor is a purchase as the protocol writes it, in the API's answers and in pushes.
type Descriptor struct {
	ID                  uuid.UUID      `json:"id"`
	PurchaseID          string         `json:"purchase_id"`
	Status              string         `json:"status"`
	Name                string         `json:"name"`
	PurchaseName        string         `json:"purchase_name"`
	Description         string         `json:"purchase_description"`
	LinkURL             *string        `json:"purchase_link_url"`
	TriggerURL          *string        `json:"trigger_url"`
	ImageURL            *string        `json:"purchase_image_url"`
	PictureURL          *string        `json:"picture_url"`
	PictureError        *string        `json:"picture_error"`
	Cost                string         `json:"purchase_cost"`
	CostPerPerson       *string        `json:"cost_per_person"`
	Currency            money.Currency `json:"purchase_currency"`
	SplittingType       Splitting      `json:"splitting_type"`
	SplittingMethodType string         `json:"splitting_method_type"`
	MinPeople           int            `json:"min_people"`
	MaxPeople           int            `json:"max_people"`
	People              int            `json:"num_people"`
	Tipped              bool           `json:"tipped"`
	Deadline            string         `json:"commit_deadline"`
	Expired             bool           `json:"expired"`
	InventoryID         *string        `json:"inventory_id"`
	InventoryState      Inventory      `json:"inventory_state"`
	MerchantID          string         `json:"merchant_id"`
	MerchantName        string         `json:"merchant_name"`
	AgentEmail          *string        `json:"merchant_org_email"`
	OrganizerURL        string         `json:"organizer_url"`
	PublicURL           string         `json:"public_url"`
	CreatedAt           string         `json:"created_at"`
}

// Describe writes a purchase for its merchant.
func (s *Service) Describe(p *partner.Partner, purchase Purchase) Descriptor {
	descriptor := Descriptor{
		ID: purchase.ID, PurchaseID: purchase.Reference, Status: string(purchase.Status),
		Name: purchase.Name, PurchaseName: purchase.Name, Description: purchase.Description,
		LinkURL: orNull(purchase.LinkURL), TriggerURL: orNull(purchase.LinkURL), ImageURL: orNull(purchase.ImageURL),
		PictureURL: orNull(s.PictureURL(p, purchase)), PictureError: orNull(purchase.ImageError),
		Cost: purchase.Cost().Decimal(), Currency: purchase.Currency,
		SplittingType: purchase.Splitting, SplittingMethodType: splittingClasses[purchase.Splitting],
		MinPeople: purchase.MinPeople, MaxPeople: purchase.MaxPeople, People: purchase.People, Tipped: purchase.Tipped,
		Deadline: Timestamp(purchase.Deadline), Expired: purchase.Expired || purchase.Frozen(p.Now()),
		InventoryID: orNull(purchase.InventoryID), InventoryState: purchase.Inventory,
		MerchantID: p.Name, MerchantName: MerchantName(p), AgentEmail: orNull(agentOf(p, purchase)),
		OrganizerURL: s.MemberURL(purchase.OrganizerToken), PublicURL: s.PublicURL(purchase), CreatedAt: Timestamp(purchase.CreatedAt),
	}
	if purchase.Splitting == FixedPerPerson {
		descriptor.CostPerPerson = new(purchase.Price().Decimal())
	}
	return descriptor
}

func agentOf(p *partner.Partner, purchase Purchase) string {
	return cmp.Or(purchase.AgentEmail, defaultAgent.Of(p))
}

func orNull(text string) *string {
	if text == "" {
		return nil
	}
	return &text
}
