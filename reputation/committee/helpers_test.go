package committee_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/trust"
)

// Identities go by their number in forge.Key. The founders are 1 to 4.
type world struct{ *ruletest.World }

func play(t *testing.T, run func(world), set ...string) {
	t.Helper()
	t.Parallel()
	ruletest.Play(t, 4, func(w *ruletest.World) { run(world{w}) }, append([]string{
		"maturation_blocks=2", "scoring_period_blocks=4", "scoring_lag_blocks=1", "witness_trust=1", "decay_tick_seconds=1000000",
		"day_seconds=100", "committee_draw_seconds=100", "committee_draw_blocks=3", "committee_min_score=0", "committee_oversample=100",
	}, set...)...)
}

func account(n int) identity.Account { return forge.Key(n).Public().Account() }

func bls(n int) *finality.SecretKey { return finality.KeyFromSeed([32]byte{byte(n)}) }

func expect[T comparable](w world, what string, got, want T) {
	w.Helper()
	if got != want {
		w.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func (w world) keyDraft(n int, key *finality.SecretKey, genesisKey *identity.PrivateKey) event.Draft {
	draft, err := committee.KeyDraft(w.Genesis.ID(), account(n), key, genesisKey)
	w.Must(err)
	return draft
}

func (w world) publish(who ...int) {
	w.Helper()
	for _, n := range who {
		var genesisKey *identity.PrivateKey
		if n <= len(w.Genesis.Founders) {
			genesisKey = forge.Key(n)
		}
		w.Do(forge.Key(n), w.keyDraft(n, bls(n), genesisKey))
	}
}

// operators registers identities that the first founder trusts, and publishes their keys.
func (w world) operators(who ...int) {
	w.Helper()
	for _, n := range who {
		w.Register(forge.Key(n))
		w.Do(forge.Key(1), trust.RatingDraft(forge.Key(n).Public(), 5))
	}
	w.Pass(9)
	w.publish(who...)
}

func (w world) named() finality.Committee { return ruletest.Read(w.World, committee.Named) }

func (w world) term() committee.Term { return ruletest.Read(w.World, committee.TermOf) }

func (w world) holder(n int) *rule.Holder {
	return ruletest.Read(w.World, func(v *rule.View) (*rule.Holder, error) { return v.Holder(account(n)) })
}

func (w world) seated(number uint64, who ...int) {
	w.Helper()
	named := w.named()
	expect(w, "the committee's number", named.Number, number)
	expect(w, "seats", len(named.Seats), len(who))
	for _, n := range who {
		if _, seated := named.SeatOf(account(n)); !seated {
			w.Errorf("identity %d has no seat", n)
		}
	}
}

// await mines a block at the term's next deadline.
func (w world) await() { w.MineAfter(time.Until(time.UnixMilli(w.term().Until)) + time.Second) }

func (w world) closeDraw() {
	w.Helper()
	w.Pass(w.Genesis.Params.CommitteeDrawBlocks)
	w.await()
	expect(w, "the draw is closed", w.term().Draw == nil, true)
}

func (w world) ticket(n int, key *finality.SecretKey) (draft event.Draft, err error) {
	w.Helper()
	self := w.holder(n)
	ruletest.Read(w.World, func(v *rule.View) (bool, error) {
		draft, err = committee.TicketDraft(v, self, key)
		return true, nil
	})
	return draft, err
}

// doubleVote has a key sign two blocks for one epoch, in identity n's seat.
func (w world) doubleVote(in finality.Committee, n int, key *finality.SecretKey) event.Draft {
	seat, _ := in.SeatOf(account(n))
	vote := func(block byte) finality.Vote {
		return key.Vote(w.Genesis.ID(), seat, finality.Link{
			Committee: in.Hash(), Source: finality.Checkpoint{Next: in.Hash()},
			Target: finality.Checkpoint{Epoch: 1, Height: 10, Block: [32]byte{block}, Next: in.Hash()},
		})
	}
	return committee.EvidenceDraft(finality.NewEvidence(vote(1), vote(2)))
}
