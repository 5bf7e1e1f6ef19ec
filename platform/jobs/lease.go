package jobs

import (
	"context"
	"maps"
	"slices"
	"sync"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/lib/pq"
	"github.com/riverqueue/river/rivertype"
	"go.uber.org/zap"
)

const (
	leaseLength  = 10 * time.Second
	leaseRenewal = 2 * time.Second
)

// leases free the jobs that are marked as running though nobody runs them: their process died, or
// lost the database as it took them or reported on them. River alone waits out the longest that any
// job may take. Here each node keeps moving attempted_at forward on the jobs that it does run.
type leases struct {
	db  *sqlx.DB
	log *zap.Logger

	mutex   sync.Mutex
	running map[*rivertype.JobRow]int64
}

func (l *leases) hold(ctx context.Context, job *rivertype.JobRow, work func(context.Context) error) error {
	l.mutex.Lock()
	l.running[job] = job.ID
	l.mutex.Unlock()
	defer func() {
		l.mutex.Lock()
		defer l.mutex.Unlock()
		delete(l.running, job)
	}()
	return work(ctx)
}

func (l *leases) tend(ctx context.Context, _ <-chan time.Time) {
	connectedSince := time.Now()
	for ticks := time.Tick(leaseRenewal); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticks:
		}
		// After an outage every lease has lapsed, so the other nodes first get time to renew theirs.
		if l.renew(ctx) != nil {
			connectedSince = time.Now()
		} else if time.Since(connectedSince) > 2*leaseRenewal {
			l.freeLapsed(ctx)
		}
	}
}

func (l *leases) renew(ctx context.Context) error {
	l.mutex.Lock()
	held := pq.Int64Array(slices.Collect(maps.Values(l.running)))
	l.mutex.Unlock()
	_, err := l.db.ExecContext(ctx, `
		UPDATE jobs.river_job SET attempted_at = now()
		WHERE id IN (SELECT id FROM jobs.river_job WHERE id = ANY ($1) AND state = 'running' FOR UPDATE SKIP LOCKED)`, held)
	return err
}

// freeLapsed grants a job on its last attempt another, since the job itself did not fail.
func (l *leases) freeLapsed(ctx context.Context) {
	var kinds []string
	err := l.db.SelectContext(ctx, &kinds, `
		UPDATE jobs.river_job SET state = 'available', max_attempts = greatest(max_attempts, attempt + 1)
		WHERE id IN (
			SELECT id FROM jobs.river_job WHERE state = 'running' AND attempted_at < now() - make_interval(secs => $1)
			FOR UPDATE SKIP LOCKED
		)
		RETURNING kind`, leaseLength.Seconds())
	if len(kinds) > 0 || (err != nil && ctx.Err() == nil) {
		l.log.Warn("taking up abandoned jobs", zap.Strings("kinds", kinds), zap.Error(err))
	}
}
