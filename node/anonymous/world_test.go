package anonymous_test

import (
	"log/slog"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/client/threshold"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/anon/zk"
	"github.com/repute-net/repute/reputation/committee"
)

var (
	founder, alice = forge.Key(1), forge.Key(50)
	forum          = threshold.Want{Bar: anon.Bar{Balance: 10}, Audience: "https://forum.example", Nonce: "n"}
	sharedSetup    = sync.OnceValues(zk.UnsafeSetup)
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refuses(t testing.TB, err error, code refusal.Code, words string) {
	t.Helper()
	if refusal.CodeOf(err) != code || !strings.Contains(err.Error(), words) {
		t.Errorf("want %s with %q, got %s: %v", code, words, refusal.CodeOf(err), err)
	}
}

// world is a node that mines when told and holds the keys, and alice's wallet on it.
type world struct {
	testing.TB
	genesis *params.Genesis
	setup   zk.Setup
	keys    cid.Cid
	site    *nodetest.Node
	wallet  *anonymous.Service
}

// newWorld's ruleset pins the keys, and alice is registered.
func newWorld(t testing.TB, founders int) *world {
	t.Helper()
	setup, err := sharedSetup()
	must(t, err)
	w := &world{TB: t, setup: setup, keys: blobid.Of(setup.Keys)}
	g := nodetest.Genesis(t, founders, "challenge_interval_seconds=86400", "max_drift_seconds=3600", "decay_tick_seconds=86400",
		"checkpoint_blocks=2", "block_seconds=15", "anon_root_seconds=3600")
	rules := g.Ruleset
	rules.AnonymousKeys = w.keys.String()
	w.genesis, err = g.WithRuleset(rules)
	must(t, err)
	w.site = nodetest.Start(t, nodetest.Options{Genesis: w.genesis, Key: founder, NoRegister: true, NoMine: true, Committee: true})
	for _, blob := range [][]byte{setup.Keys, setup.ProvingKey} {
		_, err := w.site.Blobs().Put(t.Context(), blob)
		must(t, err)
	}
	if founders > 0 {
		w.pending(w.site, committee.TypeKey)
	}
	registering := nodetest.Start(t, nodetest.Options{Genesis: w.genesis, Key: alice, NoMine: true})
	_, err = w.site.Submit(t.Context(), w.pending(registering, reputation.TypeRegister).Bytes())
	must(t, err)
	w.advance()
	w.wallet = serviceOf(w.site, alice.Secret(), time.Now())
	return w
}

func (w *world) pending(n *nodetest.Node, kind event.Type) (found *chain.Checked) {
	w.Helper()
	nodetest.Eventually(w, "an event is pending", func() bool {
		return slices.ContainsFunc(n.Pool().Pending(), func(e *chain.Checked) bool {
			found = e
			return e.Type == kind
		})
	})
	return found
}

// advance mines to the next checkpoint, which makes the one before final.
func (w *world) advance() {
	w.Helper()
	height := w.site.Confirm(w).Header.Height
	if height%2 == 1 {
		height = w.site.Confirm(w).Header.Height
	}
	nodetest.Eventually(w, "the committee has voted", func() bool {
		if len(w.genesis.Founders) == 0 {
			return true
		}
		trail, _ := w.site.Finalizer().Trail(0)
		return trail.Final.Checkpoint.Height == height-2 && w.site.Chain().Justified().Header.Height == height
	})
}

// publish puts alice's leaf into the newest tree.
func (w *world) publish() {
	w.Helper()
	w.site.Enact(w, alice, commitment.PublishDraft(anon.Secret(alice.Secret()).Commitment(w.genesis.ID())))
	w.advance()
	_, err := w.wallet.Prove(w.Context(), forum, nil)
	refuses(w, err, anonymous.NotYet, "not final yet")
	w.advance()
}

func (w *world) prove(r threshold.Want) wire.ThresholdProof {
	w.Helper()
	proof, err := w.wallet.Prove(w.Context(), r, nil)
	must(w, err)
	return proof
}

func (w *world) verify(s *anonymous.Service, p wire.ThresholdProof, want threshold.Want) error {
	_, err := s.Verify(w.Context(), p, want)
	return err
}

// serviceOf is alice's service on a node, with any secret and a clock that stands still.
func serviceOf(n *nodetest.Node, secret anon.Secret, now time.Time) *anonymous.Service {
	return anonymous.New(anonymous.Config{
		Genesis: n.Genesis(), Trees: n.AnonymousTrees(), View: n.View, Fetcher: n.Blobs(), Keeper: n.Blobs(),
		Self: func() (self *reputation.Identity, err error) {
			err = n.Ledger(func(l *reputation.Ledger, _ chain.Tip) (err error) {
				self, err = l.Identity(alice.Public())
				return err
			})
			return self, err
		},
		Secret: func() (anon.Secret, error) { return secret, nil }, Now: func() time.Time { return now }, Log: slog.New(slog.DiscardHandler),
	})
}
