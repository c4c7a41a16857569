package node_test

import (
	"slices"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/doctor"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

var owner, friend, newcomer = forge.Key(1), forge.Key(2), forge.Key(5000)

func sure(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// calm is a network on which nothing expires while a test runs.
func calm(t *testing.T, set ...string) *params.Genesis {
	t.Parallel()
	return nodetest.Genesis(t, 2, append([]string{"challenge_interval_seconds=86400", "challenge_window_seconds=86400", "max_drift_seconds=3600"}, set...)...)
}

func folderOf(t *testing.T, key *identity.PrivateKey) datadir.Dir {
	dir := datadir.Dir(t.TempDir())
	_, err := wallet.Import(dir.KeyFile(), key)
	sure(t, err)
	return dir
}

func keyIn(t *testing.T, dir datadir.Dir) *identity.PrivateKey {
	key, err := wallet.Load(dir.KeyFile())
	sure(t, err)
	return key
}

// startIn starts a node on a folder's keys, with an empty chain.
func startIn(t *testing.T, g *params.Genesis, dir datadir.Dir) *nodetest.Node {
	key := keyIn(t, dir)
	ring, err := keyring.Open(dir, key.Public())
	sure(t, err)
	return nodetest.Start(t, nodetest.Options{Genesis: g, Key: key, Keys: ring, NoMine: true, NoRegister: true})
}

func mineUntil(t *testing.T, n *nodetest.Node, what string, holds func() bool) {
	t.Helper()
	nodetest.Eventually(t, what, func() bool {
		if n.Pool().Len() > 0 {
			n.Confirm(t)
		}
		return holds()
	})
}

func awaitLog(t *testing.T, n *nodetest.Node, text string) {
	t.Helper()
	nodetest.Eventually(t, "the log says "+text, func() bool {
		logs, err := n.Client.Logs(t.Context(), 0)
		sure(t, err)
		time.Sleep(20 * time.Millisecond)
		return slices.ContainsFunc(logs.Entries, func(e wire.LogEntry) bool { return strings.Contains(e.Message, text) })
	})
}

func diagnosed(t *testing.T, n *nodetest.Node, grade wire.Grade, text string) {
	t.Helper()
	checks := doctor.Running(n.Node, datadir.Dir(t.TempDir()), 0, true).Checks
	if !slices.ContainsFunc(checks, func(c wire.Check) bool {
		return c.Name == "identity" && c.Verdict == grade && strings.Contains(c.Finding, text)
	}) {
		t.Errorf("the doctor found %+v, want %s with %q", checks, grade, text)
	}
}

func TestANodeTakesUpItsNextKeyAndGoesBackWhenAReorganizationUndoesThat(t *testing.T) {
	g, dir := calm(t), folderOf(t, owner)
	crashed := startIn(t, g, dir)
	next, err := crashed.NextKey(identity.MLDSA65)
	sure(t, err)
	crashed.Stop()

	n := startIn(t, g, dir)
	if again, err := n.NextKey(identity.MLDSA65); err != nil || again.Public() != next.Public() || n.Key() != owner.Public() {
		t.Fatalf("after a crash the next key is another, or is in use already: %v", err)
	}
	uses := func(key *identity.PrivateKey) {
		t.Helper()
		nodetest.Eventually(t, "the node uses "+key.Public().String(), func() bool { return n.Key() == key.Public() })
		if keyIn(t, dir).Public() != key.Public() {
			t.Fatal("the key file holds another key than the node uses")
		}
	}
	n.Rotate(t, owner, next)
	uses(next)

	fork := forge.Open(t, g, reputation.NewRules(g))
	for i := 1; n.Identity(t, owner.Public()).Role == rule.Frozen; i++ {
		_, err := n.Chain().Import(t.Context(), forge.Mine(t, fork, time.UnixMilli(g.Time+int64(i))))
		sure(t, err)
	}
	uses(owner)

	mineUntil(t, n, "the rotation is in a block again", func() bool { return n.Identity(t, owner.Public()).Role == rule.Frozen })
	uses(next)
	mineUntil(t, n, "the new key claims presence", func() bool { return n.Identity(t, next.Public()).Present })
	nodetest.Eventually(t, "the folder notes the account", func() bool { return keyring.Account(dir, next.Public()) == owner.Public().Account() })
	if third, err := n.NextKey(identity.MLDSA65); err != nil || third.Public() == next.Public() {
		t.Errorf("the key in use was offered as its own successor: %v", err)
	}
}

func TestAHeadlessServerEarnsBesideALaptopOutlastsItAndStopsWhenFrozen(t *testing.T) {
	g := calm(t)
	laptop, server := startIn(t, g, folderOf(t, owner)), startIn(t, g, folderOf(t, newcomer))
	_, err := server.Client.Connect(t.Context(), laptop.Host().Addrs()[0])
	sure(t, err)
	laptop.AddDevice(t, owner, newcomer, rule.Headless)
	awaitLog(t, server, "is a headless device")
	if server.Account() != owner.Public().Account() {
		t.Error("the server does not act for the identity")
	}
	self := func(n *nodetest.Node) *reputation.Identity { return n.Identity(t, owner.Public()) }
	mineUntil(t, laptop, "the identity is present", func() bool { return self(laptop).Present })
	before := self(laptop).Balance
	laptop.Enact(t, friend, reputation.ChallengeDraft(&g.Params, owner.Public(), [32]byte{1}))
	mineUntil(t, laptop, "both nodes see the challenge solved", func() bool {
		return !slices.ContainsFunc([]*nodetest.Node{laptop, server}, func(n *nodetest.Node) bool {
			seen := n.Challenges()
			return len(seen) != 1 || !seen[0].Incoming || seen[0].Status != "solved"
		})
	})
	if got := self(laptop); got.Solved != 1 || got.Balance != before+g.Params.SolveReward {
		t.Errorf("two answers led to %+v", got)
	}

	nodetest.Eventually(t, "the two have one head", func() bool { return laptop.Chain().Head().Hash == server.Chain().Head().Hash })
	laptop.Stop()
	server.Enact(t, owner, reputation.PresenceDraft(false))
	mineUntil(t, server, "the server claims presence again", func() bool { return self(server).Present })
	server.Enact(t, friend, reputation.PresenceDraft(true))
	if _, err := server.Challenge(t.Context(), friend.Public()); err == nil || !strings.Contains(err.Error(), "headless") {
		t.Errorf("a headless device's challenge gave %v", err)
	}
	diagnosed(t, server, wire.Pass, "headless")

	server.Enact(t, owner, custody.RemoveDraft(newcomer.Public().Account()))
	awaitLog(t, server, "KEY IS FROZEN")
	diagnosed(t, server, wire.Fail, "frozen")
	if status, err := server.Client.Status(t.Context()); err != nil || status.Role != "frozen" || status.Authenticated {
		t.Errorf("the status is %+v, %v", status, err)
	}
}

func TestARecoveryAlarmsTheOldNodeAndMovesTheIdentityToTheNewOne(t *testing.T) {
	g := calm(t, "recovery_delay_seconds=600")
	old, fresh := startIn(t, g, folderOf(t, owner)), startIn(t, g, folderOf(t, newcomer))
	_, err := fresh.Client.Connect(t.Context(), old.Host().Addrs()[0])
	sure(t, err)
	account := owner.Public().Account()
	next, err := fresh.NextKey(identity.Ed25519)
	sure(t, err)
	claim, err := custody.NewClaim(g.ID(), account, next.Public(), time.Now().UnixMilli(), next.Sign)
	sure(t, err)
	old.Enact(t, owner, custody.GuardiansDraft(1, friend.Public().Account()))
	old.Enact(t, friend, claim.ApprovalDraft())
	awaitLog(t, old, "GUARDIANS ARE REPLACING")
	diagnosed(t, old, wire.Fail, "guardians are recovering")

	forge.Mine(t, old.Chain(), time.Now().Add(11*time.Minute))
	awaitLog(t, old, "KEY IS FROZEN")
	nodetest.Eventually(t, "the new node acts for the identity", func() bool {
		_, _ = fresh.Client.Sync(t.Context()) // the block was not announced
		time.Sleep(100 * time.Millisecond)
		return fresh.Key() == next.Public() && fresh.Account() == account
	})
}

func TestANodeThatJoinsAnIdentityStopsRegisteringAndMinesForIt(t *testing.T) {
	g := calm(t, "registration_bits=48")
	var solving atomic.Bool
	n := nodetest.Start(t, nodetest.Options{Genesis: g, Key: newcomer, NoMine: true, OnRegistration: func(node.Progress) { solving.Store(true) }})
	nodetest.Eventually(t, "the work has begun", solving.Load)
	n.AddDevice(t, owner, newcomer, rule.Active)
	awaitLog(t, n, "stopped the registration")
	awaitLog(t, n, "is an active device")
	nodetest.Eventually(t, "it mines for the identity", func() bool {
		_ = n.Rush() // fails only if it is rushing already
		return n.Chain().Head().Header.Height > 1 && n.Chain().Head().Header.Miner == owner.Public().Account()
	})
}
