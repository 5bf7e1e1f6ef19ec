package giftcard

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/partner"
	"potluck/platform/sheet"
)

// Import is what an import did or, in a dry run, would do.
type Import struct {
	Batch
	DryRun bool
	// Ended counts the cards that are past their end, and so will lapse at once.
	Ended int
	// Ignored has the headings of the columns that were not read.
	Ignored []string
}

// Import brings in cards and their balances from a table with ImportColumns, all or none. The
// partner's limits on new cards do not apply, since these have been partly spent.
func (s *Service) Import(ctx context.Context, p *partner.Partner, table *sheet.Table, dryRun bool) (Import, error) {
	cards, err := s.readCards(p, table)
	if err != nil {
		return Import{}, err
	}
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (done Import, err error) {
		if err := s.checkCodesAreFree(ctx, tx, p, cards, table.Rows); err != nil {
			return Import{}, err
		}
		done = Import{DryRun: dryRun, Ignored: table.Unknown()}
		for _, card := range cards {
			if card.Until != nil && !p.Now().Before(*card.Until) {
				done.Ended++
			}
		}
		store := func() (err error) {
			done.Batch, err = s.storeImport(ctx, tx, p, cards)
			return err
		}
		if dryRun {
			err = database.Rehearse(ctx, tx, store)
		} else {
			err = store()
		}
		return done, err
	})
}

func (s *Service) storeImport(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, cards []Card) (Batch, error) {
	batch, err := s.createBatch(ctx, tx, p, cards, Imported, TypeImport.note(Note{}), "batch_imported")
	if err != nil {
		return Batch{}, err
	}
	byStatus := map[ledger.Status][]ledger.AccountID{}
	for _, card := range cards {
		byStatus[card.Status] = append(byStatus[card.Status], card.AccountID)
	}
	delete(byStatus, ledger.Open)
	for status, accounts := range byStatus {
		if err := ledger.SetStatus(ctx, tx, p, status, accounts...); err != nil {
			return Batch{}, err
		}
	}
	return batch, nil
}

// checkCodesAreFree also makes a partner's imports take turns, so that the answer stays true.
func (s *Service) checkCodesAreFree(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, cards []Card, rows []sheet.Row) error {
	if err := database.Lock(ctx, tx, fmt.Sprint("gift card import ", p.ID)); err != nil {
		return err
	}
	hashes := database.Bytes(cards, func(c Card) []byte { return s.hashCode(c.Code) })
	var first *int
	err := tx.GetContext(ctx, &first, `
		SELECT min(place) - 1 FROM unnest($2::bytea[]) WITH ORDINALITY AS wanted (code_hash, place)
		JOIN giftcard.cards c ON c.partner_id = $1 AND c.code_hash = wanted.code_hash`, p.ID, hashes)
	if err == nil && first != nil {
		return rows[*first].Fault("code", "there is already a card with this code")
	}
	return err
}

func (s *Service) readCards(p *partner.Partner, table *sheet.Table) ([]Card, error) {
	if len(table.Rows) == 0 {
		return nil, fault.Field("body", "the file has no cards below its header")
	}
	cards, lines := make([]Card, len(table.Rows)), map[string]int{}
	for i, row := range table.Rows {
		card, err := s.readCard(p, row)
		if err != nil {
			return nil, err
		}
		if line, repeated := lines[Normalize(card.Code)]; repeated {
			return nil, row.Fault("code", "repeats row %d; letter case, spaces and dashes do not count", line)
		}
		cards[i], lines[Normalize(card.Code)] = card, row.Line
	}
	return cards, nil
}
