package telemetry

import (
	"log/slog"
	"net/http"
	"strconv"
	"sync"
	"time"

	"github.com/prometheus/client_golang/prometheus"
	"github.com/prometheus/client_golang/prometheus/collectors"
	"github.com/prometheus/client_golang/prometheus/promhttp"

	"github.com/repute-net/repute/node/wire"
)

// Metrics holds one node's metrics on a registry of their own, so that several
// nodes can share a process.
type Metrics struct {
	handler  http.Handler
	registry *prometheus.Registry
	requests *prometheus.CounterVec
	seconds  *prometheus.HistogramVec
}

// NewMetrics returns metrics that call status at each scrape, so a node that
// nobody watches pays nothing for its gauges.
func NewMetrics(status func() (wire.Status, error), log *slog.Logger) *Metrics {
	m := &Metrics{
		requests: prometheus.NewCounterVec(prometheus.CounterOpts{
			Name: "repute_http_requests_total",
			Help: "HTTP requests answered.",
		}, []string{"listener", "route", "status"}),
		seconds: prometheus.NewHistogramVec(prometheus.HistogramOpts{
			Name:    "repute_http_request_duration_seconds",
			Help:    "Time taken to answer an HTTP request.",
			Buckets: prometheus.ExponentialBuckets(0.0001, 10, 6),
		}, []string{"listener", "route"}),
	}
	registry := prometheus.NewRegistry()
	m.registry = registry
	registry.MustRegister(
		m.requests, m.seconds, statusCollector(status),
		collectors.NewGoCollector(), collectors.NewProcessCollector(collectors.ProcessCollectorOpts{}),
	)
	m.handler = promhttp.HandlerFor(registry, promhttp.HandlerOpts{
		// A node whose store fails is the one whose other metrics matter most.
		ErrorHandling: promhttp.ContinueOnError,
		ErrorLog:      slog.NewLogLogger(log.Handler(), slog.LevelWarn),
		Registry:      registry,
	})
	return m
}

// Handler serves the metrics in the Prometheus text format.
func (m *Metrics) Handler() http.Handler { return m.handler }

// Requests returns the function that records a request to one route. The route
// is a pattern, never a path that a caller chose: each value adds a series.
func (m *Metrics) Requests(listener, route string) func(status int, took time.Duration) {
	// The series are looked up once, and not before a request: a route that
	// nobody calls adds none.
	succeeded := sync.OnceValue(func() prometheus.Counter { return m.requests.WithLabelValues(listener, route, "200") })
	seconds := sync.OnceValue(func() prometheus.Observer { return m.seconds.WithLabelValues(listener, route) })
	return func(status int, took time.Duration) {
		if status == http.StatusOK {
			succeeded().Inc()
		} else {
			m.requests.WithLabelValues(listener, route, strconv.Itoa(status)).Inc()
		}
		seconds().Observe(took.Seconds())
	}
}

type gauge struct {
	desc *prometheus.Desc
	read func(*wire.Status) float64
}

func describe(name, help string) *prometheus.Desc {
	return prometheus.NewDesc("repute_"+name, help, nil, nil)
}

var gauges = []gauge{
	{describe("chain_height", "Height of the head block."), func(s *wire.Status) float64 { return float64(s.Height) }},
	{describe("chain_final_height", "Height of the newest final block."), func(s *wire.Status) float64 { return float64(s.FinalHeight) }},
	{describe("finality_stale", "1 while a newer checkpoint should be final."), func(s *wire.Status) float64 { return flag(s.Stale) }},
	{describe("chain_behind", "1 while the node catches up with its peers."), func(s *wire.Status) float64 { return flag(s.Behind) }},
	{describe("chain_integrity", "1 if the stored state has the head's root."), func(s *wire.Status) float64 { return flag(s.Integrity) }},
	{describe("peers", "Connected peers of this network."), func(s *wire.Status) float64 { return float64(s.Peers) }},
	{describe("mempool_events", "Events that wait for a block."), func(s *wire.Status) float64 { return float64(s.Mempool) }},
	{describe("identities", "Registered identities."), func(s *wire.Status) float64 { return float64(s.Identities) }},
	{describe("identities_revoked", "Revoked identities."), func(s *wire.Status) float64 { return float64(s.RevCount) }},
	{describe("own_present", "1 if the node's identity can be challenged."), func(s *wire.Status) float64 { return flag(s.Present) }},
}

// The balance has no value before registration: a zero would read as revoked.
var ownBalance = describe("own_balance", "Balance of the node's identity; absent until it is registered.")

func flag(set bool) float64 {
	if set {
		return 1
	}
	return 0
}

// statusCollector fills every gauge from one reading, so that they agree.
type statusCollector func() (wire.Status, error)

func (statusCollector) Describe(out chan<- *prometheus.Desc) {
	for _, g := range gauges {
		out <- g.desc
	}
	out <- ownBalance
}

func (read statusCollector) Collect(out chan<- prometheus.Metric) {
	status, err := read()
	if err != nil {
		out <- prometheus.NewInvalidMetric(gauges[0].desc, err)
		return
	}
	for _, g := range gauges {
		out <- prometheus.MustNewConstMetric(g.desc, prometheus.GaugeValue, g.read(&status))
	}
	if status.Balance != nil {
		out <- prometheus.MustNewConstMetric(ownBalance, prometheus.GaugeValue, float64(*status.Balance))
	}
}
