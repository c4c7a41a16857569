package tokens_test

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/signin"
	"github.com/repute-net/repute/node/tokens"
	"github.com/repute-net/repute/reputation/rule"
)

func init() {
	tokens.StartNode = func(t *testing.T) tokens.TestNode {
		n := nodetest.Start(t, nodetest.Options{
			Key: forge.Key(1), NoRegister: true, NoMine: true,
			Genesis: nodetest.Genesis(t, 3, "challenge_interval_seconds=86400", "max_drift_seconds=3600"),
		})
		return tokens.TestNode{Gate: signin.FullGate(n.Node), Rotate: n.Rotate, AddDevice: func(main, device *identity.PrivateKey) {
			n.AddDevice(t, main, device, rule.Active)
		}}
	}
}
