package period

import (
	"context"
	"log/slog"
	"slices"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/reputation/rule"
)

// Keeper computes each table as soon as its period starts, so that the block
// that needs it does not wait, and keeps the newest on disk for a restart.
type Keeper struct {
	Recipe Recipe
	Chain  *chain.Chain
	// Read returns the rules' view of a head.
	Read func(*chain.View) *rule.View
	Log  *slog.Logger

	// saved lists the blocks whose tables this run has put on disk, newest last.
	saved []chain.Hash
}

// Run works until ctx ends. A failure stops nothing: whoever needs the table
// computes it, and meets the fault there.
func (k *Keeper) Run(ctx context.Context) error {
	if len(k.Chain.Genesis().Founders) == 0 {
		return nil
	}
	for {
		changed := k.Chain.Changed()
		if err := k.prepare(ctx); err != nil && ctx.Err() == nil {
			k.Log.Warn("could not prepare the scoring period's table", "error", err)
		}
		select {
		case <-ctx.Done():
			return nil
		case <-changed:
		}
	}
}

// prepare readies the table in force, and then the next if its period has started.
func (k *Keeper) prepare(ctx context.Context) error {
	head := k.Chain.View()
	defer head.Close()
	v := k.Read(head)
	seal, found, err := Sealed(v)
	if !found {
		return err
	}
	began, wanted := time.Now(), map[chain.Hash]*Table{}
	if wanted[seal.Block], err = k.Recipe.obtain(ctx, v, seal); err != nil {
		return err
	}
	if start := ScheduleOf(v.Params).After(seal.Height); start < v.Block.Height {
		next, t, err := k.Recipe.starting(ctx, v, start)
		if err != nil {
			return err
		}
		wanted[next.Block] = t
	}
	return k.save(cacheOf(v).disk, wanted, time.Since(began))
}

func (k *Keeper) save(d disk, wanted map[chain.Hash]*Table, took time.Duration) error {
	var grown bool
	for block, t := range wanted {
		if i := slices.Index(k.saved, block); i >= 0 {
			k.saved = slices.Delete(k.saved, i, i+1)
		} else if t.height == 0 {
			continue
		} else {
			if err := d.save(block, t); err != nil {
				return err
			}
			grown = true
			k.Log.Debug("the scoring period's table is ready", "height", t.height, "bytes", len(t.encoding), "took", took)
		}
		k.saved = append(k.saved, block)
	}
	if !grown {
		return nil
	}
	k.saved = k.saved[max(len(k.saved)-cachedTables, 0):]
	return d.keepOnly(k.saved)
}
