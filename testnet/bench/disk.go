package bench

import (
	"context"
	"os"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/store"
)

const (
	// The rules let a standard network carry about 150 challenges and solutions
	// in a block. Fuller blocks would compress better than real ones.
	diskPairsPerBlock = 75
	diskBlocks        = 200
	diskPopulation    = 1500
	// diskWarmUp blocks give every record the size that it then keeps.
	diskWarmUp = diskPopulation / diskPairsPerBlock
	diskTarget = 1.3
)

// measureDisk compares the growth of a settled database with the bytes of the
// challenges and solutions that caused it.
func measureDisk(ctx context.Context, e *Env) ([]Figure, error) {
	population := min(e.Small, diskPopulation)
	from, err := e.populated(ctx, population)
	if err != nil {
		return nil, err
	}
	dir, err := e.scratchCopy(from)
	if err != nil {
		return nil, err
	}
	defer e.remove(dir)

	warmUp, measured := duels{population: population, blocks: diskWarmUp}, duels{population: population, blocks: diskBlocks}
	before, err := settledSize(ctx, dir, func(a *author) error {
		if err := a.inFullBlocks(population, comeOnline); err != nil {
			return err
		}
		return warmUp.write(a)
	})
	if err != nil {
		return nil, err
	}
	after, err := settledSize(ctx, dir, measured.write)
	if err != nil {
		return nil, err
	}
	ratio := float64(after-before) / float64(measured.bytes)
	return []Figure{{
		Name: "Disk per challenge or solution", Value: float64(after-before) / float64(measured.events), Unit: "bytes",
		Baseline: "its wire bytes", BaselineValue: float64(measured.bytes) / float64(measured.events), Ratio: ratio,
		Target: "at most 1.3 times", Met: ratio <= diskTarget,
	}}, nil
}

// duels challenges a present population in turn, and counts what it wrote.
type duels struct {
	population, blocks int
	events, bytes      int
}

func (d *duels) write(a *author) (err error) {
	a.observe = func(wire []byte) { d.events, d.bytes = d.events+1, d.bytes+len(wire) }
	pairs := d.population / diskWarmUp
	var answers []act
	for block := range d.blocks {
		targets := make([]int, pairs)
		for i := range targets {
			targets[i] = (block*pairs + i) % d.population
		}
		if answers, err = a.challengeBlock(answers, targets, d.population); err != nil {
			return err
		}
	}
	_, err = a.block(answers)
	return err
}

// settledSize extends a chain, and returns the bytes of its database's files
// once the records that were replaced are gone.
func settledSize(ctx context.Context, dir datadir.Dir, write script) (size int64, err error) {
	if err := extend(ctx, dir, write); err != nil {
		return 0, err
	}
	if err := store.Compact(dir.ChainDir()); err != nil {
		return 0, err
	}
	files, err := os.ReadDir(dir.ChainDir())
	if err != nil {
		return 0, err
	}
	for _, file := range files {
		info, err := file.Info()
		if err != nil {
			return 0, err
		}
		size += info.Size()
	}
	return size, nil
}
