package params

import (
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/identity"
)

// Credit holds the constants of credits. Amounts are in millionths of a credit.
type Credit struct {
	Dividend                int64 `json:"dividend"`
	DividendSeconds         int64 `json:"dividend_seconds"`
	BlockReward             int64 `json:"block_reward"`
	RewardDelayBlocks       int64 `json:"reward_delay_blocks"`
	TransferIntervalSeconds int64 `json:"transfer_interval_seconds"`
	TransferSavings         int64 `json:"transfer_savings"`
}

var creditSettings = []setting{
	{"dividend", func(p *Params) *int64 { return &p.Dividend }, 10 * million, 10 * million, 0, million * million},
	{"dividend_seconds", func(p *Params) *int64 { return &p.DividendSeconds }, day, 30, 1, year},
	{"block_reward", func(p *Params) *int64 { return &p.BlockReward }, 50 * million, 50 * million, 0, million * million},
	{"reward_delay_blocks", func(p *Params) *int64 { return &p.RewardDelayBlocks }, 100, 10, 0, 10_000},
	{"transfer_interval_seconds", func(p *Params) *int64 { return &p.TransferIntervalSeconds }, 60, 1, 1, day},
	{"transfer_savings", func(p *Params) *int64 { return &p.TransferSavings }, 20, 20, 1, 1000},
}

const (
	// MaxAllocation is the most millionths that a genesis gives one key. Canonical
	// JSON would round a number above 2^53.
	MaxAllocation = 1_000_000_000 * million

	maxAllocations = 1000
)

// Allocation is credits that a key's account holds from genesis on.
type Allocation struct {
	To     identity.PublicKey `json:"to"`
	Amount int64              `json:"amount"` // millionths
}

func validateAllocations(allocations []Allocation) error {
	if len(allocations) > maxAllocations {
		return fmt.Errorf("a network may have at most %d allocations", maxAllocations)
	}
	seen := make(map[identity.PublicKey]bool, len(allocations))
	for _, a := range allocations {
		switch {
		case a.To.IsZero():
			return errors.New("an allocation must go to a did:key")
		case a.Amount < 1 || a.Amount > MaxAllocation:
			return fmt.Errorf("the allocation to %s must be from a millionth of a credit to %d credits", a.To, MaxAllocation/million)
		case seen[a.To]:
			return fmt.Errorf("%s has two allocations; give it their sum in one", a.To)
		}
		seen[a.To] = true
	}
	return nil
}
