package bundle

import (
	"crypto/sha256"
	"fmt"
	"testing"
	"time"

	ics23 "github.com/cosmos/ics23/go"
	"github.com/fxamacker/cbor/v2"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/store/smt"
)

var (
	then = time.UnixMilli(1_800_000_000_000)
	// alice has a device, bob has no scores, and carol has changed her key.
	alice, device, bob       = forge.Key(101).Public(), forge.Key(102).Public(), forge.Key(103).Public()
	carol, newCarol, unknown = forge.Key(104).Public(), forge.Key(105).Public(), forge.Key(106).Public()
	standing                 = stored.Standing{Trust: 250_000, Scores: [3]stored.Score{{Value: 400_000, K: 1_000_000}, {Value: 310_000, V: 20_000}, {T: 90_000}}}
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

type records map[string][]byte

func (r records) tree() smt.Tree {
	var builder smt.Builder
	for key, value := range r {
		builder.Add(smt.NewLeaf([]byte(key), value))
	}
	return builder.Finish()
}

func (r records) get(key []byte) ([]byte, error) { return r[string(key)], nil }

// seats is a committee with its secrets.
type seats struct {
	finality.Committee
	secrets []*finality.SecretKey
}

func newSeats(name string, number uint64, size int) seats {
	s := seats{Committee: finality.Committee{Number: number}}
	for i := range size {
		secret := finality.KeyFromSeed(sha256.Sum256(fmt.Append(nil, name, i)))
		s.secrets = append(s.secrets, secret)
		s.Seats = append(s.Seats, finality.Seat{Account: forge.Key(i + 1).Public().Account(), Key: secret.Public()})
	}
	return s
}

// world is a state and its scores, made final by the committee after the founders'.
type world struct {
	testing.TB
	genesis              *params.Genesis
	founders, second     seats
	state, scores        records
	stateTree, scoreTree smt.Tree
	trail                finality.Trail
}

func (w *world) register(account identity.Account, key identity.PublicKey, balance int64) {
	at := then.UnixMilli()
	r := stored.Record{
		Key: key, Account: account, Balance: balance, Solved: 900, RegisteredAt: at - 1e9, Height: 70_000,
		LeaseEnd: at + 1e5, ListedAt: at, PresenceAt: at, PresenceAllowance: at, IssueAllowance: at, ChallengedAt: at, Closed: [32]byte{1},
	}
	w.state[string(stored.RecordKey(account.Words()))] = r.Encode()
}

func (w *world) alias(key identity.PublicKey, to stored.Alias) {
	raw, err := cbor.Marshal(to)
	must(w, err)
	w.state[string(stored.AliasKey(key.Account()))] = raw
}

func (w *world) registerScored(key identity.PublicKey) {
	account := key.Account()
	w.register(account, key, 170)
	w.scores[string(account[:])] = standing.Encode()
}

func quantumKey(seed byte) identity.PublicKey {
	return identity.FromSeed(identity.MLDSA65, [32]byte{seed}).Public()
}

// dave has changed to an ML-DSA key, and has a device and no scores.
var dave, newDave, davesDevice = forge.Key(107).Public(), quantumKey(107), forge.Key(108).Public()

func (w *world) registerDave() {
	w.register(dave.Account(), newDave, 120)
	w.alias(newDave, stored.Alias{Account: dave.Account()})
	w.alias(davesDevice, stored.Alias{Account: dave.Account(), Role: stored.Active})
}

// extra is the account of the crowd's member i.
func extra(i int) identity.Account {
	sum := sha256.Sum256(fmt.Append(nil, i))
	return identity.Account(sum[:])
}

func (w *world) registerExtra(account identity.Account) {
	w.register(account, bob, 100)
	w.scores[string(account[:])] = standing.Encode()
}

// surround registers only those of a crowd whose path in either tree starts with
// the same byte as an account's. With a few thousand others to fill the top of the
// trees, the account's proofs are as long as among the whole crowd.
func (w *world) surround(account identity.Account, crowd int) {
	branches := func(a identity.Account) (state, scores byte) {
		return sha256.Sum256(stored.RecordKey(a.Words()))[0], sha256.Sum256(a[:])[0]
	}
	state, scores := branches(account)
	for i := range crowd {
		other := extra(i)
		if inState, inScores := branches(other); inState == state || inScores == scores {
			w.registerExtra(other)
		}
	}
}

// newWorld registers the cast, a crowd, and whoever more adds.
func newWorld(tb testing.TB, size, crowd int, more ...func(*world)) *world {
	tb.Helper()
	w := &world{TB: tb, founders: newSeats("founder", 0, size), second: newSeats("second", 1, size), state: records{}, scores: records{}}
	var founders []identity.PublicKey
	for i := range size {
		founders = append(founders, forge.Key(i+1).Public())
	}
	var err error
	w.genesis, err = params.New(params.Open().Params, founders, then.Add(-time.Hour))
	must(tb, err)
	// The genesis may order its founders.
	for i := range size {
		key := forge.Key(i + 1)
		seat, _ := finality.Founders(w.genesis).SeatOf(key.Public().Account())
		w.founders.Seats[seat].Account = key.Public().Account()
		binding, err := finality.NewBinding(w.genesis.ID(), key, w.founders.secrets[seat])
		must(tb, err)
		w.trail.Bindings = append(w.trail.Bindings, binding)
	}

	for i := range crowd {
		w.registerExtra(extra(i))
	}
	for _, add := range more {
		add(w)
	}
	w.registerScored(alice)
	w.register(bob.Account(), bob, 100)
	w.register(carol.Account(), newCarol, 120)
	w.alias(device, stored.Alias{Account: alice.Account(), Role: stored.Headless})
	w.alias(newCarol, stored.Alias{Account: carol.Account()})
	w.stateTree, w.scoreTree = w.state.tree(), w.scores.tree()

	w.trail.Handovers = []finality.Handover{{Final: w.finalize(w.founders, size, w.checkpoint(1, w.second)), Next: w.second.Committee}}
	w.trail.Final = w.finalize(w.second, size, w.checkpoint(2, w.second))
	return w
}

func (w *world) checkpoint(epoch uint64, next seats) finality.Checkpoint {
	return finality.Checkpoint{
		Epoch: epoch, Height: 40 * epoch, Time: then.UnixMilli(), StateRoot: w.stateTree.Root(), ScoresRoot: w.scoreTree.Root(), Next: next.Hash(),
	}
}

// finalize has a committee's first seats link a checkpoint to the next epoch.
func (w *world) finalize(by seats, signers int, c finality.Checkpoint) finality.Final {
	link := finality.Link{Committee: by.Hash(), Source: c, Target: c}
	if link.Target.Epoch++; c.Next == link.Committee {
		link.Target.Height += 40
	}
	var votes []finality.Vote
	for seat, secret := range by.secrets[:signers] {
		votes = append(votes, secret.Vote(w.genesis.ID(), seat, link))
	}
	certificate, err := finality.Aggregate(votes)
	must(w, err)
	return finality.Final{Checkpoint: c, Certificate: certificate}
}

func (w *world) bundleWith(trail finality.Trail, subject offline.Subject) wire.Bundle {
	b, err := assemble(w.genesis, trail, subject,
		func(key []byte) (*ics23.CommitmentProof, error) { return w.stateTree.Prove(key, w.state.get) },
		func(a identity.Account) (*ics23.CommitmentProof, error) { return w.scoreTree.Prove(a[:], w.scores.get) })
	must(w, err)
	return b
}

func (w *world) bundle(key identity.PublicKey) wire.Bundle {
	return w.bundleWith(w.trail, offline.Subject{Key: key})
}
