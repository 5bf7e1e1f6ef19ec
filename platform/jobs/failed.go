package jobs

import (
	"context"
	"time"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Failure is a job whose last attempt failed.
type Failure struct {
	ID      int64
	Kind    string
	Attempt int
	// Cause is an internal error, and so only for those who run the server.
	Cause    string
	FailedAt time.Time
	// NextAt is nil once the job has been given up.
	NextAt *time.Time
}

// A job with one attempt recurs by itself, so its failure stops mattering once its successor has had a turn.
const failed = `
	(args ->> 'partner' = $1::bigint::text OR $2 AND args ->> 'partner' IS NULL) AND state IN ('retryable', 'discarded') AND attempt > 0
	AND (max_attempts > 1 OR attempted_at > now() - interval '1 minute')`

// Failures returns up to limit of a partner's failing jobs, newest first, from before the given id
// unless that is zero. With shared it adds those that are no one partner's.
func (q *Queue) Failures(ctx context.Context, owner partner.ID, shared bool, before int64, limit int) (found []Failure, err error) {
	err = q.db.SelectContext(ctx, &found, `
		SELECT id, kind, attempt, coalesce(errors[cardinality(errors)] ->> 'error', '') AS cause, attempted_at AS failed_at,
		       CASE WHEN state = 'retryable' THEN scheduled_at END AS next_at
		FROM jobs.river_job WHERE `+failed+` AND ($3::bigint = 0 OR id < $3) ORDER BY id DESC LIMIT $4`, owner, shared, before, limit)
	return found, err
}

// Retry runs one of the jobs that Failures lists again now.
func (q *Queue) Retry(ctx context.Context, owner partner.ID, shared bool, id int64) error {
	var listed bool
	err := q.db.GetContext(ctx, &listed, `SELECT EXISTS (SELECT FROM jobs.river_job WHERE `+failed+` AND id = $3)`, owner, shared, id)
	if err != nil {
		return err
	}
	if !listed {
		return fault.New(fault.NotFound, "That job is not failing now.")
	}
	_, err = q.inserter.JobRetry(ctx, id)
	return err
}
