package journeys

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"testing"
	"time"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/testnet"
	"github.com/repute-net/repute/testnet/testbin"
)

const patience = 2 * time.Minute

func TestMain(m *testing.M) { os.Exit(testbin.Run(m)) }

// world is a network on the fast preset. Only the first founder mines, so there
// is no fork, and what a command saw in a block stays there. That node also
// serves sign-in.
type world struct {
	*testing.T
	genesis  string
	founders []*peer
}

// peer is a key in a data folder, and the node that runs there once started.
type peer struct {
	*testnet.Process
	w          *world
	name       string
	dir        datadir.Dir
	did, words string
	// light nodes follow final checkpoints, and so never reach the head.
	light bool
}

// found starts a node for each founder. Each of set is NAME=VALUE.
func found(t *testing.T, founders int, set ...string) *world {
	t.Helper()
	return foundWith(t, founders, func(*world) []string { return nil }, set...)
}

// foundWith is found, with more flags for `network new` once the founders have keys.
func foundWith(t *testing.T, founders int, flags func(*world) []string, set ...string) *world {
	t.Helper()
	if testing.Short() {
		t.Skip("this test runs real nodes")
	}
	w := &world{T: t, genesis: filepath.Join(t.TempDir(), "genesis.json")}
	// The window is long, so that a slow machine costs nobody any balance.
	args := []string{"network", "new", "--preset", "fast", "--out", w.genesis, "--set", "challenge_window_seconds=3600"}
	for _, assignment := range set {
		args = append(args, "--set", assignment)
	}
	for i := range founders {
		p := w.newPeer(fmt.Sprint("founder", i+1), "p256")
		w.founders, args = append(w.founders, p), append(args, "--founder", p.did)
	}
	w.repute(append(args, flags(w)...)...).succeeds()
	for _, p := range w.founders {
		p.start()
	}
	return w
}

func (w *world) must(err error) {
	w.Helper()
	if err != nil {
		w.Fatal(err)
	}
}

// eventually waits until check passes.
func (w *world) eventually(what string, check func() error) {
	w.Helper()
	deadline := time.Now().Add(patience)
	for err := check(); err != nil; err = check() {
		if time.Now().After(deadline) {
			w.Fatalf("waited in vain for %s: %v", what, err)
		}
		time.Sleep(150 * time.Millisecond)
	}
}

func (w *world) newPeer(name, keyType string) *peer {
	w.Helper()
	p := &peer{w: w, name: name, dir: datadir.Dir(filepath.Join(w.TempDir(), name))}
	key := decode[struct{ DID, Words string }](w.repute("key", "new", "--type", keyType, "--json", "--data", string(p.dir)))
	p.did, p.words = key.DID, key.Words
	return p
}

// join starts a node whose new key is not on the chain, and does no work to get there.
func (w *world) join(name, keyType string) *peer {
	w.Helper()
	p := w.newPeer(name, keyType)
	p.start()
	return p
}

// start runs the peer's node, for the first time or again.
func (p *peer) start() {
	w := p.w
	w.Helper()
	flags := []string{"--network", w.genesis, "--public", "127.0.0.1:0"}
	if miner := w.founders[0]; p != miner {
		flags = []string{"--network", w.genesis, "--bootstrap", miner.Address, "--no-mine", "--no-register"}
	}
	p.startWith(flags...)
}

func (p *peer) startWith(flags ...string) {
	w := p.w
	w.Helper()
	ctx, cancel := context.WithTimeout(w.Context(), patience)
	defer cancel()
	process, err := testnet.Start(ctx, testbin.Path(w), p.dir, flags...)
	w.must(err)
	p.Process = process
	w.Cleanup(func() {
		process.Kill()
		if w.Failed() {
			w.Logf("%s:\n%s", p.name, process.Tail())
		}
	})
}

// catchUp waits until the node is ready, and has every block mined so far.
func (p *peer) catchUp() {
	w := p.w
	w.Helper()
	if p.light {
		return
	}
	mined, err := w.founders[0].Client.Status(w.Context())
	w.must(err)
	w.eventually(p.name+" to catch up", func() error {
		status, err := p.Client.Status(w.Context())
		if err == nil && (!status.Ready || status.Height < mined.Height) {
			return fmt.Errorf("it is at block %d of %d; ready is %t", status.Height, mined.Height, status.Ready)
		}
		return err
	})
}
