package light

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/policy"
)

func judge(t *testing.T, n *Node, key identity.PublicKey, text string) wire.Verdict {
	t.Helper()
	p, err := policy.Compile(text)
	must(t, err)
	v, err := n.Judge(key, p)
	must(t, err)
	return v
}

func doubts(t *testing.T, n *Node, why string) {
	t.Helper()
	if v := judge(t, n, alice, "true"); v.Allowed || v.Current || !strings.Contains(v.Reasons[0], why) {
		t.Fatalf("want a denial that says %q, got %+v", why, v)
	}
}

func knows(t *testing.T, n *Node, balance string) {
	t.Helper()
	if v := judge(t, n, alice, "balance > 0"); !v.Allowed || string(v.Facts["balance"]) != balance {
		t.Fatalf("want alice's balance of %s, got %+v", balance, v)
	}
}

func TestAFalseProofIsNeverBelievedAndAnHonestPeerIsAskedInstead(t *testing.T) {
	w := newNetwork(t)
	truth := w.state(120)
	trail := w.trail(20, 0, truth)
	for name, lie := range map[string]func([]byte) ([]byte, error){
		"a wrong balance":          proofsOf(w.state(900)),
		"a false absence":          proofsOf(w.state(0)),
		"a true absence elsewhere": func([]byte) ([]byte, error) { return proofsOf(truth)([]byte("nobody")) },
		"no proof at all":          func([]byte) ([]byte, error) { return []byte("trust me"), nil },
	} {
		t.Run(name, func(t *testing.T) {
			n, liar := w.light(w.db()), w.server(trail, lie)
			w.meet(n, liar)
			doubts(t, n, "no peer proved")
			if connected(n, liar) {
				t.Error("the liar is still a peer")
			}
			if found, err := n.Behind(alice.Account()); found != nil || err == nil {
				t.Errorf("a doubt must be an error and not an absence: %v, %v", found, err)
			}
			w.meet(n, w.server(trail, lie), w.server(trail, lie), w.server(trail, proofsOf(truth)))
			knows(t, n, "120")
			if v := judge(t, n, stranger, "true"); v.Allowed || !v.Current {
				t.Errorf("a true absence: %+v", v)
			}
		})
	}
}

func TestTrustComesFromTheProvedScores(t *testing.T) {
	w := newNetwork(t)
	truth := w.state(120)
	trail, n := w.trail(20, 0, truth), w.light(w.db())
	inflated := proofsOf(w.state(900))
	w.meet(n, w.server(trail, func(key []byte) ([]byte, error) {
		if len(key) == len(identity.Account{}) {
			return inflated(key)
		}
		return proofsOf(truth)(key)
	}))
	// Without the proof, trust would read as 0 and meet this policy.
	if v := judge(t, n, alice, "trust < 0.1"); v.Allowed || v.Current {
		t.Fatalf("judged without proved scores: %+v", v)
	}
	w.meet(n, w.server(trail, proofsOf(truth)))
	if v := judge(t, n, alice, "trust > 0.1 && !convicted"); !v.Allowed || string(v.Facts["trust"]) != "0.12" {
		t.Fatalf("%+v", v)
	}
}

func TestAnOldCheckpointAdmitsNobody(t *testing.T) {
	w := newNetwork(t)
	before, now := w.state(900), w.state(120)
	n := w.light(w.db())
	doubts(t, n, "no final checkpoint yet")
	w.meet(n, w.server(w.trail(10, time.Hour, before), proofsOf(before)))
	doubts(t, n, "minutes old, and the limit is 5")
	w.meet(n, w.server(w.trail(20, 0, now), proofsOf(now)))
	knows(t, n, "120")
}

func TestItNeverGoesBackEvenAfterARestart(t *testing.T) {
	w := newNetwork(t)
	before, now, db := w.state(900), w.state(120), w.db()
	w.meet(w.light(db), w.server(w.trail(20, 0, now), proofsOf(now)))

	n := w.light(db)
	laggard := w.server(w.trail(10, time.Second, before), func([]byte) ([]byte, error) { return nil, nil })
	w.meet(n, laggard)
	doubts(t, n, "no peer serves proofs")
	if at, _ := n.Checkpoint(); at.Height != 20 || !connected(n, laggard) {
		t.Fatalf("at block %d; a peer that only lags is connected: %t", at.Height, connected(n, laggard))
	}
}

func TestAFalseCommitteeIsNeverFollowed(t *testing.T) {
	w := newNetwork(t)
	truth, forged := w.state(120), w.state(900)
	elected, usurpers, impostors := newOffice(1, 2), newOffice(1, 3), newOffice(0, 3)
	bindings := []finality.Binding{w.binding}
	last := w.final(w.founders, elected, 20, 0, truth)
	honest := finality.Trail{Bindings: bindings, Handovers: []finality.Handover{{Final: last, Next: elected.Committee}}, Final: w.final(elected, elected, 30, 0, truth)}

	unsigned, err := finality.NewBinding(w.genesis.ID(), forge.Key(8), impostors.secret)
	must(t, err)
	unsigned.Account = w.binding.Account
	usurped := w.final(usurpers, usurpers, 40, 0, forged)
	for name, trail := range map[string]finality.Trail{
		"a key that no founder signed": {Bindings: []finality.Binding{unsigned}, Final: w.final(impostors, impostors, 40, 0, forged)},
		"no hand-over":                 {Bindings: bindings, Final: usurped},
		"a hand-over to others":        {Bindings: bindings, Handovers: []finality.Handover{{Final: last, Next: usurpers.Committee}}, Final: usurped},
		"a forged hand-over":           {Bindings: bindings, Handovers: []finality.Handover{{Final: w.final(impostors, usurpers, 20, 0, forged), Next: usurpers.Committee}}, Final: usurped},
	} {
		t.Run(name, func(t *testing.T) {
			n, liar := w.light(w.db()), w.server(trail, proofsOf(forged))
			w.meet(n, liar)
			doubts(t, n, "no final checkpoint yet")
			if connected(n, liar) {
				t.Error("the liar is still a peer")
			}
			w.meet(n, w.server(trail, proofsOf(forged)), w.server(honest, proofsOf(truth)))
			knows(t, n, "120")

			w.meet(n, w.server(w.trail(50, 0, forged), proofsOf(forged)))
			if at, committee := n.Checkpoint(); at.Height != 30 || committee != 1 {
				t.Errorf("the founders, out of office, moved it to block %d of committee %d", at.Height, committee)
			}
		})
	}
}

func TestAPeersWordConfirmsNoEvent(t *testing.T) {
	w := newNetwork(t)
	truth := w.state(120)
	n, liar := w.light(w.db()), w.server(w.trail(20, 0, truth), proofsOf(truth))
	liar.answer("push/1", func([]byte) ([]byte, error) { return []byte{1}, nil })
	liar.answer("receipt/1", func([]byte) ([]byte, error) { return make([]byte, 8), nil })
	w.meet(n, liar)

	foreign, err := event.Sign(params.Open().ID(), forge.Key(7), reputation.PresenceDraft(true), time.Now(), event.NewNonce())
	must(t, err)
	if n.Submit(t.Context(), foreign) == nil {
		t.Error("it handed on an event for which peers would ban it")
	}
	e, err := event.Sign(w.genesis.ID(), forge.Key(7), reputation.PresenceDraft(true), time.Now(), event.NewNonce())
	must(t, err)
	must(t, n.Submit(t.Context(), e))
	if status, err := n.Event(t.Context(), e.ID()); err != nil || status.Status != wire.Pending || connected(n, liar) {
		t.Fatalf("%+v, %v; the liar is a peer: %t", status, err, connected(n, liar))
	}
}

func TestFullPeersDoNotCountALightNode(t *testing.T) {
	w := newNetwork(t)
	truth := w.state(120)
	n, full, other := w.light(w.db()), w.server(w.trail(20, 0, truth), proofsOf(truth)), w.host(false)
	w.meet(n, full)
	knows(t, n, "120")
	eventually(t, "the full hosts meet", func() bool { _, err := full.Connect(t.Context(), other.Addrs()[0]); return err == nil })
	if peers := full.Peers(); len(peers) != 1 || peers[0].ID != other.ID() {
		t.Fatalf("a full node would sync from %v", peers)
	}
}

func TestANetworkWithoutFoundersIsRefused(t *testing.T) {
	if _, err := New(Config{Genesis: params.Open()}); !errors.Is(err, ErrNoCommittee) {
		t.Fatal(err)
	}
}
