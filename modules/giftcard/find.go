package giftcard

import (
	"context"

	"github.com/lib/pq"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// lookup is a request for a card, and its outcome.
type lookup struct {
	hash []byte
	row  *cardRow
	err  error
}

// Find reads the card with a code, however it was typed. Callers who ask at the same time share a
// query, which begins after each has asked, so none gets an old balance.
func (s *Service) Find(ctx context.Context, p *partner.Partner, code string) (Card, error) {
	wanted := &lookup{hash: s.hashCode(code), err: ErrNoCard}
	if err := s.lookups.Do(ctx, p.ID, wanted, 1); err != nil {
		return Card{}, err
	}
	if wanted.row == nil {
		return Card{}, wanted.err
	}
	return s.decode(*wanted.row)
}

func (s *Service) findAll(ctx context.Context, owner partner.ID, batch []*lookup) {
	hashes := make(pq.ByteaArray, len(batch))
	for i, wanted := range batch {
		hashes[i] = wanted.hash
	}
	type placedRow struct {
		Place int
		cardRow
	}
	err := database.Each(ctx, s.DB, func(found placedRow) error {
		batch[found.Place-1].row = &found.cardRow
		return nil
	}, `
		SELECT place, card.* FROM unnest((SELECT $2::bytea[])) WITH ORDINALITY AS wanted (hash, place),
		LATERAL (`+selectCards+` AND c.code_hash = wanted.hash LIMIT 1) card`, owner, hashes)
	for i := 0; err != nil && i < len(batch); i++ {
		batch[i].err = err
	}
}

// Look is Find for the card's holder, who must know the PIN.
func (s *Service) Look(ctx context.Context, p *partner.Partner, code, pin string) (Card, error) {
	card, err := s.Find(ctx, p, code)
	if err == nil {
		err = s.checkPIN(card.Identity, pin)
	}
	if err != nil {
		return Card{}, err
	}
	return card, nil
}

type codeKey struct {
	partner partner.ID
	code    string
}

// Identify is Find for a caller that is about to move money. A card in recent use costs no query.
func (s *Service) Identify(ctx context.Context, p *partner.Partner, code string) (Identity, error) {
	key := codeKey{p.ID, Normalize(code)}
	if known, ok := s.known.Get(key); ok {
		return known, nil
	}
	if key.code == RedemptionsCode {
		return Identity{}, ErrNotACard
	}
	card, err := s.Find(ctx, p, code)
	if err == nil {
		s.known.Add(key, card.Identity)
	}
	return card.Identity, err
}
