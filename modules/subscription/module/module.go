// Package module hands subscriptions to the platform.
package module

import (
	"potluck/modules/subscription"
	"potluck/modules/subscription/api"
	"potluck/modules/subscription/console"
	"potluck/platform/app"
	"potluck/platform/clock"
	"potluck/platform/server"
)

// New builds the module.
func New(services *app.Services) app.Module {
	service := subscription.New(services)
	return app.Module{
		Name:     subscription.Name,
		Checks:   subscription.Checks,
		Surfaces: []server.Surface{api.Surface(service, services.Gate)},
		OpenAPI:  api.OpenAPI,
		Sweeps:   []clock.Sweep{service.PostRevenue},
		Console:  console.New(services.DB, service),
		Demo:     app.Demo{Seed: demo{service}.seed, Example: example},
	}
}
