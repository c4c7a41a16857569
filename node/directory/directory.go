// Package directory publishes and finds signed records in the DHT. A record
// costs nothing and proves only that its key signed it; wherever the chain
// knows better, the chain wins.
package directory

import (
	"errors"
	"fmt"
	"log/slog"
	"sync"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// Node is what a directory needs of its node. The key may change at any time.
type Node interface {
	Key() identity.PublicKey
	Sign(statement []byte) ([]byte, error)
	Ledger(func(*reputation.Ledger, chain.Tip) error) error
	Chain() *chain.Chain
	Host() *p2p.Host
}

// Directory is one node's view of the records, and the publisher of its own.
type Directory struct {
	node    Node
	network params.ID
	local   *store.Local
	log     *slog.Logger
	records *p2p.Records
	// wake tells Run that the owner's wish has changed.
	wake chan struct{}

	// publishing is held from choosing a sequence number until the record is sent.
	publishing sync.Mutex
	mu         sync.Mutex
	own        Own
}

// Open starts holding others' records. The node's own is republished by Run.
func Open(n Node, local *store.Local, log *slog.Logger) (*Directory, error) {
	d := &Directory{node: n, network: n.Chain().Genesis().ID(), local: local, log: log, wake: make(chan struct{}, 1)}
	if err := d.load(); err != nil {
		return nil, fmt.Errorf("reading the node's directory record: %w", err)
	}
	d.records = n.Host().ServeRecords(d.validate)
	return d, nil
}

func (d *Directory) validate(sealed []byte) (p2p.RecordInfo, error) {
	r, registered, err := d.check(sealed)
	if err != nil {
		return p2p.RecordInfo{}, err
	}
	return p2p.RecordInfo{
		Key: recordKey(d.network, r.Words), Owner: r.Key.Account().String(),
		Sequence: r.Sequence, Expires: time.Unix(r.Expires, 0), Backed: registered,
	}, nil
}

// check returns a record that is valid now, and whether its key is on the chain.
func (d *Directory) check(sealed []byte) (*Record, bool, error) {
	r, err := unseal(d.network, sealed, time.Now())
	if err != nil {
		return nil, false, err
	}
	c, err := d.claimOf(r.Key)
	if err != nil {
		return nil, false, err
	}
	if c.words != r.Words {
		return nil, false, refusal.New(BadRecord, "the record's words are not those of its key")
	}
	return r, c.registered, nil
}

// claim is what the chain lets a key say.
type claim struct {
	words      identity.Words
	registered bool
	devices    []Device
}

// claimOf refuses a key that may sign no record.
func (d *Directory) claimOf(key identity.PublicKey) (c claim, err error) {
	err = d.node.Ledger(func(l *reputation.Ledger, _ chain.Tip) error {
		h, err := l.Resolve(key)
		if refusal.CodeOf(err) == rule.NotRegistered {
			c.words = key.Account().Words()
			return requireFree(l, c.words)
		}
		if err != nil {
			return err
		}
		if err := h.Permit(rule.MainKey); err != nil {
			return err
		}
		c.words, c.registered = h.Account.Words(), true
		c.devices, err = devicesOf(l.View(), h.Account)
		return err
	})
	return c, err
}

func requireFree(l *reputation.Ledger, words identity.Words) error {
	_, err := l.IdentityAt(words)
	switch {
	case err == nil:
		return taken(words)
	case refusal.CodeOf(err) == rule.NotRegistered:
		return nil
	}
	return err
}

func taken(words identity.Words) error {
	return refusal.New(WordsTaken, "another key had the words %s first; make a new key", words)
}

func devicesOf(v *rule.View, a identity.Account) ([]Device, error) {
	listed, err := custody.Devices(v, a)
	var devices []Device
	for _, device := range listed {
		devices = append(devices, Device{Key: device.Key, Headless: device.Role == rule.Headless})
	}
	return devices, err
}

// explainPut turns the store's objections into refusals.
func explainPut(err error, words identity.Words) error {
	if errors.Is(err, p2p.ErrRecordTaken) {
		return taken(words)
	}
	return err
}
