package doctor

import (
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
)

func checkJury(n *node.Node) wire.Check {
	var status juror.Status
	err := n.View(func(v *rule.View) (err error) {
		status, err = n.Juror().Status(v)
		return err
	})
	if refusal.CodeOf(err) == rule.NoRootOfTrust {
		return found(wire.Pass, "", "this network has no juries")
	} else if err != nil {
		return found(wire.Fail, rebuildChain, "%v", err)
	}
	count, first := map[juror.Step]int{}, map[juror.Step]int64{}
	for _, task := range status.Tasks {
		if count[task.Step]++; count[task.Step] == 1 || task.Case.Until < first[task.Step] {
			first[task.Step] = task.Case.Until
		}
	}
	due := func(step juror.Step) string { return time.UnixMilli(first[step]).UTC().Format(time.RFC3339) }
	switch {
	case count[juror.MustVote] > 0:
		return found(wire.Warn, "`repute jury duty` shows each case, and how to vote", "cases that wait for your vote: %d, the first until %s", count[juror.MustVote], due(juror.MustVote))
	case count[juror.MayAppeal] > 0:
		return found(wire.Warn, "`repute jury duty` shows the case, and how to appeal", "a jury decided against this identity, which may appeal until %s", due(juror.MayAppeal))
	case count[juror.SealedElsewhere] > 0:
		return found(wire.Warn, "keep that node running, or restore its backup", "another node sealed this identity's vote, and only that one can reveal it")
	case count[juror.Sealed] > 0:
		return found(wire.Pass, "", "sealed votes that this node must stay up to reveal: %d", count[juror.Sealed])
	}
	return found(wire.Pass, "", "no case waits for you; %s", status.Why)
}
