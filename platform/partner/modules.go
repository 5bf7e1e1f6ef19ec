package partner

import (
	"slices"
	"strings"

	"potluck/platform/input"
)

// DisabledModulesKey is the setting that switches modules off for one partner.
const DisabledModulesKey = "disabled_modules"

// DisabledModules returns that setting, given the modules that there are.
func DisabledModules(names []string) Definition {
	definition := Definition{Key: DisabledModulesKey, Help: "The modules whose API and console pages are closed to the partner."}
	return Define(definition, func(key, text string) (items []string, err error) {
		items, err = List(key, text)
		for i := 0; i < len(items) && err == nil; i++ {
			_, err = input.ParseChoice(key, items[i], names...)
		}
		return items, err
	}).Definition
}

// Uses reports whether a module is switched on for the partner.
func (p *Partner) Uses(module string) bool {
	disabled := p.settings[DisabledModulesKey]
	return disabled == "" || !slices.ContainsFunc(strings.Split(disabled, ","), func(name string) bool {
		return strings.EqualFold(strings.TrimSpace(name), module)
	})
}
