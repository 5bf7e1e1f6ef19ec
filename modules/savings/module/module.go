// Package module hands savings goals to the platform.
package module

import (
	"potluck/modules/savings"
	"potluck/modules/savings/api"
	"potluck/modules/savings/console"
	"potluck/modules/savings/pages"
	"potluck/platform/app"
	"potluck/platform/clock"
	"potluck/platform/payments"
	"potluck/platform/server"
)

const name = "savings"

// New builds the module.
func New(services *app.Services) app.Module {
	goals := savings.New(services)
	return app.Module{
		Name:     name,
		Checks:   savings.Checks,
		Surfaces: []server.Surface{api.Surface(goals, name), pages.Surface(goals)},
		OpenAPI:  api.OpenAPI,
		Sweeps:   []clock.Sweep{goals.Sweep},
		Payments: map[string]payments.Listener{savings.Purpose: savings.Listener{Service: goals}},
		Console:  console.New(goals),
		Demo:     app.Demo{Seed: demo{goals}.seed, Example: example},
	}
}
