// Package sections describes the console's pages that belong to no module.
package sections

import (
	"cmp"
	"errors"
	"strconv"
	"strings"
	"time"

	"potluck/platform/app"
	"potluck/platform/partner"
	"potluck/platform/throttle"
	"potluck/web/kit"
)

const (
	wrongPasswords      = 10
	wrongPasswordPeriod = 15 * time.Minute
)

type handler struct {
	*app.App
	wrongPasswords *throttle.Throttle
}

// All returns the sections that stand before the modules' in the menu, and those after.
func All(a *app.App) (before, after []kit.Module) {
	h := handler{a, throttle.New("wrong passwords", wrongPasswords, wrongPasswordPeriod)}
	return []kit.Module{h.homeSection()}, []kit.Module{
		h.paymentsSection(), h.ledgerSection(), h.developersSection(), h.settingsSection(), h.serverSection(), h.accountSection(),
	}
}

// modules returns those that the request's partner uses.
func (h handler) modules(r *kit.Request) (used []app.Module) {
	for _, module := range h.Modules {
		if r.Partner.Uses(module.Name) {
			used = append(used, module)
		}
	}
	return used
}

// title is what people call the module with the given name.
func (h handler) title(name string) string {
	for _, module := range h.Modules {
		if module.Name == name {
			return module.Title()
		}
	}
	return kit.Words(name)
}

// kindName writes "giftcard.top_up" as "Gift cards · Top up".
func (h handler) kindName(kind string) string {
	module, rest, _ := strings.Cut(kind, ".")
	return h.title(module) + " · " + kit.Words(rest)
}

// ownerOf is the partner whose log a page shows, or 0 for the server's.
func ownerOf(r *kit.Request) partner.ID {
	return cmp.Or(r.Partner, &partner.Partner{}).ID
}

// number gives 0, which names nothing, for text that is no number.
func number(text string) int64 {
	parsed, err := strconv.ParseInt(text, 10, 64)
	if err != nil {
		return 0
	}
	return parsed
}

// emitEach emits a page that has been read already.
func emitEach[T any](items []T, err error, emit func(T) error) error {
	for _, item := range items {
		err = errors.Join(err, emit(item))
	}
	return err
}
