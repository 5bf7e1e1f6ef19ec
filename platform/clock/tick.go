package clock

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/rivertype"

	"potluck/platform/database"
	"potluck/platform/jobs"
	"potluck/platform/partner"
)

const (
	tickInterval = 30 * time.Second
	lane         = "sweeps"
	laneWorkers  = 2
)

type tickJob struct{}

func (tickJob) Kind() string { return "clock.tick" }

type sweepJob struct {
	Partner partner.ID `json:"partner"`
}

func (sweepJob) Kind() string { return "clock.sweep" }

// InsertOpts keeps one sweep at a time for each partner. The next tick is the retry.
func (sweepJob) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: lane, MaxAttempts: 1, UniqueOpts: river.UniqueOpts{
		ByArgs: true,
		ByState: []rivertype.JobState{
			rivertype.JobStateAvailable, rivertype.JobStatePending, rivertype.JobStateRunning, rivertype.JobStateScheduled,
		},
	}}
}

// Schedule has the queue sweep every partner twice a minute, each in a job of its own.
func (c *Clock) Schedule(queue *jobs.Queue, db *sqlx.DB) {
	queue.Lane(lane, laneWorkers)
	queue.Every(tickInterval, tickJob{})
	jobs.Handle(queue, func(ctx context.Context, _ *river.Job[tickJob]) error {
		partners, err := c.partners.List(ctx)
		if err != nil {
			return err
		}
		return database.Transact(ctx, db, func(tx *sqlx.Tx) error {
			for _, p := range partners {
				if err := queue.Enqueue(ctx, tx, sweepJob{p.ID}); err != nil {
					return err
				}
			}
			return nil
		})
	})
	jobs.Handle(queue, func(ctx context.Context, job *river.Job[sweepJob]) error {
		p, err := c.partners.Reload(ctx, job.Args.Partner)
		if err == nil {
			_, err = c.Sweep(ctx, p)
		}
		return err
	})
}
