package subscription

import "potluck/platform/app"

// Name is the module's name and the scope of its keys.
const Name = "subscription"

// Service has every action and report of the module.
type Service struct{ services *app.Services }

// New returns the service. It reads and starts nothing.
func New(services *app.Services) *Service { return &Service{services} }
