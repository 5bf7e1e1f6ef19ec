// Package verify runs the checks that tell whether the books hold.
package verify

import (
	"context"
	"fmt"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

const mostFaultsPerCheck = 20

// Check is one thing that must be true of the whole database.
type Check struct {
	// Claim says what must be true, such as "every currency sums to zero".
	Claim string
	// Query returns a row for each breach: the partner's id, and a sentence that names what is wrong.
	Query string
	// Inspect stands in for Query where SQL alone cannot tell.
	Inspect func(ctx context.Context, tx *sqlx.Tx, only *partner.ID, finding *Finding) error
}

// Finding is the outcome of a check. It holds when there are no faults, unless it was skipped.
type Finding struct {
	Claim   string
	Faults  []string
	Skipped bool
	// Note says how much the check covered, or why it was skipped. It may be empty.
	Note string
}

// Add records a breach in a partner's books.
func (f *Finding) Add(partnerName, sentence string) {
	if len(f.Faults) < mostFaultsPerCheck {
		f.Faults = append(f.Faults, fmt.Sprintf("partner %s: %s", partnerName, sentence))
	}
}

// Run makes the checks on one snapshot, so that it is safe beside a busy server. It reports on
// one partner or, if only is nil, on all.
func Run(ctx context.Context, db *sqlx.DB, checks []Check, only *partner.ID) (findings []Finding, err error) {
	err = database.Snapshot(ctx, db, func(tx *sqlx.Tx) error {
		for _, check := range checks {
			finding := Finding{Claim: check.Claim}
			if check.Inspect == nil {
				check.Inspect = check.query
			}
			if err := check.Inspect(ctx, tx, only, &finding); err != nil {
				return fmt.Errorf("check that %s: %w", check.Claim, err)
			}
			findings = append(findings, finding)
		}
		return nil
	})
	return findings, err
}

func (c Check) query(ctx context.Context, tx *sqlx.Tx, only *partner.ID, finding *Finding) error {
	return tx.SelectContext(ctx, &finding.Faults, `
		SELECT format('partner %s: %s', coalesce(p.name, breach.partner_id::text), breach.sentence)
		FROM (`+c.Query+`) AS breach (partner_id, sentence)
		LEFT JOIN platform.partners p ON p.id = breach.partner_id
		WHERE $2::bigint IS NULL OR breach.partner_id = $2
		ORDER BY 1 LIMIT $1`, mostFaultsPerCheck, only)
}
