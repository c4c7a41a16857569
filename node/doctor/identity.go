package doctor

import (
	"time"

	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
)

func checkIdentity(n *node.Node) wire.Check {
	self, err := n.Self()
	if err != nil {
		return found(wire.Fail, rebuildChain, "%v", err)
	}
	if self == nil {
		return found(wire.Pass, "", "the key is not on the chain yet")
	}
	recovery, err := n.Recovery()
	switch {
	case err != nil:
		return found(wire.Fail, rebuildChain, "%v", err)
	case self.Role == rule.Frozen:
		return found(wire.Fail, "a frozen key never works again; use the folder of the present main key, or start in a new folder and add that as a device",
			"this node's key is frozen: it was replaced or removed, and the main key of %s is %s", self, self.Key)
	case self.Revoked && !self.Retired && len(n.Genesis().Founders) > 0:
		return found(wire.Warn, "`repute appeal` asks a jury to reinstate it", "%s is revoked, so the node only follows and serves the chain", self)
	case self.Revoked:
		return found(wire.Warn, "for a new identity, start in a new folder with --data", "%s is revoked, so the node only follows and serves the chain", self)
	case recovery != nil && !recovery.Ours:
		return found(wire.Fail, "if you did not ask for it, run `repute recovery object` with the main key before then",
			"guardians are recovering %s: its main key becomes %s at %s", self, recovery.Key, time.UnixMilli(recovery.DueAt).UTC().Format(time.RFC3339))
	}
	return found(wire.Pass, "", "%s, in which this node's key is %s", self, self.Role)
}
