package journeys

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/wire"
)

// shortLived makes a term last six seconds, and a block go after about thirty.
// An event lasts only ten, so a step that sends one repeats until it shows.
var shortLived = append([]string{
	"checkpoint_blocks=3", "day_seconds=2", "equivocation_days=3650", "decay_amount=0",
	"committee_term_days=3", "committee_draw_seconds=4", "committee_draw_blocks=2", "committee_min_score=0",
	"witness_trust=1", "maturation_blocks=0", "registration_bits=8", "challenge_bits=8",
	"keep_blocks=4", "event_window_seconds=10", "nonce_memory_seconds=20",
}, quickTables...)

func TestFinalityOutlastsAHandOverPruningASnapshotAndARestore(t *testing.T) {
	t.Parallel()
	w := foundWith(t, 1, func(w *world) []string {
		w.must(os.WriteFile(w.founders[0].dir.ConfigFile(), []byte("archive = true\n"), 0o600))
		return nil
	}, shortLived...)
	founder, operator := w.founders[0], w.join("operator", "ed25519")
	past := makeHistory(founder, operator)

	// The operator is no founder, so only its ticket can seat it.
	founder.insists([]string{"trust", "rate", operator.did, "10"}, func() error { return operator.run("committee", "join").differs(0) })
	first := founder.awaitBothSigning(0)
	backup := filepath.Join(t.TempDir(), "operator.backup")
	operator.run("backup", "--out", backup).succeeds()

	lastOld := fmt.Sprint(past.height)
	w.eventually("the operator to prune", func() error { return operator.run("block", lastOld).differs(exitFailure, "pruned", "archive node") })
	founder.run("block", "1").succeeds()
	past.isKnownTo(operator)
	operator.run("event", past.links[0].Event).succeeds("key_rotate")
	if verified := decode[map[string]json.RawMessage](operator.run("chain", "verify", "--json")); verified["pruned"] == nil {
		t.Errorf("the pruned node verified %s", verified)
	}

	joiner := joinBySnapshot(founder, operator)
	joiner.run("block", lastOld).fails(exitFailure, "pruned")
	past.isKnownTo(joiner)
	joiner.addSite("forum", "authenticated").signIn(operator)
	audit := joiner.audit()
	second := joiner.awaitBothSigning(joiner.status().Height)
	if block := decode[wire.Block](founder.run("block", fmt.Sprint(second.Height), "--json")); block.Hash != second.Block || block.StateRoot != second.StateRoot {
		t.Errorf("the archive has %+v where the joiner has %+v", block, second)
	}

	// The backup lacks every vote since the first checkpoint, and no later one
	// can be final without the restored member's.
	operator.Kill()
	restored := &peer{w: w, name: "restored", dir: datadir.Dir(filepath.Join(t.TempDir(), "restored")), did: operator.did, words: operator.words}
	w.repute("restore", backup, "--data", string(restored.dir)).succeeds("Restored")
	restored.start()
	restored.catchUp()
	third := joiner.awaitBothSigning(restored.status().Height)
	if third.NextCommittee != first.NextCommittee {
		t.Errorf("the committee changed from %s to %s", first.NextCommittee, third.NextCommittee)
	}
	for _, p := range []*peer{founder, restored, joiner} {
		if strings.Contains(p.output(), "conflicting votes") {
			t.Errorf("%s saw an equivocation", p.name)
		}
	}

	audit.reaches(past.links[0].Event, first, second, third)
	checkBundlesOffline(joiner, restored)
}

// insists repeats a command until its effect shows.
func (p *peer) insists(args []string, shows func() error) {
	p.w.Helper()
	p.w.eventually(fmt.Sprint("the effect of ", args), func() error {
		if shows() == nil {
			return nil
		}
		sent := p.run(args...)
		if err := shows(); err != nil {
			return errors.Join(err, sent.differs(0))
		}
		return nil
	})
}

func (p *peer) status() wire.Status {
	p.w.Helper()
	status, err := p.Client.Status(p.w.Context())
	p.w.must(err)
	return status
}

func (p *peer) output() string {
	p.w.Helper()
	raw, err := os.ReadFile(p.OutputFile())
	p.w.must(err)
	return string(raw)
}

// awaitBothSigning returns a final checkpoint above a height, by both seats of committee 1.
func (p *peer) awaitBothSigning(above uint64) (c wire.LatestCheckpoint) {
	p.w.Helper()
	p.w.eventually(fmt.Sprintf("%s to have a checkpoint of the drawn committee above block %d", p.name, above), func() (err error) {
		c, err = p.Client.LatestCheckpoint(p.w.Context())
		if err == nil && (c.Committee != 1 || c.Height <= above || !slices.Equal(c.Signers, []int{0, 1})) {
			return fmt.Errorf("seats %v of committee %d signed block %d", c.Signers, c.Committee, c.Height)
		}
		return err
	})
	return c
}

// joinBySnapshot starts a node while the miner is stopped. So its only peer is
// pruned, and the snapshot stays on offer however slow the machine is.
func joinBySnapshot(miner, pruned *peer) *peer {
	w := miner.w
	w.Helper()
	resume := func(peers ...string) { miner.startWith(append(peers, "--archive", "--network", w.genesis)...) }
	w.eventually("a stop soon after a final block", func() error {
		w.must(miner.Stop(w.Context()))
		status := pruned.status()
		if !status.Stale {
			return nil
		}
		resume("--bootstrap", pruned.Address)
		pruned.awaitBothSigning(status.Height)
		return fmt.Errorf("block %d is final at %d", status.FinalHeight, status.Height)
	})
	joiner := w.newPeer("joiner", "p256")
	joiner.startWith("--network", w.genesis, "--bootstrap", pruned.Address, "--no-mine", "--no-register", "--public", "127.0.0.1:0")
	w.eventually("the joiner to have its peer's state", func() error {
		if ours, theirs := joiner.status(), pruned.status(); ours.Head != theirs.Head || ours.StateRoot != theirs.StateRoot || !ours.Integrity {
			return fmt.Errorf("it is at block %d of %d", ours.Height, theirs.Height)
		}
		if !strings.Contains(joiner.output(), "a snapshot that a final checkpoint vouches for") {
			return errors.New("it names no checkpoint")
		}
		return nil
	})
	resume("--bootstrap", pruned.Address, "--bootstrap", joiner.Address)
	return joiner
}
