package grouppurchase

import (
	"time"

	"potluck/platform/app"
	"potluck/platform/jobs"
	"potluck/platform/throttle"
)

const (
	// Name is the module's name.
	Name = "grouppurchase"
	// PagesPath is where the hosted pages are served.
	PagesPath = "/group"

	signInMailsPerHour = 5
	picturesAtOnce     = 2
)

// Service runs group purchases.
type Service struct {
	platform    *app.Services
	signInMails *throttle.Throttle
	// scaling bounds the memory that decoded pictures take.
	scaling chan struct{}
}

// New returns the service.
func New(services *app.Services) *Service {
	return &Service{
		platform:    services,
		signInMails: throttle.New("sign-in links for this address", signInMailsPerHour, time.Hour),
		scaling:     make(chan struct{}, picturesAtOnce),
	}
}

// Schedule tells the queue how to push to merchants and how to pay them out.
func (s *Service) Schedule(queue *jobs.Queue) {
	queue.Lane(pushLane, pushWorkers)
	queue.Lane(payoutLane, payoutWorkers)
	jobs.Handle(queue, s.workPush)
	jobs.Handle(queue, s.workPayout)
}

// MemberURL is the private page behind a member's token, or behind a purchase's OrganizerToken.
func (s *Service) MemberURL(token string) string { return s.pageURL("/member/" + token) }

// PublicURL is the link that lets anyone join a purchase.
func (s *Service) PublicURL(purchase Purchase) string {
	return s.pageURL("/join/" + purchase.PublicToken)
}

func (s *Service) pageURL(path string) string { return s.platform.Config.PublicURL + PagesPath + path }
