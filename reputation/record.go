package reputation

import (
	"encoding/binary"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/stored"
)

// The first byte of a state key says what it holds. Each feature takes another
// letter, and k is for aliases.
const (
	accountPrefix = stored.RecordPrefix // + four-word address: a record
	totalsKey     = 'g'                 // the totals
	leasePrefix   = 'l'                 // + time + account: a lease to look at again then
)

// record is an identity as the rules work on it; stored.Record is its format.
// Times are Unix milliseconds.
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

func wordsKey(w identity.Words) []byte { return stored.RecordKey(w) }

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
	s := stored.Record{
		Key: r.key, Account: r.account, Revoked: r.revoked, Retired: r.retired,
		Balance: r.balance, Solved: r.solved, Ignored: r.ignored, RegisteredAt: r.registeredAt, Height: r.height,
		LeaseEnd: r.leaseEnd, ListedAt: r.listedAt, PresenceAt: r.presenceAt,
		PresenceAllowance: int64(r.presenceAllowance), IssueAllowance: int64(r.issueAllowance),
		ChallengedAt: r.challengedAt, Challenge: r.challenge, Closed: r.closed,
	}
	return s.Encode()
}

func decodeRecord(raw []byte) (*record, error) {
	s, err := stored.Decode(raw)
	return &record{
		key: s.Key, account: s.Account, revoked: s.Revoked, retired: s.Retired,
		balance: s.Balance, solved: s.Solved, ignored: s.Ignored, registeredAt: s.RegisteredAt, height: s.Height,
		leaseEnd: s.LeaseEnd, listedAt: s.ListedAt, presenceAt: s.PresenceAt,
		presenceAllowance: rule.Allowance(s.PresenceAllowance), issueAllowance: rule.Allowance(s.IssueAllowance),
		challengedAt: s.ChallengedAt, challenge: s.Challenge, closed: s.Closed,
	}, err
}

func (t *totals) encode() []byte {
	return stored.EncodeNumbers(t.Identities, t.Revoked, t.Present, t.demand, t.demandHeight, uint64(t.nextLease))
}

func decodeTotals(raw []byte) (*totals, error) {
	var t totals
	var nextLease uint64
	err := stored.DecodeNumbers(raw, &t.Identities, &t.Revoked, &t.Present, &t.demand, &t.demandHeight, &nextLease)
	t.nextLease = int64(nextLease)
	return &t, err
}
