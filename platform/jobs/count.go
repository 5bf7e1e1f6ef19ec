package jobs

import (
	"context"

	"potluck/platform/database"
)

// Count is the number of jobs of one kind in one of River's states.
type Count struct {
	Kind, State string
	Jobs        int
}

// Unfinished counts the jobs that have not succeeded, those that were given up included.
func Unfinished(ctx context.Context, q database.Querier) (counts []Count, err error) {
	err = q.SelectContext(ctx, &counts, `
		SELECT kind, state, count(*) AS jobs FROM jobs.river_job
		WHERE state IN ('available', 'scheduled', 'running', 'retryable', 'discarded')
		GROUP BY kind, state ORDER BY kind, state`)
	return counts, err
}
