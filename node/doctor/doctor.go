// Package doctor judges a node's health from what the node already knows, and
// says what to do about each fault. It sends nothing to anyone.
package doctor

import (
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/datadir"
	"github.com/repute-net/repute/node/diskspace"
	"github.com/repute-net/repute/node/keyring"
	"github.com/repute-net/repute/node/stopped"
	"github.com/repute-net/repute/node/wallet"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
)

// facts is all that a check may go by.
type facts struct {
	now    time.Time
	params params.Params
	head   chain.Header
	// sightings are of other miners' blocks.
	sightings []chain.Sighting

	peers        []p2p.Peer
	reachability string
	// solitary says that the node expects no peer.
	solitary bool
	behind   bool
	pending  int
}

// Running examines a node from inside its process. Intact says whether its
// stored state matches its root.
func Running(n *node.Node, dir datadir.Dir, minFree uint64, intact bool) wire.Diagnosis {
	f := facts{
		now: time.Now(), params: n.Genesis().Params, head: n.Chain().Head().Header,
		sightings: slices.DeleteFunc(n.Chain().Sightings(), func(s chain.Sighting) bool { return s.Miner == n.Account() }),
		peers:     n.Host().Peers(), reachability: n.Host().Reachability(), solitary: n.InTouch(),
		behind: n.Syncer().Behind(), pending: n.Pool().Len(),
	}
	return diagnose(
		named("reachability", f.checkReachability()), named("clock", f.checkClock()), named("disk", checkDisk(dir, minFree)),
		named("peers", f.checkPeers()), named("sync", f.checkSync()), named("chain", checkIntegrity(intact)),
		named("identity", checkIdentity(n)), named("membership", checkMembership(n)), named("jury", checkJury(n)),
		named("finality", checkFinality(n)),
	)
}

// Stopped examines a folder in which no node runs, which is itself a failure.
// Misconfigured is what reading its config file gave.
func Stopped(dir datadir.Dir, minFree uint64, misconfigured error) wire.Diagnosis {
	config := found(wire.Pass, "", "the settings are valid")
	if misconfigured != nil {
		config = found(wire.Fail, "correct that setting; the node won't start until then", "%v", misconfigured)
	}
	stored, clock := checkFolder(dir)
	needsNode := found(wire.Unknown, "", "only a running node can tell")
	return diagnose(
		named("node", found(wire.Fail, "start it with `repute run`, or name a running one with --data or --api", "no node is running in %s", dir)),
		named("reachability", needsNode), named("clock", clock), named("disk", checkDisk(dir, minFree)),
		named("peers", needsNode), named("sync", needsNode), named("chain", stored),
		named("key", checkKey(dir)), named("config", config),
	)
}

func diagnose(checks ...wire.Check) wire.Diagnosis {
	failed := slices.ContainsFunc(checks, func(c wire.Check) bool { return c.Verdict == wire.Fail })
	return wire.Diagnosis{Healthy: !failed, Checks: checks}
}

func named(name string, c wire.Check) wire.Check {
	c.Name = name
	return c
}

func found(verdict wire.Grade, remedy, format string, args ...any) wire.Check {
	return wire.Check{Verdict: verdict, Finding: fmt.Sprintf(format, args...), Remedy: remedy}
}

const rebuildChain = "stop the node and remove the folder chain inside its data folder, so that it fetches the chain again; or use `repute restore`"

func checkIntegrity(intact bool) wire.Check {
	if !intact {
		return found(wire.Fail, rebuildChain, "the stored state does not match the head's root")
	}
	return found(wire.Pass, "", "the stored state matches the head's root")
}

func checkFolder(dir datadir.Dir) (stored, clock wire.Check) {
	clock = found(wire.Unknown, "", "there is no chain to compare it with")
	folder, err := stopped.Open(dir)
	switch {
	case errors.Is(err, stopped.ErrNoChain):
		return found(wire.Unknown, "", "no node has started in this folder"), clock
	case errors.Is(err, datadir.ErrLocked):
		return found(wire.Unknown, "", "another repute process has the folder; it may be a node that is starting"), clock
	case err != nil:
		return found(wire.Fail, "check the folder's permissions and disk; if the chain is damaged, "+rebuildChain, "%v", err), clock
	}
	defer folder.Close()
	f := facts{now: time.Now(), params: folder.Chain.Genesis().Params, head: folder.Chain.Head().Header}
	return found(wire.Pass, "", "it opens at height %d, and the state matches the head's root", f.head.Height), f.checkClock()
}

func checkKey(dir datadir.Dir) wire.Check {
	key, err := wallet.Load(dir.KeyFile())
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return found(wire.Warn, "the next start makes a new identity; to keep an old one, first use `repute restore` or `repute key import`", "the folder has no key")
	case err != nil:
		return found(wire.Fail, "check the file's permissions, or bring the key back with `repute key import`", "%v", err)
	}
	if _, err := keyring.Open(dir, key.Public()); err != nil {
		return found(wire.Fail, "check the file's permissions, or move it away and keep it", "%v", err)
	}
	return found(wire.Pass, "", "%s", key.Public())
}

// diskMargin is how near to the reserve free space may come without a warning.
const diskMargin = 1 << 30

func checkDisk(dir datadir.Dir, minFree uint64) wire.Check {
	free, err := diskspace.Free(string(dir))
	if err != nil {
		return found(wire.Unknown, "", "%v", err)
	}
	const remedy = "free some space, or move the data folder to a larger disk"
	switch have, reserve := diskspace.Size(free), diskspace.Size(minFree); {
	case free < minFree:
		return found(wire.Fail, remedy, "%s are free, and the node stops below %s", have, reserve)
	case free-minFree < diskMargin:
		return found(wire.Warn, remedy, "only %s are free; the reserve is %s", have, reserve)
	default:
		return found(wire.Pass, "", "%s are free; the reserve is %s", have, reserve)
	}
}
