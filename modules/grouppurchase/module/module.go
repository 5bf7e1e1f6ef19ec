// Package module hands group purchases to the platform.
package module

import (
	"potluck/modules/grouppurchase"
	"potluck/modules/grouppurchase/api"
	"potluck/modules/grouppurchase/console"
	"potluck/modules/grouppurchase/pages"
	"potluck/platform/app"
	"potluck/platform/clock"
	"potluck/platform/payments"
	"potluck/platform/server"
)

// New builds the module.
func New(services *app.Services) app.Module {
	purchases := grouppurchase.New(services)
	return app.Module{
		Name:     grouppurchase.Name,
		Settings: grouppurchase.Settings,
		Checks:   grouppurchase.Checks,
		Surfaces: []server.Surface{api.Surface(services, purchases), pages.Surface(services, purchases)},
		OpenAPI:  api.OpenAPI,
		Sweeps:   []clock.Sweep{purchases.Sweep, purchases.Resume, purchases.RetryPushes},
		Jobs:     purchases.Schedule,
		Payments: map[string]payments.Listener{grouppurchase.SharePurpose: purchases.Listener()},
		Console:  console.New(services.DB, purchases),
		Demo:     app.Demo{Seed: demo{services, purchases}.seed, Example: example},
	}
}
