package metrics

import (
	"context"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/prometheus/client_golang/prometheus"

	"potluck/platform/database"
	"potluck/platform/jobs"
	"potluck/platform/seal"
)

const readTimeout = 2 * time.Second

var (
	up          = prometheus.NewDesc("potluck_database_up", "Whether the database answered this scrape.", nil, nil)
	busy        = prometheus.NewDesc("potluck_database_connections_busy", "Connections in use.", nil, nil)
	waiting     = prometheus.NewDesc("potluck_database_waiting", "Callers waiting for a connection.", nil, nil)
	refused     = prometheus.NewDesc("potluck_database_refused_total", "Callers turned away for want of a connection.", nil, nil)
	jobCount    = prometheus.NewDesc("potluck_jobs", "Jobs that have not succeeded, on all nodes.", []string{"kind", "state"}, nil)
	sealBacklog = prometheus.NewDesc("potluck_seal_backlog_seconds", "Age of the oldest transfer that waits for its seal.", nil, nil)
)

// state is what is read at each scrape.
type state struct {
	db    *sqlx.DB
	seals *seal.Sealer
}

func (state) Describe(out chan<- *prometheus.Desc) {
	for _, description := range []*prometheus.Desc{up, busy, waiting, refused, jobCount, sealBacklog} {
		out <- description
	}
}

func (s state) Collect(out chan<- prometheus.Metric) {
	use := database.UseOf(s.db)
	out <- gauge(busy, float64(use.Busy))
	out <- gauge(waiting, float64(use.Waiting))
	out <- prometheus.MustNewConstMetric(refused, prometheus.CounterValue, float64(use.Refused))
	if s.collectStored(out) != nil {
		out <- gauge(up, 0)
		return
	}
	out <- gauge(up, 1)
}

func (s state) collectStored(out chan<- prometheus.Metric) error {
	ctx, cancel := context.WithTimeout(context.Background(), readTimeout)
	defer cancel()
	backlog, err := s.seals.Backlog(ctx)
	if err != nil {
		return err
	}
	out <- gauge(sealBacklog, backlog.Seconds())
	counts, err := jobs.Unfinished(ctx, s.db)
	for _, count := range counts {
		out <- gauge(jobCount, float64(count.Jobs), count.Kind, count.State)
	}
	return err
}

func gauge(description *prometheus.Desc, value float64, labels ...string) prometheus.Metric {
	return prometheus.MustNewConstMetric(description, prometheus.GaugeValue, value, labels...)
}
