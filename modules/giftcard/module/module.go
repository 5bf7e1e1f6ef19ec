// Package module hands gift cards to the platform.
package module

import (
	"potluck/modules/giftcard"
	"potluck/modules/giftcard/api"
	"potluck/modules/giftcard/console"
	"potluck/modules/giftcard/pages"
	"potluck/platform/app"
	"potluck/platform/clock"
	"potluck/platform/server"
)

// New builds the module.
func New(services *app.Services) app.Module {
	cards := giftcard.New(services)
	return app.Module{
		Name:     giftcard.Name,
		Settings: giftcard.Settings,
		Checks:   giftcard.Checks,
		Surfaces: []server.Surface{api.Surface(cards, giftcard.Name), pages.Surface(cards)},
		OpenAPI:  api.OpenAPI,
		Sweeps:   []clock.Sweep{cards.Expire},
		Wallet:   cards.Wallet(),
		Issuer:   cards,
		Console:  console.New(cards),
		Demo:     app.Demo{Seed: demo{cards}.seed, Example: example},
	}
}
