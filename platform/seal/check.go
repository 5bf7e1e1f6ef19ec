package seal

import (
	"bytes"
	"context"
	"crypto/hmac"
	"fmt"
	"math"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/partner"
	"potluck/platform/verify"
)

const linksPerRead = 200

// Check holds every sealed transfer against its link.
func (s *Sealer) Check() verify.Check {
	return verify.Check{Claim: "no sealed transfer has been changed, removed or slipped in", Inspect: s.inspect}
}

// inspection is a walk along the chains, which keeps one page of links in memory.
type inspection struct {
	*Sealer
	tx      *sqlx.Tx
	finding *verify.Finding

	sealed, waiting, outside int64
}

func (s *Sealer) inspect(ctx context.Context, tx *sqlx.Tx, only *partner.ID, finding *verify.Finding) error {
	if s.key == nil {
		finding.Skipped, finding.Note = true, "The seals were not checked, because the server key is not here."
		return nil
	}
	var chains []chain
	if err := tx.SelectContext(ctx, &chains, selectChains+`WHERE $1::bigint IS NULL OR partner_id = $1 ORDER BY name`, only); err != nil {
		return err
	}
	i := inspection{Sealer: s, tx: tx, finding: finding}
	for _, c := range chains {
		if err := i.walk(ctx, c); err != nil {
			return err
		}
		if err := i.lookAround(ctx, c); err != nil {
			return err
		}
	}
	finding.Note = fmt.Sprintf("Transfers sealed: %d. Not sealed yet: %d.", i.sealed, i.waiting)
	if i.outside > 0 {
		finding.Note += fmt.Sprintf(" Never to be sealed, because they were loaded with SQL under ids older than their partner: %d.", i.outside)
	}
	return nil
}

func (i *inspection) walk(ctx context.Context, c chain) error {
	for previous := (link{}); previous.Number < c.Number; {
		var links []link
		err := i.tx.SelectContext(ctx, &links, `
			SELECT partner_id, number, after_id, through_id, digest, marks, sealed_at, signature FROM ledger.seals
			WHERE partner_id = $1 AND number > $2 ORDER BY number LIMIT $3`, c.PartnerID, previous.Number, linksPerRead)
		if err != nil {
			return err
		}
		for _, l := range links {
			breach, err := i.judge(ctx, previous, l)
			if err != nil {
				return err
			}
			if breach != "" {
				i.finding.Add(c.Name, breach)
			}
			previous = l
			i.sealed += int64(len(l.Marks) / markBytes)
		}
	}
	return nil
}

// judge says what is wrong with a link or its transfers, if anything.
func (i *inspection) judge(ctx context.Context, previous, l link) (string, error) {
	switch {
	case l.Number != previous.Number+1:
		return fmt.Sprintf("seals %d to %d have been removed", previous.Number+1, l.Number-1), nil
	case !hmac.Equal(l.Signature, l.sign(i.key, previous.Signature)):
		return fmt.Sprintf("seal %d, or the one before it, is not as the server signed it", l.Number), nil
	}
	var (
		found, sealed = 0, len(l.Marks) / markBytes
		differing     *uuid.UUID
	)
	digest, err := l.hashTransfers(ctx, i.tx, math.MaxInt64, func(id uuid.UUID, mark [markBytes]byte) {
		if differing == nil && (found >= sealed || mark != [markBytes]byte(l.Marks[found*markBytes:])) {
			differing = new(id)
		}
		found++
	})
	if err != nil || bytes.Equal(digest, l.Digest) {
		return "", err
	}
	return l.describe(found, sealed, differing), nil
}

func (l link) describe(found, sealed int, differing *uuid.UUID) string {
	counts := fmt.Sprintf("seal %d covered %d and now finds %d", l.Number, sealed, found)
	switch {
	case differing == nil && found < sealed:
		return fmt.Sprintf("transfer %s has been removed (%s)", l.ThroughID, counts)
	case differing == nil:
		return fmt.Sprintf("a transfer after %s and up to %s has been changed (seal %d)", l.AfterID, l.ThroughID, l.Number)
	case found < sealed:
		return fmt.Sprintf("the transfer before %s has been removed (%s)", differing, counts)
	case found > sealed:
		return fmt.Sprintf("transfer %s has been slipped in (%s)", differing, counts)
	}
	return fmt.Sprintf("transfer %s has been changed (seal %d)", differing, l.Number)
}

// lookAround accounts for the transfers on either side of the chain.
func (i *inspection) lookAround(ctx context.Context, c chain) error {
	var around struct {
		Outside, Waiting int64
		Unreachable      *uuid.UUID
	}
	err := i.tx.GetContext(ctx, &around, `
		SELECT (SELECT count(*) FROM ledger.transfers WHERE partner_id = $1 AND id <= $2) AS outside,
		       (SELECT count(*) FROM ledger.transfers WHERE partner_id = $1 AND id > $3) AS waiting,
		       (SELECT id FROM ledger.transfers WHERE partner_id = $1 AND id > greatest($3, ledger.id_at(now() + interval '1 day'))
		        ORDER BY id LIMIT 1) AS unreachable`, c.PartnerID, c.AfterID, c.ThroughID)
	i.outside += around.Outside
	i.waiting += around.Waiting
	if around.Unreachable != nil {
		i.finding.Add(c.Name, fmt.Sprintf("transfer %s has been slipped in (its id is from the future)", around.Unreachable))
	}
	return err
}
