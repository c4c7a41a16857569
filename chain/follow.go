package chain

import (
	"errors"
	"fmt"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
)

// link is all that must be known of a block to check its child's header.
type link struct {
	Tip
	pace pace
}

// nextTime returns the time of a child made now.
func (l link) nextTime(now time.Time) int64 { return max(now.UnixMilli(), l.Header.Time+1) }

// required returns the difficulty of a child with the given, later, time.
func (l link) required(p *params.Params, at int64) uint64 {
	return l.pace.required(p, uint64(at-l.Header.Time))
}

// checkWork makes the checks that need only the header.
func checkWork(p *params.Params, h Header, hash Hash) error {
	if h.Difficulty < uint64(p.MinDifficulty) {
		return refusal.New(BadDifficulty, "block %d has difficulty %d, below this network's least, %d", h.Height, h.Difficulty, p.MinDifficulty)
	}
	if !pow.ForDifficulty(h.Difficulty).MetBy(hash) {
		return refusal.New(BadWork, "the hash of block %d does not meet its difficulty, %d", h.Height, h.Difficulty)
	}
	return nil
}

// CheckVersion returns ErrUpgrade if this program lacks the rules of a height.
func CheckVersion(g *params.Genesis, height uint64) error {
	_, err := versionAt(g, height)
	return err
}

// versionAt returns the rule version at a height, if this program has it.
func versionAt(g *params.Genesis, height uint64) (uint32, error) {
	version := g.VersionAt(height)
	if version > params.KnownVersion {
		return 0, fmt.Errorf("block %d follows rule version %d, and this program knows only up to %d; %w", height, version, params.KnownVersion, ErrUpgrade)
	}
	return version, nil
}

// extend checks a header against its parent, l, and the local clock.
func (l link) extend(g *params.Genesis, h Header, hash Hash) (link, error) {
	return l.extendAt(g, h, hash, time.Now())
}

// endOfTime is a clock by which no block is early.
var endOfTime = time.UnixMilli(1 << 62)

func (l link) extendAt(g *params.Genesis, h Header, hash Hash, now time.Time) (link, error) {
	p := &g.Params
	if h.Height != l.Header.Height+1 {
		return link{}, refusal.New(BadHeight, "a child of block %d can't have height %d", l.Header.Height, h.Height)
	}
	version, err := versionAt(g, h.Height)
	if err != nil {
		return link{}, err
	}
	// One block must not stop a node, so an unannounced version is only refused.
	if h.Version > params.KnownVersion {
		return link{}, refusal.New(BadVersion, "block %d must have version %d, not %d; if the network has adopted that version, upgrade repute", h.Height, version, h.Version)
	}
	if h.Version != version {
		return link{}, refusal.New(BadVersion, "block %d must have version %d, not %d", h.Height, version, h.Version)
	}
	if h.Time <= l.Header.Time {
		return link{}, refusal.New(BadTime, "block %d is not later than its parent", h.Height)
	}
	if err := CheckClock(p, h, now); err != nil {
		return link{}, err
	}
	if want := l.required(p, h.Time); h.Difficulty != want {
		return link{}, refusal.New(BadDifficulty, "block %d must have difficulty %d, not %d", h.Height, want, h.Difficulty)
	}
	return link{
		Tip:  Tip{Header: h, Hash: hash, Work: l.Work.Add(h.Difficulty)},
		pace: l.pace.after(p, h.Height, uint64(h.Time-l.Header.Time)),
	}, nil
}

// CheckClock refuses, as EarlyBlock, a header dated too far after now.
func CheckClock(p *params.Params, h Header, now time.Time) error {
	if h.Time > now.UnixMilli()+p.MaxDriftSeconds*1000 {
		return refusal.New(EarlyBlock, "block %d is dated %d s ahead of this machine's clock, and %d s are allowed; if this keeps happening, check the clock",
			h.Height, (h.Time-now.UnixMilli())/1000, p.MaxDriftSeconds)
	}
	return nil
}

// parentOf finds the stored block that a header builds on.
func (c *Chain) parentOf(stored records, parent Hash) (link, error) {
	if c.invalid.Contains(parent) {
		return link{}, badAncestor(parent)
	}
	l, err := stored.link(parent)
	if errors.Is(err, ErrNotFound) {
		return link{}, refusal.New(UnknownParent, "this node does not have block %s", parent)
	}
	return l, err
}

func badAncestor(ancestor Hash) error {
	return refusal.New(BadAncestor, "the block descends from %s, which is invalid", ancestor)
}

// HeaderChain checks a run of headers in constant memory, so that a peer's
// claim of more work can be proved before anything is stored.
type HeaderChain struct {
	chain *Chain
	last  link
}

// Follow starts a header chain on a stored block.
func (c *Chain) Follow(parent Hash) (*HeaderChain, error) {
	view := c.View()
	defer view.Close()
	last, err := c.parentOf(view.records, parent)
	if err != nil {
		return nil, err
	}
	return &HeaderChain{chain: c, last: last}, nil
}

// Append checks the next header. A refused one changes nothing.
func (hc *HeaderChain) Append(h Header) error {
	g, hash := hc.chain.genesis, h.Hash()
	if h.Parent != hc.last.Hash {
		return refusal.New(UnknownParent, "header %d does not follow the one before it", h.Height)
	}
	if err := checkWork(&g.Params, h, hash); err != nil {
		return err
	}
	if reason, bad := hc.chain.invalid.Get(hash); bad {
		return reason
	}
	next, err := hc.last.extend(g, h, hash)
	if err != nil {
		return err
	}
	hc.last = next
	return nil
}

// Tip returns the last header accepted, with the work from genesis.
func (hc *HeaderChain) Tip() Tip { return hc.last.Tip }
