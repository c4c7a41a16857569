package chain

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/store"
)

// Rules is all that the chain knows of what events mean. A method that finds
// a broken rule returns a refusal; any other error is a fault of this node.
type Rules interface {
	// Genesis writes the state of block 0.
	Genesis(state *store.Overlay) error
	// Prepare makes every check that needs no state. It runs once per event,
	// on any goroutine.
	Prepare(e *event.Event) (Action, error)
	// BeginBlock does a bounded amount of upkeep before a block's events.
	BeginBlock(state *store.Overlay, block *BlockContext) error
}

// Action is what one event does.
type Action interface {
	// Apply changes the state. After an error the caller rolls back whatever
	// was written.
	Apply(state *store.Overlay, block *BlockContext) error
	// Topic names the gossip topic that carries the event.
	Topic() string
}

// Checked is an event whose form, signature and stateless rules have passed.
type Checked struct {
	*event.Event
	Action Action
}

// BlockContext is what a rule may know of the block that it runs in.
type BlockContext struct {
	Height uint64
	Time   int64 // Unix milliseconds
	Parent Hash
	Miner  identity.Account
	// AncestorTime returns the time of a block that this one descends from,
	// and false for any other hash.
	AncestorTime func(Hash) (int64, bool, error)
	// Past is nil for block 0.
	Past *Past
}
