package partner

import (
	"context"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/secret"
)

// CacheLifetime is how long a node trusts what it has read of a partner or a key. It keeps the
// promise that a change holds on every node within a second.
const CacheLifetime = 500 * time.Millisecond

// Store reads and changes partners.
type Store struct {
	db          *sqlx.DB
	key         *secret.Key
	definitions []Definition

	mutex sync.RWMutex
	cache map[ID]cached
}

type cached struct {
	partner *Partner
	readAt  time.Time
}

type row struct {
	ID       ID
	Name     string
	Sandbox  bool
	Clock    *time.Time
	Settings database.JSON[map[string]string]
}

const columns = `id, name, sandbox, clock, settings`

// NewStore returns a store that knows the platform's own settings.
func NewStore(db *sqlx.DB, key *secret.Key) *Store {
	return &Store{db: db, key: key, definitions: []Definition{TimeZone.Definition}, cache: map[ID]cached{}}
}

// Get returns a partner as it stood at most CacheLifetime ago.
func (s *Store) Get(ctx context.Context, id ID) (*Partner, error) {
	s.mutex.RLock()
	entry := s.cache[id]
	s.mutex.RUnlock()
	if time.Since(entry.readAt) < CacheLifetime {
		return entry.partner, nil
	}
	return s.Reload(ctx, id)
}

// Reload returns a partner as it stands now.
func (s *Store) Reload(ctx context.Context, id ID) (*Partner, error) {
	readAt := time.Now()
	p, err := s.one(ctx, s.db, `SELECT `+columns+` FROM platform.partners WHERE id = $1`, id)
	if err != nil {
		return nil, database.OrMissing(err, fault.New(fault.NotFound, "There is no such partner."))
	}
	s.mutex.Lock()
	defer s.mutex.Unlock()
	// A slow read from before a change must not replace a quick one from after it.
	if readAt.After(s.cache[id].readAt) {
		s.cache[id] = cached{p, readAt}
	}
	return p, nil
}

// Named finds a partner by its name, in any letter case.
func (s *Store) Named(ctx context.Context, name string) (*Partner, error) {
	p, err := s.one(ctx, s.db, `SELECT `+columns+` FROM platform.partners WHERE lower(name) = lower($1)`, name)
	return p, database.OrMissing(err, fault.New(fault.NotFound, "There is no partner named %s.", fault.Quote(name)))
}

// List returns every partner, by name.
func (s *Store) List(ctx context.Context) ([]*Partner, error) {
	var partners []*Partner
	err := database.Each(ctx, s.db, func(stored row) error {
		p, err := s.decode(stored)
		partners = append(partners, p)
		return err
	}, `SELECT `+columns+` FROM platform.partners ORDER BY lower(name)`)
	return partners, err
}

// MoveClock sets a sandbox partner's clock, unless it already stands later, and returns the partner.
func (s *Store) MoveClock(ctx context.Context, id ID, to time.Time) (*Partner, error) {
	_, err := s.db.ExecContext(ctx, `UPDATE platform.partners SET clock = greatest(clock, $2) WHERE id = $1`, id, to)
	if err != nil {
		return nil, err
	}
	return s.Reload(ctx, id)
}

func (s *Store) one(ctx context.Context, q database.Querier, query string, args ...any) (*Partner, error) {
	var stored row
	if err := q.GetContext(ctx, &stored, query, args...); err != nil {
		return nil, err
	}
	return s.decode(stored)
}

func (s *Store) decode(stored row) (*Partner, error) {
	settings, err := s.decodeSettings(stored.Settings.V)
	return &Partner{ID: stored.ID, Name: stored.Name, Sandbox: stored.Sandbox, Clock: stored.Clock, settings: settings}, err
}
