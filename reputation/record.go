package reputation

import (
	"encoding/binary"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
)

// The first byte of a state key says what it holds. Each feature takes another
// letter, and k is for aliases.
const (
	accountPrefix = 'a' // + four-word address: a record
	totalsKey     = 'g' // the totals
	leasePrefix   = 'l' // + time + account: a lease to look at again then
)

const (
	flagRevoked = 1 << iota
	flagChallenge
	flagClosed
	flagRekeyed
	flagRetired
)

// record is an identity as the state holds it. Times are Unix milliseconds.
type record struct {
	key          identity.PublicKey
	account      identity.Account
	revoked      bool
	retired      bool
	balance      int64
	solved       uint64
	ignored      uint64
	registeredAt int64
	// height is that of the block that registered it.
	height uint64

	// leaseEnd is when presence ends or, once past, when decay was last paid.
	leaseEnd int64
	// listedAt is the time in this identity's lease key, or 0 if it has none.
	listedAt int64
	// presenceAt is the issuedAt of its newest presence event.
	presenceAt        int64
	presenceAllowance rule.Allowance
	issueAllowance    rule.Allowance

	challengedAt int64
	challenge    *Challenge
	// closed is the last challenge that ended, to name a replay for what it is.
	closed event.ID
}

// totals holds what would otherwise take a visit to every identity.
type totals struct {
	Totals
	// demand is the registration counter as of block demandHeight.
	demand       uint64
	demandHeight uint64
	// nextLease is a time that no lease key precedes.
	nextLease int64
}

// wordsKey files a record under its address, which makes addresses unique and
// finds them without an index. Their 52 bits leave the first byte free.
func wordsKey(w identity.Words) []byte {
	return binary.BigEndian.AppendUint64(nil, accountPrefix<<56|uint64(w))
}

func accountKey(a identity.Account) []byte { return wordsKey(a.Words()) }

func leaseTimeKey(at int64) []byte {
	return binary.BigEndian.AppendUint64([]byte{leasePrefix}, uint64(at))
}

func leaseKey(at int64, a identity.Account) []byte {
	return append(leaseTimeKey(at), a[:]...)
}

func splitLeaseKey(key []byte) (int64, identity.Account, error) {
	const timeEnd = 1 + 8
	if len(key) != timeEnd+len(identity.Account{}) {
		return 0, identity.Account{}, rule.ErrDamaged
	}
	return int64(binary.BigEndian.Uint64(key[1:])), identity.Account(key[timeEnd:]), nil
}

func (r *record) encode() []byte {
	var flags uint64
	if r.revoked {
		flags |= flagRevoked
	}
	if r.challenge != nil {
		flags |= flagChallenge
	}
	if !r.closed.IsZero() {
		flags |= flagClosed
	}
	if r.account != r.key.Account() {
		flags |= flagRekeyed
	}
	if r.retired {
		flags |= flagRetired
	}
	out := appendKey(make([]byte, 0, 128), r.key)
	out = appendNumbers(out, flags, uint64(r.balance), r.solved, r.ignored, uint64(r.registeredAt),
		uint64(r.leaseEnd), uint64(r.listedAt), uint64(r.presenceAt), uint64(r.presenceAllowance),
		uint64(r.issueAllowance), uint64(r.challengedAt), r.height)
	if flags&flagRekeyed != 0 {
		out = append(out, r.account[:]...)
	}
	if c := r.challenge; c != nil {
		out = append(append(out, c.ID[:]...), c.Data[:]...)
		out = appendNumbers(appendKey(out, c.Issuer), c.Height)
	}
	if flags&flagClosed != 0 {
		out = append(out, r.closed[:]...)
	}
	return out
}

func decodeRecord(raw []byte) (*record, error) {
	in := fields{rest: raw}
	r := &record{key: in.key()}
	flags := in.number()
	r.revoked, r.retired = flags&flagRevoked != 0, flags&flagRetired != 0
	r.balance, r.solved, r.ignored, r.registeredAt = in.signed(), in.number(), in.number(), in.signed()
	r.leaseEnd, r.listedAt, r.presenceAt = in.signed(), in.signed(), in.signed()
	r.presenceAllowance, r.issueAllowance = rule.Allowance(in.signed()), rule.Allowance(in.signed())
	r.challengedAt, r.height = in.signed(), in.number()
	if flags&flagRekeyed != 0 {
		copy(r.account[:], in.take(uint64(len(r.account))))
	} else {
		r.account = r.key.Account()
	}
	if flags&flagChallenge != 0 {
		r.challenge = &Challenge{ID: in.hash(), Data: in.hash(), Issuer: in.key(), Height: in.number(), OpenedAt: r.challengedAt}
	}
	if flags&flagClosed != 0 {
		r.closed = in.hash()
	}
	return r, in.end()
}

func (t *totals) encode() []byte {
	return appendNumbers(nil, t.Identities, t.Revoked, t.Present, t.demand, t.demandHeight, uint64(t.nextLease))
}

func decodeTotals(raw []byte) (*totals, error) {
	in := fields{rest: raw}
	t := &totals{
		Totals: Totals{Identities: in.number(), Revoked: in.number(), Present: in.number()},
		demand: in.number(), demandHeight: in.number(), nextLease: in.signed(),
	}
	return t, in.end()
}

func appendNumbers(out []byte, numbers ...uint64) []byte {
	for _, n := range numbers {
		out = binary.AppendUvarint(out, n)
	}
	return out
}

func appendKey(out []byte, key identity.PublicKey) []byte {
	raw := key.Binary()
	return append(appendNumbers(out, uint64(len(raw))), raw...)
}

// fields reads a record in order and keeps the first error for end.
type fields struct {
	rest []byte
	err  error
}

func (f *fields) number() uint64 {
	n, size := binary.Uvarint(f.rest)
	if size <= 0 {
		f.err = rule.ErrDamaged
		return 0
	}
	f.rest = f.rest[size:]
	return n
}

func (f *fields) signed() int64 { return int64(f.number()) }

func (f *fields) take(size uint64) []byte {
	if size > uint64(len(f.rest)) {
		f.err = rule.ErrDamaged
		return nil
	}
	taken := f.rest[:size]
	f.rest = f.rest[size:]
	return taken
}

func (f *fields) hash() (h [32]byte) {
	copy(h[:], f.take(32))
	return h
}

func (f *fields) key() identity.PublicKey {
	key, err := identity.FromBinary(f.take(f.number()))
	if err != nil {
		f.err = fmt.Errorf("%w: %s", rule.ErrDamaged, err.Error())
	}
	return key
}

func (f *fields) end() error {
	if f.err == nil && len(f.rest) > 0 {
		return rule.ErrDamaged
	}
	return f.err
}
