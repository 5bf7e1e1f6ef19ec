// Package partner keeps the tenants of a server, each with its settings and its clock.
package partner

import "time"

// ID identifies a partner. It leads the key of every tenant table.
type ID int64

// Partner is a tenant as it stood when it was read. It is shared between requests: do not change it.
type Partner struct {
	ID   ID
	Name string
	// Sandbox partners pay through the sandbox provider only, and may set their clock.
	Sandbox bool
	// Clock is where a sandbox partner's clock stands, or nil while it follows the real time.
	Clock *time.Time

	settings map[string]string
}

// Now is the partner's business time, at the database's precision. Every rule, date and
// deadline reads it instead of time.Now.
func (p *Partner) Now() time.Time {
	if p.Clock != nil {
		return p.Clock.UTC()
	}
	return time.Now().UTC().Truncate(time.Microsecond)
}

// At returns the partner as if its clock stood at the given time, for writing sample data with a past.
func (p *Partner) At(now time.Time) *Partner {
	then := *p
	then.Clock = new(now.Truncate(time.Microsecond))
	return &then
}
