package standing_test

import (
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/join"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestTrustedPeersAreFavouredAndANewcomerStillSyncsAndSubmits(t *testing.T) {
	g := nodetest.Genesis(t, 2)
	founder := nodetest.Start(t, nodetest.Options{Genesis: g, Key: forge.Key(1)})
	quiet := nodetest.Start(t, nodetest.Options{Genesis: g, Key: forge.Key(2), NoMine: true, Anonymous: true})
	newcomer := nodetest.Start(t, nodetest.Options{Genesis: g, Key: forge.Key(50), NoMine: true, NoRegister: true})
	for _, other := range []*nodetest.Node{founder, quiet} {
		_, err := newcomer.Host().Connect(t.Context(), other.Host().Addrs()[0])
		must(t, err)
	}
	seen := func(by, of *nodetest.Node) wire.Peer {
		around, err := by.Client.Neighbourhood(t.Context())
		must(t, err)
		if i := slices.IndexFunc(around.Peers, func(p wire.Peer) bool { return p.ID == of.Host().ID().String() }); i >= 0 {
			return around.Peers[i]
		}
		return wire.Peer{}
	}

	nodetest.Eventually(t, "the founder is favoured", func() bool {
		return slices.Equal(seen(newcomer, founder).Favoured, []string{"routing", "storage", "bootstrap"})
	})
	nodetest.Eventually(t, "the newcomer is known", func() bool { return seen(founder, newcomer).Identity != nil })
	if p := seen(founder, newcomer); p.OnChain || p.Trust != 0 || len(p.Capabilities)+len(p.Favoured) > 0 {
		t.Errorf("the newcomer is seen as %+v", p)
	}
	around, err := newcomer.Client.Neighbourhood(t.Context())
	must(t, err)
	ticket, err := join.Parse(around.Join)
	must(t, err)
	if len(ticket.Addresses) != 2 || !strings.HasSuffix(ticket.Addresses[1], founder.Host().ID().String()) {
		t.Errorf("the join string offers %q", ticket.Addresses)
	}
	if keepers, err := newcomer.Standing().Keepers(); err != nil || len(keepers) != 1 || keepers[0].Key != founder.Key() {
		t.Errorf("the keepers are %+v: %v", keepers, err)
	}

	// It mines nothing, so its registration must go out and come back in a block.
	must(t, newcomer.Register())
	nodetest.Eventually(t, "the newcomer is registered", func() bool {
		status, err := newcomer.Client.Status(t.Context())
		return err == nil && status.Balance != nil
	})
	if p := seen(newcomer, quiet); p.Identity != nil || len(p.Favoured) > 0 {
		t.Errorf("the anonymous founder is seen as %+v", p)
	}
}
