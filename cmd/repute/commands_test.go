//go:build unix

package main

import (
	"encoding/json"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/testnet"
)

// on aims a command at a node, with the flag after the arguments.
func on(node *testnet.Process, args ...string) []string {
	return append(args, "--data", string(node.Dir))
}

// Nobody mines unasked here, so each step finds the chain as the last left it.
func TestCommandsFollowARegistrationIntoItsBlock(t *testing.T) {
	t.Parallel()
	node := startNode(t, newFolder(t), "--network", fastGenesis(t), "--no-register", "--no-mine")
	invoke(t, on(node, "status")...).prints(0, node.DID, node.Address, "not registered")
	invoke(t, on(node, "me")...).prints(0, node.DID, "repute register")
	invoke(t, on(node, "identities")...).prints(0, "No identities.")
	invoke(t, on(node, "authenticate", node.DID)...).prints(exitDenied, "not registered")
	invoke(t, on(node, "authenticate", "nonsense")...).fails(exitFailure)
	invoke(t, on(node, "identity", node.DID)...).fails(exitFailure)
	invoke(t, on(node, "peers")...).prints(0, "No peers")
	invoke(t, on(node, "sync")...).fails(exitFailure, "peer")
	invoke(t, on(node, "mine")...).fails(exitFailure, "nothing to mine")
	invoke(t, on(node, "mempool", "--json")...).prints(0, "[]")

	invoke(t, on(node, "register")...).prints(0, "has started")
	var pending []wire.PendingEvent
	waitFor(t, "the registration", func() bool {
		pending = invokeJSON[[]wire.PendingEvent](t, on(node, "mempool")...)
		return len(pending) > 0
	})
	cid := pending[0].UID
	invoke(t, on(node, "mempool")...).prints(0, cid, "identity_register", node.DID)
	invoke(t, on(node, "event", cid)...).prints(0, "pending", node.DID, "pow_nonce")

	invoke(t, on(node, "mine")...).prints(0, "full speed")
	waitFor(t, "the block", func() bool { return invokeJSON[wire.MyIdentity](t, on(node, "me")...).Registered })
	block := invokeJSON[wire.Block](t, on(node, "block", "1")...)
	invoke(t, on(node, "block", block.CID)...).prints(0, block.Hash, block.StateRoot, cid, "identity_register")
	invoke(t, on(node, "block", "99")...).fails(exitFailure)
	invoke(t, on(node, "event", cid)...).prints(0, "confirmed")
	invoke(t, on(node, "network", "show")...).prints(0, block.Hash, "20 bits", "challenge_bits")
	invoke(t, on(node, "register")...).prints(0, "Already registered, with a balance of 100.")

	me := invokeJSON[wire.MyIdentity](t, on(node, "me")...)
	invoke(t, on(node, "me")...).prints(0, me.Pubkey, "authenticated")
	invoke(t, on(node, "identity", me.Pubkey)...).prints(0, node.DID, "authenticated")
	invoke(t, on(node, "identities", "--limit", "1")...).prints(0, "BALANCE", node.DID)
	invoke(t, on(node, "identities", "--after", node.DID)...).prints(0, "No identities.")
	invoke(t, "authenticate", me.Pubkey, "--api", node.API, "--data", string(newFolder(t))).prints(0, "Authenticated, with a balance of 100.")
	invoke(t, on(node, "logs")...).prints(0, cid)
}

func TestCommandsConnectChallengeAndFollowTheLog(t *testing.T) {
	t.Parallel()
	genesis := fastGenesis(t)
	first := startNode(t, newFolder(t), "--network", genesis)
	second := startNode(t, newFolder(t), "--network", genesis, "--no-register", "--no-mine")
	follow := begin(t, nil, on(second, "logs", "--follow", "--json")...)

	parts := strings.Split(first.Address, "/") // /ip4/HOST/tcp/PORT/p2p/ID
	invoke(t, on(second, "connect", parts[2], parts[4])...).prints(0, parts[6])
	waitFor(t, "the peer", func() bool { return len(invokeJSON[[]wire.Peer](t, on(second, "peers")...)) == 1 })
	invoke(t, on(second, "peers")...).prints(0, "127.0.0.1:")
	invoke(t, on(second, "sync")...).prints(0, "Comparing")
	invoke(t, on(second, "register")...).prints(0)

	// The schedulers challenge too, so ours may have to wait its turn.
	var sent wire.ChallengeSent
	waitFor(t, "a challenge to be accepted", func() bool {
		c := invoke(t, on(first, "challenge", second.DID, "--json")...)
		return c.status() == 0 && json.Unmarshal([]byte(c.stdout.String()), &sent) == nil
	})
	issued := invokeJSON[[]wire.IssuedChallenge](t, on(first, "challenges", "issued")...)
	if !slices.ContainsFunc(issued, func(c wire.IssuedChallenge) bool { return c.CID == sent.CID }) {
		t.Errorf("%s is not among %+v", sent.CID, issued)
	}
	invoke(t, on(first, "challenges", "issued")...).prints(0, second.DID)
	invoke(t, on(first, "challenge", first.DID)...).fails(exitFailure)
	waitFor(t, "an answer", func() bool {
		return strings.Contains(invoke(t, on(second, "challenges", "incoming")...).stdout.String(), "solved")
	})
	invoke(t, on(second, "challenges", "incoming")...).prints(0, first.DID, "received")

	follow.await("registration")
	check(t, follow.cmd.Process.Signal(syscall.SIGINT))
	follow.prints(0)
	var followed []wire.LogEntry
	for line := range strings.Lines(follow.stdout.String()) {
		var entry wire.LogEntry
		check(t, json.Unmarshal([]byte(line), &entry))
		followed = append(followed, entry)
	}
	all := invokeJSON[wire.Logs](t, on(second, "logs")...).Entries
	if len(followed) > len(all) || !slices.Equal(followed, all[:len(followed)]) {
		t.Errorf("followed %+v\nbut the log is %+v", followed, all)
	}
}

func TestNetworkNewWritesAGenesisAndNeverOverwrites(t *testing.T) {
	t.Parallel()
	founder := identity.FromSeed(identity.P256, [32]byte{1}).Public()
	file := filepath.Join(t.TempDir(), "club.json")
	founded := invokeJSON[foundedNetwork](t, "network", "new", "--set", "block_seconds=7", "--founder", founder.DID(), "--out", file)
	invoke(t, "network", "new", "--out", file).fails(exitFailure, "already exists")

	g, err := params.Load(file)
	check(t, err)
	want := params.Standard()
	want.BlockSeconds = 7
	if g.HexID() != founded.ID || g.Params != want || !slices.Equal(g.Founders, []identity.PublicKey{founder}) {
		t.Errorf("reported %+v, and wrote %s", founded, g.Encode())
	}

	unwritten := filepath.Join(t.TempDir(), "bad.json")
	for want, flags := range map[string][]string{
		"no preset":    {"--preset", "slow"},
		"no parameter": {"--set", "blocks=1"},
		"--founder":    {"--founder", "alice"},
		"listed twice": {"--founder", founder.DID(), "--founder", founder.Hex()},
	} {
		invoke(t, append([]string{"network", "new", "--out", unwritten}, flags...)...).fails(exitUsage, want)
	}
	invoke(t, "network", "new").fails(exitUsage, "--out")
	if _, err := os.Stat(unwritten); err == nil {
		t.Error("a refused genesis was written")
	}
}

func TestVersionNamesTheRules(t *testing.T) {
	v := invokeJSON[versionInfo](t, "version")
	if v.Rules != params.KnownVersion || v.Version == "" {
		t.Errorf("got %+v", v)
	}
	invoke(t, "--version").prints(0, "repute "+v.Version)
}
