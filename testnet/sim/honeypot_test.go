package sim_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/testnet/sim"
)

func TestNodesSendHoneypotsByThemselvesAndNoHonestOneSuffers(t *testing.T) {
	sim.Run(t, stretched, func(t *testing.T, net *sim.Network) {
		nodes := earning(net, 2, 1)
		time.Sleep(20 * time.Hour)
		net.Agree()
		for i, node := range nodes {
			if total := node.Honeypots().Total(); total.Sent == 0 || total.Answered > 0 {
				t.Errorf("the honeypots of %s: %+v", node, total)
			}
			if s := node.Host().Stats(); s.Bans+s.GossipRejected > 0 || node.Host().Penalty(nodes[1-i].Host().ID()) > 0 {
				t.Errorf("%s blames its peer: %+v", node, s)
			}
			if id := node.Identity(node.Key()); id.Ignored != 0 {
				t.Errorf("%s was penalized: %+v", node, id)
			}
		}
	})
}
