package member

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
)

// warningPause keeps a lasting fault from filling the log.
const warningPause = time.Minute

// Run publishes the key and sends tickets until ctx ends.
func (m *Member) Run(ctx context.Context) {
	g := m.node.Genesis()
	if len(g.Founders) == 0 {
		return
	}
	var warnedAt time.Time
	for range wake.EachHead(ctx, m.node.Chain().Changed, g.Params.BlockInterval()) {
		if m.config.Current() {
			if err := m.serve(ctx); err != nil && ctx.Err() == nil && time.Since(warnedAt) >= warningPause {
				warnedAt = time.Now()
				m.config.Log.Warn("could not do this node's part in the committee's draw; it will try again", "error", err)
			}
		}
	}
}

// serve sends the one event that is due, if any. The pending state holds what
// the node has sent already.
func (m *Member) serve(ctx context.Context) error {
	m.sending.Lock()
	defer m.sending.Unlock()
	var stands Standing
	var ticket event.Draft
	err := m.node.Pending(func(v *rule.View) error {
		self, err := m.self(v)
		if err != nil {
			return err
		}
		if stands, _, err = m.standing(v, self); err != nil || stands != InDraw {
			return err
		}
		key, err := m.Key()
		if err == nil {
			ticket, err = committee.TicketDraft(v, self, key)
		}
		return err
	})
	switch {
	case err != nil:
	case stands == Enrolling:
		_, err = m.enrol(ctx)
	case stands == InDraw:
		_, err = m.node.Act(ctx, ticket)
	}
	return refusal.Fault(err)
}
