package giftcard

import (
	"context"
	"errors"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/storedvalue"
	"potluck/platform/throttle"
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
	hashes := database.Bytes(batch, func(wanted *lookup) []byte { return wanted.hash })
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

// Look is Find for the public, who must know the PIN and get few guesses. A wrong code and a wrong
// PIN are both ErrNoMatch, so that a code is not confirmed to somebody without its PIN.
func (s *Service) Look(ctx context.Context, p *partner.Partner, claim storedvalue.Claim) (Card, error) {
	giveBack, err := s.guesses.Borrow(throttle.Caller(claim.From))
	if err != nil {
		return Card{}, err
	}
	card, err := s.Find(ctx, p, claim.Code)
	if err == nil {
		err = s.checkPIN(card.Identity, claim.PIN)
	}
	switch {
	case errors.Is(err, ErrNoCard), errors.Is(err, ErrWrongPIN):
		return Card{}, ErrNoMatch
	case fault.IsKind(err, fault.Throttled):
		return Card{}, err
	}
	giveBack()
	return card, err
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
