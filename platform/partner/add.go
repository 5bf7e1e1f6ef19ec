package partner

import (
	"context"
	"maps"
	"regexp"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
)

// A name is the user in Basic credentials, where a colon cannot stand, and a part of URLs.
var validName = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._@-]{0,63}$`)

// Draft describes a partner to add.
type Draft struct {
	Name     string
	Sandbox  bool
	Clock    *time.Time
	Settings map[string]string
}

// Add creates a partner inside the caller's transaction, so that its first key can commit with it.
func (s *Store) Add(ctx context.Context, tx *sqlx.Tx, draft Draft) (*Partner, error) {
	if !validName.MatchString(draft.Name) {
		return nil, fault.Field("name", "%s must be 1 to 64 letters, digits or . _ @ -, starting with a letter or digit",
			fault.Quote(draft.Name))
	}
	if draft.Clock != nil && !draft.Sandbox {
		return nil, fault.Field("clock", "only a sandbox partner has its own clock")
	}
	settings := map[string]string{}
	for _, definition := range s.definitions {
		if definition.Generate != nil {
			settings[definition.Key] = ""
		}
	}
	maps.Copy(settings, draft.Settings)
	encoded, err := s.encodeSettings(settings)
	if err != nil {
		return nil, err
	}
	p, err := s.one(ctx, tx, `
		INSERT INTO platform.partners (name, sandbox, clock, settings)
		VALUES ($1, $2, $3, jsonb_strip_nulls($4))
		RETURNING `+columns,
		draft.Name, draft.Sandbox, draft.Clock, encoded)
	if database.Violates(err, "partners_name") {
		return nil, fault.New(fault.Conflict, "There is already a partner named %s.", fault.Quote(draft.Name))
	}
	return p, err
}
