package chain

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

// Build returns a block on the head that lacks only its nonce. It takes the
// candidates in order, and skips those that break a rule or don't fit.
func (c *Chain) Build(now time.Time, miner identity.Account, candidates []*Checked) (*Block, error) {
	if err := c.lock(context.Background()); err != nil {
		return nil, err
	}
	defer c.unlock()
	p, head := &c.genesis.Params, *c.head.Load()
	version, err := versionAt(c.genesis, head.Header.Height+1)
	if err != nil {
		return nil, err
	}
	at := head.nextTime(now)
	block := &Block{Header: Header{
		Version: version, Height: head.Header.Height + 1, Parent: head.Hash,
		Time: at, Difficulty: head.required(p, at), Miner: miner,
	}}

	tx := c.db.Begin()
	defer tx.Discard()
	trial, err := c.newTrial(tx.State(), tx.Data(), head.Tip, at, miner)
	if err != nil {
		return nil, err
	}
	room := MaxBlockBytes - emptyBlockSize
	for _, e := range candidates {
		if int64(len(block.Events)) == p.MaxBlockEvents {
			break
		}
		size := lengthSize + len(e.Bytes())
		if size > room {
			continue
		}
		if err := trial.Apply(e); err == nil {
			block.Events = append(block.Events, e.Bytes())
			room -= size
		} else if refusal.CodeOf(err) == "" {
			return nil, err
		}
	}
	if err := trial.finish(); err != nil {
		return nil, err
	}
	block.Header.EventsRoot = eventsRoot(block.Events)
	if block.Header.StateRoot, err = tx.Root(); err != nil {
		return nil, err
	}
	return block, nil
}

// NextDifficulty returns the difficulty of a block made on the head now.
func (c *Chain) NextDifficulty(now time.Time) uint64 {
	head := c.head.Load()
	return head.required(&c.genesis.Params, head.nextTime(now))
}
