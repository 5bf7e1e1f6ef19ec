// Package module hands the donation module to the platform.
package module

import (
	"potluck/modules/donation"
	"potluck/modules/donation/api"
	"potluck/modules/donation/console"
	"potluck/modules/donation/pages"
	"potluck/platform/app"
	"potluck/platform/clock"
	"potluck/platform/payments"
	"potluck/platform/server"
)

// New builds the module.
func New(services *app.Services) app.Module {
	donations := donation.New(services)
	return app.Module{
		Name:     donation.Name,
		Settings: donation.Settings,
		Checks:   donation.Checks,
		Surfaces: []server.Surface{api.Surface(services, donations), pages.Surface(services, donations)},
		OpenAPI:  api.OpenAPI,
		Sweeps:   []clock.Sweep{donations.ForgetPledges},
		Payments: map[string]payments.Listener{donation.PaymentPurpose: donations.Listener()},
		Console:  console.New(services.DB, donations),
		Demo:     app.Demo{Seed: demo{donations}.seed, Example: example},
	}
}
