package period

import (
	"context"
	"errors"

	"github.com/repute-net/repute/reputation/rule"
)

// ErrNotSealed means that bytes are not the table that a seal names.
var ErrNotSealed = errors.New("the table is not the one that the state has sealed")

// Encoding returns the table's one encoding, which nobody may modify.
func (t *Table) Encoding() []byte { return t.encoding }

// Sealed returns the table that a seal names, which is that of v's head or an ancestor.
func (k *Keeper) Sealed(ctx context.Context, v *rule.View, seal Seal) (*Table, error) {
	return k.Recipe.obtain(ctx, v, seal)
}

// Has reports whether a table is at hand without computing it from the past.
func (k *Keeper) Has(seal Seal) bool {
	if seal.Height == 0 {
		return true
	}
	t := k.cache().disk.load(seal.Block)
	return t != nil && seal.fits(t)
}

// Receive stores a table that came with a snapshot, whose node lacks the past to
// compute it from. Run may remove it unless the head comes to need it first.
func (k *Keeper) Receive(seal Seal, encoding []byte) error {
	t, err := decode(encoding)
	if err != nil || t.height != seal.Height || t.digest != seal.Digest {
		return ErrNotSealed
	}
	c := k.cache()
	c.memory.Add(seal.Block, t)
	return c.disk.save(seal.Block, t)
}

func (k *Keeper) cache() *cache {
	head := k.Chain.View()
	defer head.Close()
	return cacheOf(k.Read(head))
}
