package bundle

import (
	"encoding/json"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/client/offline"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/stored"
)

var promptly = offline.Options{Now: then.Add(time.Minute)}

func TestBundleProvesARecordByAnyOfItsNamesOrItsAbsence(t *testing.T) {
	w := newWorld(t, 4, 50)
	for _, c := range []struct {
		subject  offline.Subject
		balance  int64 // 0 if not registered
		role     stored.Role
		standing stored.Standing
	}{
		{offline.Subject{Key: alice}, 170, stored.Main, standing},
		{offline.Subject{Words: alice.Account().Words()}, 170, stored.Main, standing},
		{offline.Subject{Key: device}, 170, stored.Headless, standing},
		{subject: offline.Subject{Key: bob}, balance: 100},
		{subject: offline.Subject{Key: carol}, balance: 120, role: stored.Frozen},
		{subject: offline.Subject{Key: newCarol}, balance: 120},
		{subject: offline.Subject{Key: unknown}},
		{subject: offline.Subject{Words: unknown.Account().Words()}},
	} {
		p, err := offline.Verify(w.genesis, w.bundleWith(w.trail, c.subject), promptly)
		must(t, err)
		if i := p.Identity; (i == nil) != (c.balance == 0) || p.Standing != c.standing ||
			i != nil && (i.Balance != c.balance || i.Role != c.role || i.Authenticated() != (c.role == stored.Main)) {
			t.Errorf("%s: got %+v with %+v", c.subject, i, p.Standing)
		}
	}
}

func TestALongKeyIsNamedByItsHashAndStillBindsTheBundle(t *testing.T) {
	own, spare, absent := quantumKey(1), quantumKey(2), quantumKey(3)
	w := newWorld(t, 1, 5, func(w *world) {
		w.registerScored(own)
		w.alias(spare, stored.Alias{Account: own.Account(), Role: stored.Headless})
	})
	verify := func(b wire.Bundle, id string) (*offline.Proved, error) {
		return offline.Verify(w.genesis, b, offline.Options{Now: then, Subject: id})
	}
	for _, key := range []identity.PublicKey{own, spare, absent} {
		b, label := w.bundle(key), "key-hash:"+key.Account().String()
		p, err := verify(b, key.DID())
		must(t, err)
		if i := p.Identity; b.Subject != label || p.Subject.Key != key || (i == nil) != (key == absent) || i != nil && i.Authenticated() != (key == own) {
			t.Errorf("%.60s proves %+v", b.Subject, i)
		}
		if key == own {
			label = own.DID() // the record has the key
		}
		if p, err = verify(b, ""); err != nil || p.Subject.String() != label {
			t.Errorf("unasked, %.60s is about another (%v)", b.Subject, err)
		}
		for _, other := range []string{quantumKey(4).DID(), alice.DID(), key.Account().Words().String()} {
			if _, err := verify(b, other); !errors.Is(err, offline.ErrOtherSubject) {
				t.Errorf("%.60s passed for %.60s: %v", b.Subject, other, err)
			}
		}
	}
	for label, want := range map[string]error{
		w.bundle(spare).Subject: offline.ErrUnproved, w.bundle(absent).Subject: offline.ErrUnproved,
		"key-hash:": offline.ErrMalformed, "key-hash:zz": offline.ErrMalformed, w.bundle(own).Subject + "00": offline.ErrMalformed,
	} {
		b := w.bundle(own)
		b.Subject = label
		if _, err := verify(b, ""); !errors.Is(err, want) {
			t.Errorf("relabelled as %s: got %v, want %v", label, err, want)
		}
	}
}

func TestOnlyAMainKeyIsProvedByTheRecordAlone(t *testing.T) {
	decoy := stored.Record{Key: unknown, Account: alice.Account()}
	w := newWorld(t, 1, 50, (*world).registerDave, func(w *world) { w.state["elsewhere"] = decoy.Encode() })
	record := w.bundle(newDave)
	if p, err := offline.Verify(w.genesis, record, promptly); err != nil || len(record.State) != 1 || !p.Identity.Authenticated() || p.Identity.Account != dave.Account() {
		t.Fatalf("%d proofs show %+v: %v", len(record.State), p, err)
	}
	proof, err := w.stateTree.Prove([]byte("elsewhere"), w.state.get)
	must(t, err)
	lookalike := w.bundle(alice)
	lookalike.State[0], err = proof.Marshal()
	must(t, err)
	for _, b := range []wire.Bundle{record, lookalike} {
		for _, other := range []identity.PublicKey{davesDevice, unknown} {
			b.Subject = other.DID()
			if p, err := offline.Verify(w.genesis, b, promptly); !errors.Is(err, offline.ErrUnproved) {
				t.Errorf("got %+v, %v", p, err)
			}
		}
	}
}

func TestAmongAMillionAnUnscoredIdentityThatRotatedToMLDSAFitsIn8KB(t *testing.T) {
	w := newWorld(t, finality.MaxSeats, 2000, (*world).registerDave, func(w *world) { w.surround(dave.Account(), 1_000_000) })
	file, err := json.Marshal(w.bundleWith(finality.Trail{Final: w.trail.Final}, offline.Subject{Key: newDave}))
	must(t, err)
	if t.Logf("%d bytes", len(file)); len(file) > 8000 {
		t.Error("that is over the target")
	}
}

func TestBalanceDecaysUpToTheCheckpoint(t *testing.T) {
	w := newWorld(t, 1, 5)
	rules, later := w.genesis.Params, w.checkpoint(3, w.second)
	later.Time += 1e5 + 2*rules.DecayTickSeconds*1000
	w.trail.Final = w.finalize(w.second, 1, later)
	p, err := offline.Verify(w.genesis, w.bundle(alice), offline.Options{Now: time.UnixMilli(later.Time)})
	must(t, err)
	if want := 170 - 2*rules.DecayAmount; p.Identity.Balance != want || p.Identity.PresentAt(later.Time) {
		t.Errorf("got %+v, want an absent identity with %d", p.Identity, want)
	}
}

func rewrite(t *testing.T, raw []byte, edit func(*ics23.CommitmentProof)) []byte {
	t.Helper()
	var proof ics23.CommitmentProof
	must(t, proof.Unmarshal(raw))
	edit(&proof)
	raw, err := proof.Marshal()
	must(t, err)
	return raw
}

func TestFalseRecordsAreRefused(t *testing.T) {
	w := newWorld(t, 4, 50)
	absent, other := w.bundle(unknown), w.bundle(bob)
	for name, tamper := range map[string]func(*wire.Bundle){
		"wrong balance": func(b *wire.Bundle) {
			b.State[0] = rewrite(t, b.State[0], func(p *ics23.CommitmentProof) {
				r, err := stored.Decode(p.GetExist().Value)
				must(t, err)
				r.Balance++
				p.GetExist().Value = r.Encode()
			})
		},
		"wrong score": func(b *wire.Bundle) {
			b.Score = rewrite(t, b.Score, func(p *ics23.CommitmentProof) { p.GetExist().Value = (&stored.Standing{Trust: 1e6}).Encode() })
		},
		"another's record":  func(b *wire.Bundle) { b.State, b.Score = other.State, other.Score },
		"another's score":   func(b *wire.Bundle) { b.Score = other.Score },
		"another's absence": func(b *wire.Bundle) { b.State, b.Score = absent.State, nil },
		"relabelled absence": func(b *wire.Bundle) {
			b.State, b.Score = nil, nil
			for i, key := range [][]byte{stored.RecordKey(alice.Account().Words()), stored.AliasKey(alice.Account())} {
				b.State = append(b.State, rewrite(t, absent.State[i], func(p *ics23.CommitmentProof) { p.GetNonexist().Key = key }))
			}
		},
		"absence of the alias alone": func(b *wire.Bundle) {
			proof, err := w.stateTree.Prove(stored.AliasKey(alice.Account()), w.state.get)
			must(t, err)
			b.State[0], err = proof.Marshal()
			must(t, err)
			b.Score = nil
		},
		"device with its alias hidden": func(b *wire.Bundle) {
			*b = w.bundleWith(w.trail, offline.Subject{Words: device.Account().Words()})
			b.Subject = device.DID()
		},
		"no record":              func(b *wire.Bundle) { b.State, b.Score = nil, nil },
		"no score":               func(b *wire.Bundle) { b.Score = nil },
		"score of the absent":    func(b *wire.Bundle) { b.Subject, b.State = absent.Subject, absent.State },
		"another subject's name": func(b *wire.Bundle) { b.Subject = bob.DID() },
	} {
		b := w.bundle(alice)
		tamper(&b)
		if p, err := offline.Verify(w.genesis, b, promptly); !errors.Is(err, offline.ErrUnproved) {
			t.Errorf("%s: got %+v, %v", name, p, err)
		}
	}
}

func TestBundleMustBeTheOneExpectedAndRecent(t *testing.T) {
	w := newWorld(t, 1, 5)
	b, foreign, odd := w.bundle(alice), w.bundle(alice), w.bundle(alice)
	foreign.Network, odd.Kind = strings.Repeat("0", 64), "receipt"
	for _, c := range []struct {
		bundle  wire.Bundle
		options offline.Options
		want    error
	}{
		{b, offline.Options{Now: then.Add(time.Hour), Subject: alice.Hex()}, nil},
		{b, offline.Options{Now: then.Add(time.Hour + time.Second)}, offline.ErrStale},
		{b, offline.Options{Now: then.Add(time.Minute), MaxAge: time.Second}, offline.ErrStale},
		{b, offline.Options{Now: then.Add(-24 * time.Hour)}, offline.ErrFuture},
		{b, offline.Options{Now: then, Subject: bob.DID()}, offline.ErrOtherSubject},
		{foreign, promptly, offline.ErrOtherNetwork},
		{odd, promptly, offline.ErrMalformed},
	} {
		if _, err := offline.Verify(w.genesis, c.bundle, c.options); !errors.Is(err, c.want) {
			t.Errorf("%+v: got %v, want %v", c.options, err, c.want)
		}
	}
}

func TestABundleUnderRulesThatTheVerifierLacksIsNotJudged(t *testing.T) {
	w := newWorld(t, 1, 5)
	b, height, known := w.bundle(alice), w.trail.Final.Checkpoint.Height, w.genesis.Rules
	for start, want := range map[uint64]error{height: offline.ErrNewerRules, height + 1: nil} {
		w.genesis.Rules = append(slices.Clone(known), params.Activation{Version: params.KnownVersion + 1, Height: start})
		if _, err := offline.Verify(w.genesis, b, promptly); !errors.Is(err, want) {
			t.Errorf("at block %d, with new rules from %d: got %v, want %v", height, start, err, want)
		}
	}
}

func TestFalseCommitteesAreRefused(t *testing.T) {
	w := newWorld(t, 4, 5)
	usurpers := newSeats("usurper", 1, 4)
	theirs := w.finalize(usurpers, 4, w.checkpoint(2, usurpers))
	for want, tamper := range map[refusal.Code]func(*finality.Trail){
		finality.WrongCommittee: func(tr *finality.Trail) { tr.Final = theirs },
		finality.BadHandover:    func(tr *finality.Trail) { tr.Handovers[0].Next, tr.Final = usurpers.Committee, theirs },
		finality.BadBinding:     func(tr *finality.Trail) { tr.Bindings[0].Key = usurpers.Seats[0].Key },
		finality.NoQuorum:       func(tr *finality.Trail) { tr.Final = w.finalize(w.second, 2, tr.Final.Checkpoint) },
		finality.BadSignature:   func(tr *finality.Trail) { tr.Final.Checkpoint.Time += 1000 },
	} {
		trail := finality.Trail{Bindings: slices.Clone(w.trail.Bindings), Handovers: slices.Clone(w.trail.Handovers), Final: w.trail.Final}
		tamper(&trail)
		if _, err := offline.Verify(w.genesis, w.bundleWith(trail, offline.Subject{Key: alice}), promptly); refusal.CodeOf(err) != want {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}

func TestKnownCommitteeNeedsNoTrailAndRefusesItsPredecessor(t *testing.T) {
	w := newWorld(t, 4, 5)
	first, err := offline.Verify(w.genesis, w.bundle(alice), promptly)
	must(t, err)
	knowing := offline.Options{Now: then, Known: &first.Trusted}
	short := w.bundleWith(finality.Trail{Final: w.trail.Final}, offline.Subject{Key: alice})
	_, err = offline.Verify(w.genesis, short, knowing)
	must(t, err)
	if _, err := offline.Verify(w.genesis, short, promptly); refusal.CodeOf(err) != finality.WrongCommittee {
		t.Errorf("without the trail or the committee: %v", err)
	}
	retired := finality.Trail{Bindings: w.trail.Bindings, Final: w.finalize(w.founders, 4, w.checkpoint(9, w.founders))}
	if _, err := offline.Verify(w.genesis, w.bundleWith(retired, offline.Subject{Key: alice}), knowing); refusal.CodeOf(err) != finality.WrongCommittee {
		t.Errorf("signed by the founders after their term: %v", err)
	}
}

func TestNoChangedByteOfAProofChangesItsAnswer(t *testing.T) {
	w := newWorld(t, 1, 50)
	for _, who := range []identity.PublicKey{alice, unknown} {
		key, raw := stored.RecordKey(who.Account().Words()), w.bundle(who).State[0]
		for i := range 8 * len(raw) {
			changed := slices.Clone(raw)
			changed[i/8] ^= 1 << (i % 8)
			if value, err := offline.Value(w.stateTree.Root(), key, changed); err == nil && !slices.Equal(value, w.state[string(key)]) {
				t.Fatalf("bit %d made it prove %x", i, value)
			}
		}
	}
}
