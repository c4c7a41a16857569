package light

import (
	"reflect"
	"testing"
	"time"

	ics23 "github.com/cosmos/ics23/go"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// web is a real chain of four founders, whose 12 certifications of each other all
// run out at one moment. A block removes one of them.
type web struct {
	*network
	chain   *chain.Chain
	members []identity.PublicKey
	expiry  time.Time
}

func newWeb(t *testing.T) *web {
	t.Helper()
	w := &web{network: newNetwork(t), expiry: time.Now().Truncate(time.Second).Add(-time.Minute)}
	for n := range 4 {
		w.members = append(w.members, forge.Key(n+1).Public())
	}
	// The long interval keeps a checkpoint fresh however slowly the test runs.
	p := forge.Genesis(t, "wot_sweep=1", "sigValidity=100", "sigPeriod=0", "msValidity=100000", "checkpoint_blocks=1000").Params
	var err error
	w.genesis, err = params.New(p, w.members, w.expiry.Add(-100*time.Second))
	must(t, err)
	w.chain = forge.Open(t, w.genesis, reputation.NewRules(w.genesis))
	return w
}

// sealed is what a checkpoint commits to.
type sealed struct {
	header chain.Header
	state  *store.Snapshot
	scores *reputation.ScoreTree
}

// seal copies the head's state, and leaves marks on the first founder.
func (w *web) seal(marks ...jury.MarkKind) sealed {
	view, db := w.chain.View(), w.db()
	defer view.Close()
	tx := db.Begin()
	must(w.T, view.State().Scan(nil, nil, func(key, value []byte) (bool, error) {
		tx.State().Put(key, value)
		return true, nil
	}))
	for i, kind := range marks {
		change := &rule.Change{View: &rule.View{State: tx.State()}, Overlay: tx.State()}
		must(w.T, jury.Brand(change, w.members[0].Account(), jury.Mark{Case: event.ID{byte(i + 1)}, Kind: kind}))
	}
	must(w.T, tx.Commit(false))
	s := sealed{header: view.Head().Header, state: db.Snapshot()}
	w.Cleanup(s.state.Close)
	var err error
	s.scores, err = reputation.ScoresAt(w.Context(), s.state.State(), &w.genesis.Params, s.header)
	must(w.T, err)
	return s
}

// at returns a light node that has verified a checkpoint.
func (w *web) at(s sealed) *Node {
	root, err := s.state.Root()
	must(w.T, err)
	n := w.light(w.db())
	n.anchor = newAnchor(finality.Checkpoint{Height: s.header.Height, Time: s.header.Time, StateRoot: root, ScoresRoot: s.scores.Root()})
	return n
}

func (w *web) serving(state *store.Snapshot, scores *reputation.ScoreTree) *server {
	return w.server(finality.Trail{}, func(key []byte) (_ []byte, err error) {
		var proof *ics23.CommitmentProof
		if len(key) == len(identity.Account{}) {
			proof, err = scores.Prove(identity.Account(key))
		} else {
			proof, err = state.Prove(key)
		}
		if err != nil {
			return nil, err
		}
		return proof.Marshal()
	})
}

// judgeFully decides as a full node does, by reading the whole state.
func (w *web) judgeFully(s sealed, key identity.PublicKey, text string) policy.Decision {
	p, err := policy.Compile(text)
	must(w.T, err)
	view := w.chain.View()
	defer view.Close()
	next := view.Next(time.Now())
	next.Time = s.header.Time
	subject, err := policy.Gather(reputation.Read(s.state.State(), &w.genesis.Params, next), key, time.Now())
	must(w.T, err)
	return p.Decide(subject)
}

func TestLightAndFullVerdictsAgreeWhileCertificationsExpire(t *testing.T) {
	const text = `wot.member && wot.certifications >= 3 && wot.issued >= 3 && convictions == 0 && malicious_reports == 0 && !convicted && open_cases == 0`
	w := newWeb(t)
	// The last founder left needs no certification, and is a member again.
	for _, c := range []struct {
		after   time.Duration
		members int
		holding string
	}{{-time.Millisecond, 4, "3"}, {0, 0, "0"}, {time.Second, 1, "0"}} {
		forge.Mine(t, w.chain, w.expiry.Add(c.after))
		s := w.seal(jury.Conviction, jury.MaliciousReport, jury.Conviction, jury.Equivocation)
		n := w.at(s)
		w.meet(n, w.serving(s.state, s.scores))
		members := 0
		for i, key := range append([]identity.PublicKey{stranger}, w.members...) {
			v, full := judge(t, n, key, text), w.judgeFully(s, key, text)
			if !v.Current || v.Allowed != full.Allowed || !reflect.DeepEqual(v.Facts, wire.Facts(full.Facts)) ||
				!reflect.DeepEqual(v.Reasons, full.Reasons) || !reflect.DeepEqual(v.Help, append([]string{}, full.Help...)) {
				t.Errorf("%s after the expiry, the light node says %+v and the full one %+v", c.after, v, full)
			}
			if i > 0 && string(v.Facts["wot.certifications"]) != c.holding ||
				i == 1 && (string(v.Facts["convictions"]) != "2" || string(v.Facts["malicious_reports"]) != "1") {
				t.Errorf("%s after the expiry, founder %d has %s", c.after, i, v.Facts)
			}
			if judge(t, n, key, `wot.member_for > duration("1m")`).Allowed {
				members++
			}
		}
		if members != c.members {
			t.Errorf("%s after the expiry there are %d members, want %d", c.after, members, c.members)
		}
	}
}

func TestAPeerCanHideNeitherAnExpiryNorAMark(t *testing.T) {
	w := newWeb(t)
	forge.Mine(t, w.chain, w.expiry.Add(-time.Second))
	before := w.seal()
	forge.Mine(t, w.chain, w.expiry)
	clean, truth := w.seal(), w.seal(jury.Conviction, jury.MaliciousReport)
	for _, c := range []struct {
		policy string
		liar   *server
	}{
		{"wot.certifications > 0", w.serving(truth.state, before.scores)},
		{"wot.member", w.serving(before.state, truth.scores)},
		{"convictions == 0", w.serving(clean.state, truth.scores)},
		{"malicious_reports == 0", w.serving(clean.state, truth.scores)},
	} {
		// The node has proved the identity already, so only this fact's proof is false.
		n, honest := w.at(truth), w.serving(truth.state, truth.scores)
		w.meet(n, honest)
		if v := judge(t, n, w.members[0], "authenticated"); !v.Allowed {
			t.Fatalf("%+v", v)
		}
		n.Host().Ban(honest.ID(), "to leave the liar alone")
		w.meet(n, c.liar)
		if v := judge(t, n, w.members[0], c.policy); v.Allowed || v.Current || connected(n, c.liar) {
			t.Errorf("%s: %+v; the liar is a peer: %t", c.policy, v, connected(n, c.liar))
		}
		w.meet(n, w.serving(truth.state, truth.scores))
		if v := judge(t, n, w.members[0], c.policy); v.Allowed || !v.Current {
			t.Errorf("%s, from an honest peer: %+v", c.policy, v)
		}
	}
}
