// Package seal binds each partner's transfers into a hash chain signed with the server key, so that
// a change is found even if whoever made it controls the database.
//
// A link covers a range of transfer ids. An id starts with the real time at which it was made,
// whatever business time the transfer bears, so the primary key leads straight to the new rows and
// writers do nothing for the chain. docs/operations.md says what the chain shows and what it cannot.
package seal

import (
	"context"
	"crypto/sha256"
	"database/sql"
	"fmt"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/partner"
	"potluck/platform/secret"
)

const markBytes = 4

type link struct {
	PartnerID          partner.ID
	Number             int64
	AfterID, ThroughID uuid.UUID
	Digest, Marks      []byte
	SealedAt           time.Time
	Signature          []byte
}

// chain is a row of ledger.chains.
type chain struct {
	PartnerID          partner.ID
	Name               string
	AfterID, ThroughID uuid.UUID
	Number             int64
	Signature          []byte
}

const selectChains = `SELECT partner_id, name, after_id, through_id, number, signature FROM ledger.chains c `

// sign's message is a stored format.
func (l link) sign(key *secret.Key, previous []byte) []byte {
	return key.Hash("ledger seal", fmt.Sprintf("%d %d %s %s %x %x %d %x",
		l.PartnerID, l.Number, l.AfterID, l.ThroughID, l.Digest, l.Marks, l.SealedAt.UnixMicro(), previous))
}

// hashTransfers visits up to limit transfers in the link's range, by id, and returns their digest.
// The record is a stored format: it is binary so that no setting can change how it is written.
func (l link) hashTransfers(ctx context.Context, tx *sqlx.Tx, limit int64, visit func(id uuid.UUID, mark [markBytes]byte)) ([]byte, error) {
	rows, err := tx.QueryContext(ctx, `
		SELECT uuid_send(id) || record_send(ROW(debit_id, credit_id, amount, currency, posted_at, parent_id, kind, actor, reference, memo))
		FROM ledger.transfers WHERE partner_id = $1 AND id > $2 AND id <= $3
		ORDER BY id LIMIT $4`, l.PartnerID, l.AfterID, l.ThroughID, limit)
	if err != nil {
		return nil, err
	}
	defer rows.Close()
	var (
		record sql.RawBytes
		hash   [sha256.Size]byte
	)
	digest := sha256.New()
	for rows.Next() {
		if err := rows.Scan(&record); err != nil {
			return nil, err
		}
		hash = sha256.Sum256(record)
		digest.Write(hash[:])
		visit(uuid.UUID(record), [markBytes]byte(hash[:]))
	}
	return digest.Sum(nil), rows.Err()
}
