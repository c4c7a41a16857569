//go:build long

package format1

import (
	"fmt"
	"path/filepath"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
)

// settings let everything happen within minutes. Only a proof's enrollment has
// a deadline that a slow machine could miss; a missed challenge costs little.
var settings = []string{
	"checkpoint_blocks=5", "scoring_period_blocks=6", "scoring_lag_blocks=2", "maturation_blocks=1", "day_seconds=30",
	"registration_bits=8", "challenge_bits=8", "challenge_interval_seconds=30", "challenge_window_seconds=40", "start_balance=1000",
	"committee_term_days=2", "committee_draw_seconds=30", "committee_draw_blocks=4", "committee_min_score=0", "committee_min_seats=3",
	"witness_trust=1", "sponsor_min_trust=1", "report_min_trust=0", "report_bits=8", "recovery_delay_seconds=1",
	"jury_draw_seconds=15", "jury_oversample=1000", "jury_commit_seconds=3600", "jury_reveal_seconds=3600", "jury_window_blocks=3",
	"proof_enroll_seconds=45", "proof_gap_seconds=1", "proof_reveal_seconds=3600", "proof_wait_seconds=1", "sigPeriod=0",
}

// world is the network from which the fixtures come. Only Ann mines, so there
// is no fork, and hers is the folder that is kept.
type world struct {
	t       *testing.T
	genesis string
	peers   []*peer
	// Ann, Ben, Cat and the rogue, who runs no node, are the founders.
	ann, ben, cat *peer
	rogue         *identity.PrivateKey
	// The guest is sponsored, the walker works its way in, and the heir recovers the guest.
	guest, walker, heir *peer

	firstSub string
	expected expected
}

// peer is a key in a data folder, and the node that runs there once started.
type peer struct {
	*testnet.Process
	w   *world
	dir datadir.Dir
	did string
}

func found(t *testing.T) *world {
	w := &world{t: t, genesis: filepath.Join(t.TempDir(), genesisFile), rogue: forge.Key(1)}
	w.ann, w.ben, w.cat = w.newPeer("p256"), w.newPeer("ed25519"), w.newPeer("p256")
	rules := params.StandardRuleset()
	rules.Adjudication = params.Adjudication{PoolSize: 1, Quorum: 1, AppealPoolSize: 2, AppealQuorum: 2, AppealWindowDays: 30}
	args := []string{"network", "new", "--preset", "fast", "--out", w.genesis, "--ruleset", tempFile(t, rules.Encode()), "--issuer", w.ann.did + "=0.75", "--pool", "club"}
	for _, did := range []string{w.ann.did, w.ben.did, w.cat.did, w.rogue.Public().DID()} {
		args = append(args, "--founder", did, "--allocate", did+"=100")
	}
	for _, assignment := range settings {
		args = append(args, "--set", assignment)
	}
	repute(t, args...).succeeds()
	w.ann.start("--public", "127.0.0.1:0")
	w.ben.follow()
	w.cat.follow()
	return w
}

func (w *world) newPeer(keyType string) *peer {
	dir := newFolder(w.t)
	return &peer{w: w, dir: dir, did: decode[struct{ DID string }](on(w.t, dir, "key", "new", "--type", keyType, "--json")).DID}
}

func (p *peer) start(flags ...string) {
	p.Process = start(p.w.t, p.dir, append(flags, "--network", p.w.genesis)...)
	p.w.peers = append(p.w.peers, p)
}

func (p *peer) follow() *peer {
	p.start("--bootstrap", p.w.ann.Address, "--no-mine", "--no-register")
	return p
}

func (p *peer) height() uint64 {
	status, err := p.Client.Status(p.w.t.Context())
	must(p.w.t, err)
	return status.Height
}

// run runs a command at the peer's node, once that knows what every earlier one did.
func (p *peer) run(args ...string) result {
	t := p.w.t
	t.Helper()
	mined := p.w.ann.height()
	eventually(t, "a node to catch up", func() error {
		if height := p.height(); height < mined {
			return fmt.Errorf("it is at block %d of %d", height, mined)
		}
		return p.Client.Ready(t.Context())
	})
	return on(t, p.dir, args...)
}

func (p *peer) does(args ...string) string {
	p.w.t.Helper()
	return p.run(args...).succeeds()
}

// insists repeats a command that the rules allow only after a while.
func (p *peer) insists(args ...string) (r result) {
	p.w.t.Helper()
	eventually(p.w.t, "the rules to allow it", func() error {
		r = p.run(args...)
		return r.differs(0)
	})
	return r
}

// post puts an event of the rogue's into a block.
func (w *world) post(network params.ID, draft event.Draft) {
	w.t.Helper()
	signed, err := event.Sign(network, w.rogue, draft, time.Now(), event.NewNonce())
	must(w.t, err)
	_, err = w.ann.Client.Submit(w.t.Context(), signed.Bytes())
	must(w.t, err)
	eventually(w.t, fmt.Sprint("a block with ", draft.Type), func() error {
		status, err := w.ann.Client.Event(w.t.Context(), signed.ID().String())
		if err == nil && status.Height == nil {
			return fmt.Errorf("it is %s", status.Status)
		}
		return err
	})
}
