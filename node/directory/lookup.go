package directory

import (
	"context"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// NotFound is the refusal for what neither the chain nor the DHT knows.
const NotFound refusal.Code = "not_found"

// Entry is what the chain and the DHT together say of an identity.
type Entry struct {
	Words identity.Words
	// Key is the main key of the moment.
	Key identity.PublicKey
	// Devices are the chain's, or for a free identity its own word.
	Devices                         []Device
	OnChain, Authenticated, Revoked bool
	// Trust counts in millionths.
	Trust int64
	// Record is nil for an identity on the chain that has published none.
	Record *Record
	// Contested says that peers hold records of several keys under these words.
	Contested bool
}

// ByWords finds the identity with an address.
func (d *Directory) ByWords(ctx context.Context, words identity.Words) (Entry, error) {
	return d.lookUp(ctx, Entry{Words: words}, func(l *reputation.Ledger) (*reputation.Identity, error) { return l.IdentityAt(words) })
}

// ByKey finds the identity of a main key or, on the chain, of a device. It
// refuses a frozen key.
func (d *Directory) ByKey(ctx context.Context, key identity.PublicKey) (Entry, error) {
	return d.lookUp(ctx, Entry{Words: key.Account().Words(), Key: key}, func(l *reputation.Ledger) (*reputation.Identity, error) { return l.Identity(key) })
}

// lookUp completes an entry that holds only what was asked for.
func (d *Directory) lookUp(ctx context.Context, e Entry, find func(*reputation.Ledger) (*reputation.Identity, error)) (Entry, error) {
	err := d.node.Ledger(func(l *reputation.Ledger, _ chain.Tip) error {
		found, err := find(l)
		if err != nil {
			return err
		}
		return e.fromChain(l.View(), found)
	})
	if err != nil && refusal.CodeOf(err) != rule.NotRegistered {
		return Entry{}, err
	}
	rivals, err := d.fetch(ctx, e.Words)
	if err != nil && !e.OnChain {
		return Entry{}, err
	}
	e.Contested = len(rivals) > 1
	i := slices.IndexFunc(rivals, func(r *Record) bool { return e.Key.IsZero() || r.Key == e.Key })
	if i >= 0 && !rivals[i].Withdrawn {
		e.Record = rivals[i]
	}
	switch {
	case e.OnChain:
	case e.Record == nil:
		return Entry{}, refusal.New(NotFound, "%s is not on the chain, and has no record in the directory; its owner can run `repute directory publish`", e.Words)
	default:
		e.Key, e.Devices = e.Record.Key, e.Record.Devices
	}
	return e, nil
}

func (e *Entry) fromChain(v *rule.View, found *reputation.Identity) error {
	if found.Role == rule.Frozen {
		return found.Permit(rule.AnyDevice)
	}
	amount, err := trust.Of(v, found.Account)
	if err != nil {
		return err
	}
	*e = Entry{Words: found.Account.Words(), Key: found.Key, OnChain: true, Authenticated: found.Authenticated(), Revoked: found.Revoked}
	e.Trust = amount
	e.Devices, err = devicesOf(v, found.Account)
	return err
}

// fetch returns the latest valid record of each key that claims some words.
// Holders keep the first key that they saw, so the one that most hold leads.
func (d *Directory) fetch(ctx context.Context, words identity.Words) ([]*Record, error) {
	copies, err := d.records.Get(ctx, recordKey(d.network, words))
	checked := map[string]*Record{}
	var valid []*Record
	for _, sealed := range copies {
		r, seen := checked[string(sealed)]
		if !seen {
			r, _, _ = d.check(sealed) // a bad copy is only one peer's word
			checked[string(sealed)] = r
		}
		if r != nil && r.Words == words {
			valid = append(valid, r)
		}
	}
	return latestByKey(valid), err
}

func latestByKey(copies []*Record) (latest []*Record) {
	holders := map[identity.PublicKey]int{}
	for _, r := range copies {
		holders[r.Key]++
		switch i := slices.IndexFunc(latest, func(other *Record) bool { return other.Key == r.Key }); {
		case i < 0:
			latest = append(latest, r)
		case r.Sequence > latest[i].Sequence:
			latest[i] = r
		}
	}
	slices.SortStableFunc(latest, func(a, b *Record) int { return holders[b.Key] - holders[a.Key] })
	return latest
}
