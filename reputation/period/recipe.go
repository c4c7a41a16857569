package period

import (
	"context"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Seal is what the state says of the table in force. As the state root covers
// it, a node that computes another table finds out in the table's first block.
type Seal struct {
	Height uint64 `cbor:"1,keyasint,omitzero"`
	// Block is the hash of the block at Height; zero for the table of genesis.
	Block  chain.Hash `cbor:"2,keyasint,omitzero"`
	Digest [32]byte   `cbor:"3,keyasint,omitzero"`
}

// seals has one record, or none on a network without founders.
const seals rule.Shelf[Seal] = "tt"

// Sealed returns the seal of the table in force, or false if the network has no tables.
func Sealed(v *rule.View) (Seal, bool, error) { return seals.Get(v) }

var (
	noTable   = &Table{}
	errNoPast = errors.New("the scoring period's table can't be read without the chain's past")
)

// Recipe says what tables hold.
type Recipe struct {
	// First returns the columns of the table of genesis. It may read only records
	// that never change, as it is given any later state too.
	First func(*rule.View) (Columns, error)
	// Compute returns the columns for the state after a block. It can't read a table.
	Compute func(context.Context, store.Reader, *params.Params, *chain.BlockContext) (Columns, error)
}

// Feature seals each table as it comes into force. It must follow the features
// whose genesis First reads, and precede those whose upkeep reads a table.
func (r Recipe) Feature() rule.Feature { return rule.Feature{Genesis: r.begin, Upkeep: r.turn} }

func (r Recipe) begin(c *rule.Change, g *params.Genesis) error {
	if len(g.Founders) == 0 {
		return nil
	}
	t, err := r.first(c.View)
	if err == nil {
		seals.Put(c, Seal{Digest: t.digest})
	}
	return err
}

func (r Recipe) turn(c *rule.Change) error {
	start, due := ScheduleOf(c.Params).due(c.Block.Height)
	if !due {
		return nil
	}
	if _, found, err := Sealed(c.View); !found {
		return err
	}
	seal, t, err := r.starting(context.Background(), c.View, start)
	if err == nil {
		seal.Digest = t.digest
		seals.Put(c, seal)
	}
	return err
}

// InForce returns the table that a view's state has sealed.
func (r Recipe) InForce(ctx context.Context, v *rule.View) (*Table, error) {
	seal, found, err := Sealed(v)
	if !found {
		return noTable, err
	}
	return r.obtain(ctx, v, seal)
}

// starting returns the table of a period that has started, sealed or not.
func (r Recipe) starting(ctx context.Context, v *rule.View, start uint64) (Seal, *Table, error) {
	if v.Block.Past == nil {
		return Seal{}, nil, errNoPast
	}
	tip, err := v.Block.Past.Tip(start)
	if err != nil {
		return Seal{}, nil, err
	}
	seal := Seal{Height: start, Block: tip.Hash}
	t, err := r.obtain(ctx, v, seal)
	return seal, t, err
}

// fits takes a seal without a digest for one that is yet to be written.
func (s Seal) fits(t *Table) bool {
	return t.height == s.Height && (s.Digest == [32]byte{} || s.Digest == t.digest)
}

func (r Recipe) obtain(ctx context.Context, v *rule.View, seal Seal) (*Table, error) {
	if v.Block.Past == nil && seal.Height == 0 {
		return r.first(v)
	}
	if v.Block.Past == nil {
		return nil, errNoPast
	}
	return cacheOf(v).get(ctx, seal, func() (*Table, error) {
		t, err := r.compute(ctx, v, seal.Height)
		if err == nil && !seal.fits(t) {
			return nil, fmt.Errorf("the table of block %d is not the one that the state has sealed: %w", seal.Height, store.ErrDamaged)
		}
		return t, err
	})
}

func (r Recipe) first(v *rule.View) (*Table, error) {
	columns, err := r.First(v)
	if err != nil {
		return nil, err
	}
	return newTable(0, columns)
}

func (r Recipe) compute(ctx context.Context, v *rule.View, start uint64) (*Table, error) {
	if start == 0 {
		return r.first(v)
	}
	tip, err := v.Block.Past.Tip(start)
	if err != nil {
		return nil, err
	}
	state, err := v.Block.Past.State(start)
	if err != nil {
		return nil, err
	}
	columns, err := r.Compute(ctx, state, v.Params, &chain.BlockContext{Height: start, Time: tip.Header.Time, Parent: tip.Header.Parent})
	if err != nil {
		// The cause's type is hidden: were it a refusal, it would condemn a block.
		return nil, fmt.Errorf("computing the table of block %d: %s", start, err.Error())
	}
	return newTable(start, columns)
}
