// Package signatures keeps the signed events of every ruleset at hand. The state
// names them only by hash, so a node that joined by snapshot asks its peers.
package signatures

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"log/slog"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
)

const (
	localPrefix = "ruleset-signature/"
	perSecond   = 10
	// retryAfter is the rest after no peer has given some event.
	retryAfter = 30 * time.Second
)

// A request is an event's ID. The answer is the event, or empty.
var protocol = p2p.Protocol{
	Name: "ruleset-signature/1", MaxRequest: len(event.ID{}), MaxResponse: event.MaxBytes,
	Timeout: 5 * time.Second, PerSecond: perSecond, Burst: 2 * perSecond,
}

// Config is what a Keeper is made of.
type Config struct {
	Chain *chain.Chain
	Host  *p2p.Host
	Local *store.Local
	// Named lists the events that the state names as signatures.
	Named func() ([]event.ID, error)
	Log   *slog.Logger
}

// Keeper is safe for concurrent use.
type Keeper struct{ config Config }

// New serves the protocol.
func New(c Config) *Keeper {
	k := &Keeper{c}
	c.Host.Handle(protocol, k.serve)
	return k
}

func localKey(id event.ID) []byte { return append([]byte(localPrefix), id[:]...) }

// Event returns a signature's event, or nil if the node does not have it.
func (k *Keeper) Event(id event.ID) ([]byte, error) {
	view := k.config.Chain.View()
	defer view.Close()
	placed, err := view.FindEvent(id)
	if err == nil {
		return placed.Event.Bytes(), nil
	}
	if !errors.Is(err, chain.ErrNotFound) && !errors.Is(err, chain.ErrPruned) {
		return nil, err
	}
	raw, err := k.config.Local.Get(localKey(id))
	if err != nil || sha256.Sum256(raw) != id {
		return nil, err
	}
	return raw, nil
}

func (k *Keeper) serve(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != protocol.MaxRequest {
		return nil, errors.New("the request is not an event's ID")
	}
	return k.Event(event.ID(request))
}

// Run fetches what each snapshot left out, until ctx ends.
func (k *Keeper) Run(ctx context.Context) {
	// filled is the start of the event index when nothing was missing. Only a
	// snapshot moves that start.
	var filled uint64
	for ctx.Err() == nil {
		changed, peersChanged := k.config.Chain.Changed(), k.config.Host.PeersChanged()
		start, err := k.indexStart()
		if err == nil && start != filled {
			err = k.fill(ctx)
		}
		var retry <-chan time.Time
		if err == nil {
			filled = start
		} else {
			k.config.Log.Debug("could not fetch the older signatures of rulesets", "reason", err)
			changed, retry = peersChanged, time.After(retryAfter)
		}
		select {
		case <-ctx.Done():
		case <-changed:
		case <-retry:
		}
	}
}

func (k *Keeper) indexStart() (uint64, error) {
	view := k.config.Chain.View()
	defer view.Close()
	tip, err := view.IndexedFrom()
	return tip.Header.Height, err
}

// fill goes on past an event that nobody has, and returns the last failure.
func (k *Keeper) fill(ctx context.Context) error {
	named, failure := k.config.Named()
	for _, id := range named {
		raw, err := k.Event(id)
		if raw == nil && err == nil {
			err = k.fetch(ctx, id)
		}
		if ctx.Err() != nil {
			return ctx.Err()
		}
		if err != nil {
			failure = err
		}
	}
	return failure
}

func (k *Keeper) fetch(ctx context.Context, id event.ID) error {
	for _, peer := range k.config.Host.Peers() {
		select {
		case <-ctx.Done():
			return ctx.Err()
		case <-time.After(time.Second / perSecond):
		}
		if raw, err := k.config.Host.Request(ctx, peer.ID, protocol, id[:]); err == nil && sha256.Sum256(raw) == id {
			return k.config.Local.Put(localKey(id), raw)
		}
	}
	return fmt.Errorf("no peer gave event %s", id)
}
