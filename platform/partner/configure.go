package partner

import (
	"context"
	"encoding/base64"
	"slices"
	"strings"

	"potluck/platform/database"
	"potluck/platform/fault"
)

// Declare makes settings known. It is for start-up, before the store is shared.
func (s *Store) Declare(definitions ...Definition) {
	s.definitions = append(s.definitions, definitions...)
}

// Definitions returns every known setting.
func (s *Store) Definitions() []Definition { return slices.Clone(s.definitions) }

// Configure changes settings, all or none. An empty value returns a setting to its default.
func (s *Store) Configure(ctx context.Context, id ID, changes map[string]string) (*Partner, error) {
	encoded, err := s.encodeSettings(changes)
	if err != nil {
		return nil, err
	}
	_, err = s.db.ExecContext(ctx, `
		UPDATE platform.partners SET settings = jsonb_strip_nulls(settings || $2) WHERE id = $1`, id, encoded)
	if err != nil {
		return nil, err
	}
	return s.Reload(ctx, id)
}

// encodeSettings checks each value and gives its stored form, which is null for one to remove.
func (s *Store) encodeSettings(settings map[string]string) (encoded database.JSON[map[string]*string], err error) {
	encoded.V = map[string]*string{}
	for key, text := range settings {
		definition, err := s.definition(key)
		if err != nil {
			return encoded, err
		}
		if encoded.V[key], err = s.encodeSetting(definition, strings.TrimSpace(text)); err != nil {
			return encoded, err
		}
	}
	return encoded, nil
}

func (s *Store) encodeSetting(definition Definition, text string) (*string, error) {
	if text == "" && definition.Generate != nil {
		text = definition.Generate()
	}
	if text == "" {
		return nil, nil
	}
	if err := definition.check(text); err != nil {
		return nil, err
	}
	if definition.Secret {
		text = base64.StdEncoding.EncodeToString(s.key.Seal(definition.Key, []byte(text)))
	}
	return &text, nil
}

func (s *Store) decodeSettings(stored map[string]string) (map[string]string, error) {
	for _, definition := range s.definitions {
		text, ok := stored[definition.Key]
		if !ok || !definition.Secret {
			continue
		}
		sealed, err := base64.StdEncoding.DecodeString(text)
		if err != nil {
			return nil, err
		}
		plain, err := s.key.Open(definition.Key, sealed)
		if err != nil {
			return nil, err
		}
		stored[definition.Key] = string(plain)
	}
	return stored, nil
}

func (s *Store) definition(key string) (Definition, error) {
	var known []string
	for _, definition := range s.definitions {
		if definition.Key == key {
			return definition, nil
		}
		known = append(known, definition.Key)
	}
	return Definition{}, fault.Field(key, "there is no such setting; there are %s", strings.Join(known, ", "))
}
