package vouch

import (
	"encoding/binary"
	"slices"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	// A vouch is filed as plain bytes, with no CBOR, because each table reads them all.
	givenPrefix    = "ug" // + voucher + receiver + context
	receivedPrefix = "ur" // + receiver + voucher + context; the same bytes

	spendings rule.Shelf[spending] = "us" // by voucher
	expiries  rule.Queue           = "uq" // voucher, receiver and context

	accountSize = len(identity.Account{})
	idSize      = 2*accountSize + 1
	recordSize  = 3*8 + 4 + len(event.ID{})
)

// Vouch is the latest by one identity for another in a context. Times are Unix
// milliseconds.
type Vouch struct {
	From, To identity.Account
	Context  rule.Context
	// Since is when the first was given, of those that At renews.
	Since, At int64
	// Until is when it has decayed to nothing, and leaves the state.
	Until int64
	Epoch Epoch
	Event event.ID
}

func pairID(own, other identity.Account, ctx rule.Context) []byte {
	return slices.Concat(own[:], other[:], []byte{byte(ctx)})
}

func (u Vouch) id() []byte { return pairID(u.From, u.To, u.Context) }

func (u Vouch) encode() []byte {
	raw := make([]byte, 0, recordSize)
	for _, at := range []int64{u.Since, u.At, u.Until} {
		raw = binary.BigEndian.AppendUint64(raw, uint64(at))
	}
	return append(binary.BigEndian.AppendUint32(raw, uint32(u.Epoch)), u.Event[:]...)
}

func decode(id, raw []byte) (Vouch, error) {
	if len(id) != idSize || len(raw) != recordSize || int(id[idSize-1]) >= len(rule.Contexts) {
		return Vouch{}, rule.ErrDamaged
	}
	at := func(i int) int64 { return int64(binary.BigEndian.Uint64(raw[8*i:])) }
	return Vouch{
		From: identity.Account(id), To: identity.Account(id[accountSize:]), Context: rule.Context(id[idSize-1]),
		Since: at(0), At: at(1), Until: at(2), Epoch: Epoch(binary.BigEndian.Uint32(raw[24:])), Event: event.ID(raw[28:]),
	}, nil
}

func stored(v *rule.View, id []byte) (Vouch, bool, error) {
	raw, err := v.State.Get(append([]byte(givenPrefix), id...))
	if err != nil || raw == nil {
		return Vouch{}, false, err
	}
	u, err := decode(id, raw)
	return u, err == nil, err
}

// file writes a vouch in both orders, or with nil removes it.
func (u Vouch) file(c *rule.Change, raw []byte) {
	c.Overlay.Put(append([]byte(givenPrefix), u.id()...), raw)
	c.Overlay.Put(append([]byte(receivedPrefix), pairID(u.To, u.From, u.Context)...), raw)
}

func sweep(c *rule.Change) error {
	return expiries.Drain(c, c.Params.VouchSweep, func(_ int64, id []byte) error {
		u, found, err := stored(c.View, id)
		if found {
			u.file(c, nil)
		}
		return err
	})
}

// Visitor is handed vouches until it returns false.
type Visitor = func(Vouch) (bool, error)

func scan(v *rule.View, prefix string, own []byte, visit Visitor) error {
	return v.State.Scan(append([]byte(prefix), own...), nil, func(key, raw []byte) (bool, error) {
		u, err := decode(key[len(prefix):], raw)
		if err != nil {
			return false, err
		}
		if prefix == receivedPrefix {
			u.From, u.To = u.To, u.From
		}
		return visit(u)
	})
}

// Each visits all vouches, by voucher, receiver and context.
func Each(v *rule.View, visit Visitor) error { return scan(v, givenPrefix, nil, visit) }

// Given visits an identity's vouches for others.
func Given(v *rule.View, a identity.Account, visit Visitor) error {
	return scan(v, givenPrefix, a[:], visit)
}

// Received visits the vouches for an identity.
func Received(v *rule.View, a identity.Account, visit Visitor) error {
	return scan(v, receivedPrefix, a[:], visit)
}

// Neighbours returns up to limit identities that vouch for one or that it vouches
// for, in any context, its vouchers first.
func Neighbours(v *rule.View, a identity.Account, limit int) (list []identity.Account, err error) {
	seen := map[identity.Account]bool{a: true}
	add := func(u Vouch) (bool, error) {
		for _, other := range []identity.Account{u.From, u.To} {
			if !seen[other] && len(list) < limit {
				seen[other], list = true, append(list, other)
			}
		}
		return len(list) < limit, nil
	}
	if err = Received(v, a, add); err == nil {
		err = Given(v, a, add)
	}
	return list, err
}
