// Package juror is a node's part in juries. It files its owner's reports and
// appeals, enters draws, and seals and reveals votes. It never chooses a vote.
package juror

import (
	"context"
	"log/slog"
	"sync"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/store"
)

// The codes with which the node declines what the rules might allow.
const (
	WorkUnfinished refusal.Code = "work_unfinished"
	Busy           refusal.Code = "busy"
)

// Node is what a Juror needs of its node.
type Node interface {
	Genesis() *params.Genesis
	Chain() *chain.Chain
	Blobs() *blobs.Blobs
	Key() identity.PublicKey
	View(func(*rule.View) error) error
	Pending(func(*rule.View) error) error
	Act(context.Context, event.Draft) (event.ID, error)
}

// Config is what a Juror is made of.
type Config struct {
	Node  Node
	Local *store.Local
	Work  *pow.Pool
	// Current reports whether the node has the network's chain, and its own
	// earlier events are pending again.
	Current func() bool
	Log     *slog.Logger
}

// Juror acts for one node. It is safe for concurrent use.
type Juror struct {
	config  Config
	node    Node
	records *records
	// sending keeps the owner and Run from doing one thing twice.
	sending sync.Mutex
	// filing is held through the work of a report or an appeal.
	filing sync.Mutex
}

// New returns a juror that does nothing unasked until Run.
func New(c Config) *Juror { return &Juror{config: c, node: c.Node, records: &records{local: c.Local}} }

// self returns the node's identity, with the role of the node's key.
func (j *Juror) self(v *rule.View) (*rule.Holder, error) {
	if err := trust.RequireRoot(v); err != nil {
		return nil, err
	}
	return v.Resolve(j.node.Key())
}

// active is self, and refuses a key that may not sign a juror's events.
func (j *Juror) active(v *rule.View) (*rule.Holder, error) {
	self, err := j.self(v)
	if err != nil {
		return nil, err
	}
	return self, self.Permit(rule.ActiveKey)
}
