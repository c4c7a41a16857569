package doctor

import (
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
)

// firstFinalEpochs is how long a new network may take over its first checkpoint.
const firstFinalEpochs = 4

func checkFinality(n *node.Node) wire.Check {
	f, final, head := n.Finalizer(), n.Chain().Final().Header.Height, n.Chain().Head().Header.Height
	switch {
	case !f.Enabled():
		return found(wire.Pass, "", "this network has no committee, so work alone decides")
	case !f.Stale():
		return found(wire.Pass, "", "block %d is final, %d behind the head", final, head-final)
	case final == 0 && head <= firstFinalEpochs*uint64(n.Genesis().Params.CheckpointBlocks):
		return found(wire.Pass, "", "nothing is final yet: %s", f.Waiting())
	}
	return found(wire.Warn, "it resumes by itself once more than two thirds of the committee are in touch; `repute committee` lists them",
		"nothing after block %d is final, and the head is block %d: %s", final, head, f.Waiting())
}
