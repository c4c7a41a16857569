package period

import "github.com/repute-net/repute/chain/params"

// Schedule says at which heights tables are computed and come into force. A
// period starts at each multiple of its length.
type Schedule struct{ length, lag uint64 }

// ScheduleOf returns a network's schedule. The lag is cut to one period, so that
// no more than one table is ever on its way.
func ScheduleOf(p *params.Params) Schedule {
	return Schedule{length: uint64(p.ScoringPeriodBlocks), lag: uint64(min(p.ScoringLagBlocks, p.ScoringPeriodBlocks))}
}

// After returns the first start of a period that is later than a height.
func (s Schedule) After(height uint64) uint64 { return (height/s.length + 1) * s.length }

// InForceAt returns the first block to use the table of the period with this start.
func (s Schedule) InForceAt(start uint64) uint64 { return start + s.lag }

// due returns the start of the period whose table a block brings into force.
func (s Schedule) due(block uint64) (start uint64, ok bool) {
	return block - s.lag, block > s.lag && (block-s.lag)%s.length == 0
}
