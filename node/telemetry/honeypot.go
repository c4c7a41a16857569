package telemetry

import "github.com/prometheus/client_golang/prometheus"

// WatchHoneypots adds the counts of honeypot challenges and of their answers.
func (m *Metrics) WatchHoneypots(sent, answered func() int) {
	add := func(name, help string, read func() int) {
		m.registry.MustRegister(prometheus.NewCounterFunc(prometheus.CounterOpts{Name: name, Help: help},
			func() float64 { return float64(read()) }))
	}
	add("repute_honeypots_sent_total", "Honeypot challenges sent to peers.", sent)
	add("repute_honeypots_answered_total", "Honeypot challenges that their target answered.", answered)
}
