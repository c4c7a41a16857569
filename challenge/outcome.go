package challenge

import (
	"fmt"

	"github.com/repute-net/repute/chain/params"
)

// Cause is why a challenge became void.
type Cause string

// A void challenge has no cause if the node did not see how it ended.
const (
	Unconfirmed Cause = "unconfirmed"
	TargetLeft  Cause = "target_left"
)

// Outcome is a record as its owner would have it told.
type Outcome struct {
	Record
	Reason string
}

// Outcomes lists the latest challenges from and to this identity, oldest first.
func (a *Agent) Outcomes() []Outcome {
	records := a.journal.filter(func(*Record) bool { return true })
	outcomes := make([]Outcome, len(records))
	for i, r := range records {
		outcomes[i] = Outcome{Record: r, Reason: reason(r, r.Incoming, a.params)}
	}
	return outcomes
}

func reason(r Record, incoming bool, p *params.Params) string {
	target := "The target"
	if incoming {
		target = "This node"
	}
	switch {
	case r.Status == Pending && r.Answered:
		return "This node has answered, and the answer waits for a block."
	case r.Status == Pending:
		return target + " has yet to answer."
	case r.Status == Solved:
		return fmt.Sprintf("%s answered in time and earned %d.", target, p.SolveReward)
	case r.Status == Ignored && r.Answered:
		return fmt.Sprintf("This node answered in time, but the answer reached no block, so it lost up to %d. Check the connection and the clock.", p.IgnorePenalty)
	case r.Status == Ignored && incoming:
		return fmt.Sprintf("This node did not answer in time and lost up to %d. Stop it cleanly to avoid this.", p.IgnorePenalty)
	case r.Status == Ignored:
		return fmt.Sprintf("The target did not answer in time and lost up to %d.", p.IgnorePenalty)
	case r.Cause == Unconfirmed:
		return "The challenge reached no block, as when another comes first. No balance changed."
	case r.Cause == TargetLeft:
		return target + " gave up presence before answering. No balance changed."
	}
	return "The challenge lapsed, or ended while this node was away, with no answer or penalty seen."
}
