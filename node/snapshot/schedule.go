package snapshot

import (
	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
)

const (
	// Snapshots' spacing is a share of keep_blocks, so that a pruned node has
	// the undo data for them.
	stridesKept = 8
	// offered leaves a joiner time to finish when a newer snapshot appears.
	offered = 2
)

// schedule says which blocks have snapshots. All nodes agree on it, so a joiner
// can fetch one snapshot from many.
type schedule struct {
	// stride is a whole number of scoring periods.
	stride uint64
	// depth stands in for finality on a network with no committee.
	depth uint64
	// reach bounds the undo data that serving reads, should finality stall.
	reach     uint64
	committee bool
}

func scheduleOf(g *params.Genesis) schedule {
	keep, period := uint64(g.Params.KeepBlocks), uint64(g.Params.ScoringPeriodBlocks)
	stride := max((keep/stridesKept+period-1)/period, 1) * period
	return schedule{
		stride: stride, depth: g.Params.SettledDepth(), committee: len(g.Founders) > 0,
		reach: keep + offered*stride + 4*uint64(g.Params.CheckpointBlocks),
	}
}

// deep returns the highest block that is deep under a head.
func (s schedule) deep(head uint64) uint64 { return head - min(head, s.depth) }

// blocks lists the blocks whose snapshots a view can serve, newest first.
func (s schedule) blocks(view *chain.View) ([]chain.Tip, error) {
	head := view.Head().Header.Height
	settled := s.deep(head)
	if s.committee {
		final, err := view.Final()
		if err != nil {
			return nil, err
		}
		settled = final.Header.Height
	}
	var tips []chain.Tip
	for height := settled / s.stride * s.stride; height > 0 && len(tips) < offered && head-height <= s.reach; height -= s.stride {
		if can, err := view.CanSnapshot(height); !can || err != nil {
			return tips, err
		}
		tip, err := view.TipAt(height)
		if err != nil {
			return nil, err
		}
		tips = append(tips, tip)
	}
	return tips, nil
}
