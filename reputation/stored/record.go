package stored

import (
	"encoding/binary"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
)

// RecordPrefix starts the state key of every identity's record.
const RecordPrefix = 'a'

const (
	flagRevoked = 1 << iota
	flagChallenge
	flagClosed
	flagRekeyed
	flagRetired
)

// Challenge is one that an identity has yet to answer.
type Challenge struct {
	ID     event.ID
	Data   [32]byte
	Issuer identity.PublicKey
	// OpenedAt (Unix milliseconds) and Height are those of the block that
	// included it.
	OpenedAt int64
	Height   uint64
}

// Record is an identity as the state holds it. Times are Unix milliseconds.
type Record struct {
	Key              identity.PublicKey
	Account          identity.Account
	Revoked, Retired bool
	// Balance is as of LeaseEnd; Decayed brings it up to date.
	Balance         int64
	Solved, Ignored uint64
	RegisteredAt    int64
	Height          uint64

	LeaseEnd, ListedAt, PresenceAt    int64
	PresenceAllowance, IssueAllowance int64

	ChallengedAt int64
	Challenge    *Challenge
	Closed       event.ID
}

// RecordKey files a record under its address, which makes addresses unique and
// finds them without an index. Their 52 bits leave the first byte free.
func RecordKey(w identity.Words) []byte {
	return binary.BigEndian.AppendUint64(nil, RecordPrefix<<56|uint64(w))
}

// Encode returns the record as the state holds it.
func (r *Record) Encode() []byte {
	var flags uint64
	if r.Revoked {
		flags |= flagRevoked
	}
	if r.Challenge != nil {
		flags |= flagChallenge
	}
	if !r.Closed.IsZero() {
		flags |= flagClosed
	}
	if r.Account != r.Key.Account() {
		flags |= flagRekeyed
	}
	if r.Retired {
		flags |= flagRetired
	}
	out := appendKey(make([]byte, 0, 128), r.Key)
	out = appendNumbers(out, flags, uint64(r.Balance), r.Solved, r.Ignored, uint64(r.RegisteredAt),
		uint64(r.LeaseEnd), uint64(r.ListedAt), uint64(r.PresenceAt), uint64(r.PresenceAllowance),
		uint64(r.IssueAllowance), uint64(r.ChallengedAt), r.Height)
	if flags&flagRekeyed != 0 {
		out = append(out, r.Account[:]...)
	}
	if c := r.Challenge; c != nil {
		out = append(append(out, c.ID[:]...), c.Data[:]...)
		out = appendNumbers(appendKey(out, c.Issuer), c.Height)
	}
	if flags&flagClosed != 0 {
		out = append(out, r.Closed[:]...)
	}
	return out
}

// Decode reads what Encode wrote.
func Decode(raw []byte) (Record, error) {
	in := fields{rest: raw}
	r := Record{Key: in.key()}
	flags := in.number()
	r.Revoked, r.Retired = flags&flagRevoked != 0, flags&flagRetired != 0
	r.Balance, r.Solved, r.Ignored, r.RegisteredAt = in.signed(), in.number(), in.number(), in.signed()
	r.LeaseEnd, r.ListedAt, r.PresenceAt = in.signed(), in.signed(), in.signed()
	r.PresenceAllowance, r.IssueAllowance = in.signed(), in.signed()
	r.ChallengedAt, r.Height = in.signed(), in.number()
	if flags&flagRekeyed != 0 {
		copy(r.Account[:], in.take(uint64(len(r.Account))))
	} else {
		r.Account = r.Key.Account()
	}
	if flags&flagChallenge != 0 {
		r.Challenge = &Challenge{ID: in.hash(), Data: in.hash(), Issuer: in.key(), Height: in.number(), OpenedAt: r.ChallengedAt}
	}
	if flags&flagClosed != 0 {
		r.Closed = in.hash()
	}
	return r, in.end()
}

// IsRevoked reads only a record's flags, which is far quicker than Decode.
func IsRevoked(raw []byte) (bool, error) {
	in := fields{rest: raw}
	in.take(in.number())
	revoked := in.number()&flagRevoked != 0
	return revoked, in.err
}

// Decayed takes from a balance the decay of each full tick of absence until now.
// Moving leaseEnd by whole ticks makes the result the same however often a
// record is written in between.
func Decayed(p *params.Params, balance, leaseEnd, now int64) (newBalance, newLeaseEnd int64) {
	tick := p.DecayTickSeconds * 1000
	if ticks := (now - leaseEnd) / tick; ticks > 0 && balance > p.StartBalance {
		return max(balance-ticks*p.DecayAmount, p.StartBalance), leaseEnd + ticks*tick
	}
	return balance, leaseEnd
}
