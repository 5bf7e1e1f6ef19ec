package giftcard

import (
	"context"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/progress"
)

// cardsAtOnce is how many of a batch are stored between reports of its progress.
const cardsAtOnce = 2500

// Batch is cards that were issued or imported together. A Filter finds them by its ID.
type Batch struct {
	ID    uuid.UUID
	Count int
	Total money.Amount
}

// BatchDraft describes many like cards to issue.
type BatchDraft struct {
	Terms
	Count int
	// WithPINs gives each card a random PIN.
	WithPINs bool
}

// IssueBatch makes and funds the cards, all or none.
func (s *Service) IssueBatch(ctx context.Context, p *partner.Partner, draft BatchDraft) (Batch, error) {
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (Batch, error) {
		if most := s.Config.Limits.BatchItems; draft.Count < 1 || draft.Count > most {
			return Batch{}, fault.Field("count", "must be from 1 to %d", most)
		}
		terms, err := s.checkTerms(p, draft.Terms)
		if err != nil {
			return Batch{}, err
		}
		cards := make([]Card, draft.Count)
		for i := range cards {
			cards[i] = terms.card(newCode(), "")
			if draft.WithPINs {
				cards[i].PIN = newPIN()
			}
		}
		return s.createBatch(ctx, tx, p, cards, terms.Funding, TypeIssue.note(terms.Note), "batch_issued")
	})
}

type batchEvent struct {
	BatchID  uuid.UUID      `json:"batch_id"`
	Count    int            `json:"count"`
	Amount   string         `json:"amount"`
	Currency money.Currency `json:"currency"`
}

func (s *Service) createBatch(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, cards []Card, book Book, note ledger.Note, event string) (Batch, error) {
	batch := Batch{ID: uuid.Must(uuid.NewV7()), Count: len(cards), Total: cards[0].Currency.Minor(0)}
	source, err := s.book(ctx, tx, p, book, batch.Total.Currency)
	if err != nil {
		return Batch{}, err
	}
	for i := range cards {
		cards[i].BatchID = &batch.ID
	}
	for made := 0; made < len(cards); made += cardsAtOnce {
		progress.Report(ctx, made, len(cards))
		funding, err := s.create(ctx, tx, p, cards[made:min(made+cardsAtOnce, len(cards))], source, note)
		if err != nil {
			return Batch{}, err
		}
		for _, transfer := range funding {
			batch.Total = batch.Total.Plus(transfer.Amount)
		}
	}
	return batch, events.Publish(ctx, tx, events.New(p, kindPrefix+event, batchEvent{batch.ID, batch.Count, batch.Total.Decimal(), batch.Total.Currency}))
}
