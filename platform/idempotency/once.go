package idempotency

import (
	"context"
	"encoding/json"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// Once runs work in a transaction, like database.TransactValue. If the context has a claim whose
// key has been used, nothing commits and the first result is returned.
//
// T is stored as JSON, so it must survive the round trip, its field names are a stored format,
// and the answer must be made from T alone. Every check that the first request's effect could
// make fail belongs inside work.
func Once[T any](ctx context.Context, s *Store, p *partner.Partner, work func(*sqlx.Tx) (T, error)) (T, error) {
	var result T
	ticket, err := Take(ctx, p.ID)
	if err != nil {
		return result, err
	}
	if ticket == nil {
		return database.TransactValue(ctx, s.db, work)
	}
	// The key is looked up only after a failure, which spares each new request a query.
	encoded, err := database.TransactValue(ctx, s.db, func(tx *sqlx.Tx) ([]byte, error) {
		fresh, err := work(tx)
		if err != nil {
			return nil, err
		}
		return save(ctx, s, tx, ticket, fresh)
	})
	if err != nil {
		if encoded, err = s.Recall(ctx, ticket, err); err != nil {
			return result, err
		}
	}
	// The first answer is decoded too, so that it cannot differ from a replay.
	err = json.Unmarshal(encoded, &result)
	return result, err
}

func save[T any](ctx context.Context, s *Store, tx *sqlx.Tx, ticket *Ticket, result T) ([]byte, error) {
	encoded, err := json.Marshal(result)
	if err != nil {
		return nil, err
	}
	taken, err := s.Save(ctx, tx, Entry{ticket, encoded})
	if err == nil && len(taken) > 0 {
		err = ErrTaken
	}
	return encoded, err
}

// Revise replaces the result that Once stored, for a request that goes on after its commit, such
// as one that calls a provider. It does nothing for a request with no key, or for a replay.
func Revise[T any](ctx context.Context, s *Store, result T) error {
	ticket := takenTicket(ctx)
	if ticket == nil || ticket.replayed {
		return nil
	}
	encoded, err := json.Marshal(result)
	if err != nil {
		return err
	}
	_, err = s.db.ExecContext(ctx, `
		UPDATE platform.idempotency_keys SET result = $3 WHERE partner_id = $1 AND key = $2`,
		ticket.partner, ticket.key[:], s.key.Seal(sealPurpose, encoded))
	return err
}
