// Package metrics tells Prometheus how the server is doing. No label holds anything that a caller
// chose, so none can give away a key or a code, or grow without bound.
package metrics

import (
	"context"
	"fmt"
	"net"
	"net/http"
	"slices"
	"strconv"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"potluck/platform/seal"
)

const scrapeTimeout = 10 * time.Second

var (
	methods       = []string{"GET", "POST", "PUT", "PATCH", "DELETE", "OPTIONS"}
	bucketSeconds = []float64{0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1, 5, 30}
)

// Metrics counts requests, and reads the rest when it is scraped.
type Metrics struct {
	registry *prometheus.Registry
	requests *prometheus.HistogramVec
}

// New returns metrics with nothing counted yet.
func New(version string, db *sqlx.DB, seals *seal.Sealer) *Metrics {
	m := &Metrics{registry: prometheus.NewRegistry(), requests: prometheus.NewHistogramVec(prometheus.HistogramOpts{
		Name: "potluck_http_request_duration_seconds", Help: "Time taken to answer requests.", Buckets: bucketSeconds,
	}, []string{"method", "route", "status"})}
	build := prometheus.NewGaugeFunc(prometheus.GaugeOpts{
		Name: "potluck_build_info", Help: "The running release.", ConstLabels: prometheus.Labels{"version": version},
	}, func() float64 { return 1 })
	m.registry.MustRegister(m.requests, build, state{db, seals},
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}))
	return m
}

// Observe counts an answer.
func (m *Metrics) Observe(method, route string, status int, took time.Duration) {
	if !slices.Contains(methods, method) {
		method = "other"
	}
	m.requests.WithLabelValues(method, route, strconv.Itoa(status)).Observe(took.Seconds())
}

// Serve answers at /metrics on a listener of its own, until stop is called.
func (m *Metrics) Serve(ctx context.Context, address string) (url string, stop func(), err error) {
	listener, err := new(net.ListenConfig).Listen(ctx, "tcp", address)
	if err != nil {
		return "", nil, fmt.Errorf("metrics_listen: %w", err)
	}
	routes := http.NewServeMux()
	routes.Handle("GET /metrics", promhttp.HandlerFor(m.registry, promhttp.HandlerOpts{MaxRequestsInFlight: 2}))
	server := &http.Server{Handler: routes, ReadTimeout: scrapeTimeout, WriteTimeout: scrapeTimeout, IdleTimeout: 5 * time.Minute}
	go func() { _ = server.Serve(listener) }() // It ends only when it is closed.
	return "http://" + listener.Addr().String() + "/metrics", func() { _ = server.Close() }, nil
}
