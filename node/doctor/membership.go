package doctor

import (
	"time"

	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/advice"
)

func checkMembership(n *node.Node) wire.Check {
	const remedy = "`repute wot status` shows what is missing, and which members could help"
	m, err := n.Membership()
	switch {
	case err != nil:
		return found(wire.Fail, rebuildChain, "%v", err)
	case m.Warning != "":
		return found(wire.Warn, remedy, "%s", m.Warning)
	case m.Standing == wot.Member:
		return found(wire.Pass, "", "a member of the web of trust, whose term ends at %s", time.UnixMilli(m.ExpiresAt).UTC().Format(time.RFC3339))
	case m.Standing == wot.Former && !advice.Quit(m.Status):
		return found(wire.Warn, remedy, "the identity is no longer a member of the web of trust")
	}
	return found(wire.Pass, "", "not a member of the web of trust")
}
