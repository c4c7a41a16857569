package wot

import (
	"encoding/binary"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	people       rule.Shelf[person]           = "wp" // by account
	accounts     rule.Shelf[identity.Account] = "wn" // by node
	pseudonyms   rule.Shelf[identity.Account] = "ws" // by each of a pseudonym's shapes
	certificates rule.Shelf[certificate]      = "wc" // by issuer and receiver
	received     rule.Shelf[bool]             = "wr" // by receiver, expiry and issuer
	promised     rule.Shelf[int64]            = "wq" // when a waiting one was signed, by receiver and issuer
	webs         rule.Shelf[web]              = "wt" // one record
	journal      rule.Shelf[entry]            = "wj" // by sequence number modulo wot_journal

	expiries    rule.Queue = "we" // issuer and receiver
	alarms      rule.Queue = "wa" // account
	evaluations rule.Queue = "wv" // account

	accountSize = len(identity.Account{})
	timeSize    = 8
	second      = 1000
)

// person is an identity that is a founder or has declared itself. Times are
// Unix milliseconds, and 0 is none.
type person struct {
	account identity.Account

	Node       uint32 `cbor:"1,keyasint,omitzero"`
	Pseudonym  string `cbor:"2,keyasint,omitzero"`
	Founder    bool   `cbor:"3,keyasint,omitzero"`
	Member     bool   `cbor:"4,keyasint,omitzero"`
	DeclaredAt int64  `cbor:"5,keyasint,omitzero"`
	JoinedAt   int64  `cbor:"6,keyasint,omitzero"`
	RenewedAt  int64  `cbor:"7,keyasint,omitzero"`
	ExpiresAt  int64  `cbor:"8,keyasint,omitzero"`
	// Bar is how many certifications it needed to join.
	Bar int64 `cbor:"9,keyasint,omitzero"`
	// OpenUntil ends its request to be evaluated. Asked says that it signed the
	// request, without which passing starts no new term.
	OpenUntil int64 `cbor:"10,keyasint,omitzero"`
	Asked     bool  `cbor:"11,keyasint,omitzero"`
	// QueuedAt and AlarmAt are its places in the queues.
	QueuedAt int64 `cbor:"12,keyasint,omitzero"`
	AlarmAt  int64 `cbor:"13,keyasint,omitzero"`
	RetryAt  int64 `cbor:"14,keyasint,omitzero"`
	// Issued and Received include the expired that no block has removed yet.
	Issued    int64          `cbor:"15,keyasint,omitzero"`
	Received  int64          `cbor:"16,keyasint,omitzero"`
	TurnAt    int64          `cbor:"17,keyasint,omitzero"`
	Waiting   []promise      `cbor:"18,keyasint,omitempty"`
	Setback   Setback        `cbor:"19,keyasint,omitzero"`
	Allowance rule.Allowance `cbor:"20,keyasint,omitzero"`
}

// promise is a certification that waits for its issuer's turn.
type promise struct {
	To       identity.Account `cbor:"1,keyasint"`
	SignedAt int64            `cbor:"2,keyasint"`
}

type certificate struct {
	IssuedAt int64 `cbor:"1,keyasint,omitzero"`
	// The nodes let one scan rebuild the graph.
	From uint32 `cbor:"2,keyasint,omitzero"`
	To   uint32 `cbor:"3,keyasint,omitzero"`
	// Founding says that the genesis made it, and nobody signed it.
	Founding bool `cbor:"4,keyasint,omitzero"`
}

func (c certificate) expiresAt(v *rule.View) int64 { return c.IssuedAt + v.Params.SigValidity*second }

// web holds the totals, and names the graph by the history of its edits.
type web struct {
	Nodes   uint32   `cbor:"1,keyasint,omitzero"`
	Members int64    `cbor:"2,keyasint,omitzero"`
	Edits   uint64   `cbor:"3,keyasint,omitzero"`
	Digest  [32]byte `cbor:"4,keyasint,omitzero"`
	// Events counts those of the block at Height.
	Height uint64 `cbor:"5,keyasint,omitzero"`
	Events int64  `cbor:"6,keyasint,omitzero"`
}

func webOf(v *rule.View) (web, error) {
	w, _, err := webs.Get(v)
	return w, err
}

func personOf(v *rule.View, a identity.Account) (*person, bool, error) {
	p, found, err := people.Get(v, a[:])
	p.account = a
	return &p, found, err
}

func accountOf(v *rule.View, node uint32) (identity.Account, error) {
	a, found, err := accounts.Get(v, nodeKey(node))
	if err == nil && !found {
		err = rule.ErrDamaged
	}
	return a, err
}

// enrol gives an identity its node in the graph, for good.
func enrol(c *rule.Change, p *person) error {
	w, err := webOf(c.View)
	if err != nil {
		return err
	}
	p.Node = w.Nodes
	w.Nodes++
	webs.Put(c, w)
	accounts.Put(c, p.account, nodeKey(p.Node))
	return nil
}

// save stores a person, with an alarm at the next time that something is due.
func (p *person) save(c *rule.Change) error {
	due := earliest(p.OpenUntil, p.RetryAt)
	if p.Member {
		due = earliest(due, p.ExpiresAt)
	}
	if len(p.Waiting) > 0 {
		due = earliest(due, earliest(p.TurnAt, p.Waiting[0].SignedAt+c.Params.SigWindow*second))
	}
	if p.lapsed() && p.Received > 0 {
		due = c.Block.Time
	}
	if due != p.AlarmAt {
		if p.AlarmAt != 0 {
			alarms.Remove(c, p.AlarmAt, p.account[:])
		}
		if p.AlarmAt = due; due != 0 {
			if err := alarms.Add(c, due, p.account[:]); err != nil {
				return err
			}
		}
	}
	people.Put(c, *p, p.account[:])
	return nil
}

// lapsed reports whether it has never been a member, and has no declaration.
func (p *person) lapsed() bool { return p.JoinedAt == 0 && p.OpenUntil == 0 }

// eachReceived visits the certifications of an identity that expire after a
// time, the soonest first.
func eachReceived(v *rule.View, a identity.Account, after int64, visit func(issuer identity.Account, expiresAt int64) bool) error {
	return received.Scan(v, a[:], timeKey(after+1), func(rest []byte, _ bool) (bool, error) {
		if len(rest) != timeSize+accountSize {
			return false, rule.ErrDamaged
		}
		return visit(identity.Account(rest[timeSize:]), int64(binary.BigEndian.Uint64(rest))), nil
	})
}

// live counts the unexpired certifications of an identity, up to most.
func live(v *rule.View, a identity.Account, most int64) (n int64, err error) {
	if most == 0 {
		return 0, nil
	}
	err = eachReceived(v, a, v.Block.Time, func(identity.Account, int64) bool {
		n++
		return n < most
	})
	return n, err
}

func earliest(a, b int64) int64 {
	if a == 0 || b == 0 {
		return a + b
	}
	return min(a, b)
}

func nodeKey(node uint32) []byte { return binary.BigEndian.AppendUint32(nil, node) }
func timeKey(at int64) []byte    { return binary.BigEndian.AppendUint64(nil, uint64(at)) }
