package console

import (
	"cmp"
	"slices"
	"strings"

	"potluck/platform/admin"
	"potluck/web/kit"
)

// Route is a page, an action or a download, with who may have it.
type Route struct {
	// Pattern is the whole path: "/console/p/:partner/giftcard/cards/:id".
	Pattern string
	Role    admin.Role
	NoStaff bool

	// Exactly one of these is set.
	Page     *kit.Page
	Action   *kit.Action
	Download *kit.Download

	section  *section
	segments []string
}

// Allows reports whether the access is enough, within a partner that it sees.
func (r Route) Allows(access admin.Access) bool {
	return access.Role.Includes(r.Role) && (!r.NoStaff || !access.Staff())
}

func (r *Route) matches(given []string) bool {
	return slices.EqualFunc(r.segments, given, func(wanted, given string) bool { return wanted == given || strings.HasPrefix(wanted, ":") })
}

// Find returns the route that answers an escaped path. A fixed segment wins over a parameter.
func Find(routes []Route, path string) (found Route, ok bool) {
	given := strings.Split(path, "/")
	for i := range routes {
		if route := &routes[i]; route.matches(given) && (!ok || strings.Count(route.Pattern, ":") < strings.Count(found.Pattern, ":")) {
			found, ok = *route, true
		}
	}
	return found, ok
}

// under returns the whole path for one that is written from a partner's root, which is "." itself.
func under(base, path string) string {
	if strings.HasPrefix(path, "/") {
		return path
	}
	if rest, isRoot := strings.CutPrefix(path, "."); isRoot {
		return base + rest
	}
	return base + "/" + path
}

func (c *console) add(s *section) {
	c.sections = append(c.sections, s)
	add := func(path string, route Route) {
		route.Pattern, route.section = under(partnerRoot, path), s
		route.segments = strings.Split(route.Pattern, "/")
		c.routes = append(c.routes, route)
	}
	for _, page := range s.Pages {
		add(page.Path, Route{Role: cmp.Or(page.Role, kit.Viewer), NoStaff: page.NoStaff, Page: &page})
	}
	for _, action := range s.Actions {
		add(action.Path, Route{Role: cmp.Or(action.Role, kit.Operator), NoStaff: action.NoStaff, Action: &action})
	}
	for _, download := range s.Downloads {
		add(download.Path, Route{Role: cmp.Or(download.Role, kit.Viewer), Download: &download})
	}
}
