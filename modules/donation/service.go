package donation

import (
	"github.com/google/uuid"
	lru "github.com/hashicorp/golang-lru/v2"

	"potluck/platform/app"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
)

// Name is the module's name, and the scope of its keys.
const Name = "donation"

const rememberedPages = 1000

// The answers for an id that is not the partner's.
var (
	ErrNoPage       = fault.Coded(fault.NotFound, "no_fundraising_page", "There is no such fundraising page.")
	ErrNoDonation   = fault.Coded(fault.NotFound, "no_donation", "There is no such donation.")
	ErrNoPerson     = fault.Coded(fault.NotFound, "no_person", "There is no such person.")
	ErrNoGroup      = fault.Coded(fault.NotFound, "no_tag_or_list", "There is no such tag or list.")
	ErrNoMembership = fault.Coded(fault.NotFound, "no_tagging_or_item", "There is no such tagging or item.")
)

// Service has every action and report of the module.
type Service struct {
	platform *app.Services
	gifts    *idempotency.Shared[Gift, Donation]
	pages    *lru.Cache[uuid.UUID, recentPage]
}

// New returns the service.
func New(services *app.Services) *Service {
	pages, _ := lru.New[uuid.UUID, recentPage](rememberedPages) // Only a size below 1 fails.
	s := &Service{platform: services, pages: pages}
	s.gifts = idempotency.Share(services.Idempotency, s.recordAll)
	return s
}
