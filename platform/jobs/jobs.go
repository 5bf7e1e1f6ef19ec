// Package jobs runs background work on River: queued in the transaction that calls for it, and
// retried with back-off until it succeeds. A job may run more than once, so it must be repeatable.
package jobs

import (
	"context"
	"database/sql"
	"log/slog"
	"maps"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river"
	"github.com/riverqueue/river/riverdriver/riverdatabasesql"
	"github.com/riverqueue/river/rivertype"
	"go.uber.org/zap"
	"go.uber.org/zap/exp/zapslog"

	"potluck/platform/database"
)

const (
	defaultWorkers = 4
	jobTimeout     = 5 * time.Minute
	// Leases free a job whose process died. This is for one that outstays its time in a living process.
	rescueAfter = jobTimeout + time.Minute
)

// Queue collects the kinds of job, queues them and, once started, works them.
type Queue struct {
	db       *sqlx.DB
	log      *zap.Logger
	workers  *river.Workers
	queues   map[string]river.QueueConfig
	periodic []*river.PeriodicJob
	loops    []Loop
	inserter *river.Client[*sql.Tx]
}

// New returns a queue with no kinds of job yet.
func New(db *sqlx.DB, log *zap.Logger) (*Queue, error) {
	q := &Queue{
		db: db, log: log, workers: river.NewWorkers(),
		queues: map[string]river.QueueConfig{river.QueueDefault: {MaxWorkers: defaultWorkers}},
	}
	var err error
	q.inserter, err = river.NewClient(riverdatabasesql.New(db.DB), &river.Config{Schema: database.JobsSchema, Logger: q.logger()})
	return q, err
}

// Handle says how to work one kind of job. It is for start-up. The JSON of T is a stored format.
func Handle[T river.JobArgs](q *Queue, work func(context.Context, *river.Job[T]) error) {
	river.AddWorker(q.workers, river.WorkFunc(work))
}

// Lane adds a named queue with its own workers, so that jobs which wait on other people's servers
// delay no others. A job chooses it through its InsertOpts method.
func (q *Queue) Lane(name string, workers int) {
	q.queues[name] = river.QueueConfig{MaxWorkers: workers}
}

// Every queues a job when the cluster's leader starts and at each interval after.
func (q *Queue) Every(interval time.Duration, job river.JobArgs) {
	q.periodic = append(q.periodic, river.NewPeriodicJob(
		river.PeriodicInterval(interval),
		func() (river.JobArgs, *river.InsertOpts) { return job, &river.InsertOpts{MaxAttempts: 1} },
		&river.PeriodicJobOpts{RunOnStart: true},
	))
}

// Enqueue queues a job if and when the transaction commits.
func (q *Queue) Enqueue(ctx context.Context, tx *sqlx.Tx, job river.JobArgs) error {
	_, err := q.inserter.InsertTx(ctx, tx.Tx, job, nil)
	return err
}

// Start works jobs until stop is called, which lets running ones finish for as long as its context lasts.
func (q *Queue) Start(ctx context.Context, poll time.Duration) (stop func(context.Context) error, err error) {
	held := &leases{db: q.db, log: q.log, running: map[*rivertype.JobRow]int64{}}
	client, err := river.NewClient(riverdatabasesql.New(q.db.DB), &river.Config{
		Schema:               database.JobsSchema,
		Logger:               q.logger(),
		Workers:              q.workers,
		Queues:               maps.Clone(q.queues),
		PeriodicJobs:         q.periodic,
		ErrorHandler:         failures{q.log},
		Middleware:           []rivertype.Middleware{river.WorkerMiddlewareFunc(held.hold)},
		FetchPollInterval:    poll,
		FetchCooldown:        min(poll, river.FetchCooldownDefault),
		FetchOnlyKnownKinds:  true, // The jobs of a module that is switched off wait for it.
		JobTimeout:           jobTimeout,
		RescueStuckJobsAfter: rescueAfter,
	})
	if err != nil {
		return nil, err
	}
	if err := client.Start(context.WithoutCancel(ctx)); err != nil {
		return nil, err
	}
	stopLoops := startLoops(ctx, poll, q.loops...)
	stopLeases := startLoops(ctx, poll, held.tend)
	return func(ctx context.Context) error {
		defer stopLeases()
		stopLoops()
		if client.Stop(ctx) == nil {
			return nil
		}
		return client.StopAndCancel(context.WithoutCancel(ctx))
	}, nil
}

func (q *Queue) logger() *slog.Logger {
	quiet := q.log
	if q.log.Level() < zap.WarnLevel {
		quiet = q.log.WithOptions(zap.IncreaseLevel(zap.WarnLevel))
	}
	return slog.New(zapslog.NewHandler(quiet.Core(), zapslog.WithName("jobs")))
}

type failures struct{ log *zap.Logger }

func (f failures) HandleError(_ context.Context, job *rivertype.JobRow, err error) *river.ErrorHandlerResult {
	f.log.Warn("job failed", zap.String("kind", job.Kind), zap.Int64("job", job.ID), zap.Int("attempt", job.Attempt), zap.Error(err))
	return nil
}

func (f failures) HandlePanic(_ context.Context, job *rivertype.JobRow, value any, trace string) *river.ErrorHandlerResult {
	f.log.Error("job panicked", zap.String("kind", job.Kind), zap.Int64("job", job.ID), zap.Any("panic", value), zap.String("trace", trace))
	return nil
}
