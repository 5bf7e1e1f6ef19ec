// Package sections describes the console's pages that belong to no module.
package sections

import (
	"potluck/platform/app"
	"potluck/web/kit"
)

type handler struct{ *app.App }

// All returns the sections that stand before the modules' in the menu, and those after.
func All(a *app.App) (before, after []kit.Module) {
	h := handler{a}
	return []kit.Module{h.homeSection()}, nil
}
