package miner

import (
	"cmp"
	"context"
	"time"

	"github.com/repute-net/repute/chain"
)

const (
	// templateLife is how soon a template takes in new events and a new time.
	templateLife = 250 * time.Millisecond
	// A template that was slow to build lives buildShare times as long as that
	// took, so that a full mempool can't turn mining into building.
	buildShare = 10
)

// template is the block being mined.
type template struct {
	block     *chain.Block
	input     [32]byte
	expires   time.Time
	nextNonce uint64
}

func (m *Miner) templateIsCurrent() bool {
	t := &m.template
	return t.block != nil && t.block.Header.Parent == m.config.Chain.Head().Hash && time.Now().Before(t.expires)
}

func (m *Miner) buildTemplate() error {
	c, pending := m.config.Chain, m.config.Pool.Pending()
	start := time.Now()
	at := start
	// While the head is dated ahead of our clock, every template would get the
	// same time, and the same nonces would be tried again and again.
	if head, last := c.Head(), m.template.block; last != nil && last.Header.Parent == head.Hash && head.Header.Time >= start.UnixMilli() {
		at = time.UnixMilli(last.Header.Time + 1)
	}
	m.template = template{}
	block, err := c.Build(at, *cmp.Or(m.account.Load(), &m.config.Account), pending)
	if err != nil {
		return err
	}
	// A block must be later than the head, which may be ahead of our clock.
	if err := chain.CheckClock(&c.Genesis().Params, block.Header, start); err != nil {
		return err
	}
	life := max(templateLife, min(buildShare*time.Since(start), c.Genesis().Params.BlockInterval()))
	m.template = template{block: block, input: block.Header.PowInput(), expires: time.Now().Add(life)}
	return nil
}

// submit seals the template and imports it.
func (m *Miner) submit(ctx context.Context, nonce uint64) error {
	block := m.template.block
	m.template = template{}
	block.Header.Nonce = nonce
	outcome, err := m.config.Chain.Import(ctx, block)
	if err != nil || (outcome != chain.Extended && outcome != chain.Reorganized) {
		return err
	}
	m.config.Log.Debug("mined a block", "height", block.Header.Height, "cid", block.Header.Hash().CID(), "events", len(block.Events))
	if m.config.Found != nil {
		m.config.Found(block)
	}
	return nil
}
