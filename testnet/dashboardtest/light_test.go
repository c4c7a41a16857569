package dashboardtest

import (
	"context"
	"crypto/rand"
	"net/http/httptest"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/api"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/light"
	"github.com/repute-net/repute/node/telemetry"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestALightNodesDashboardSaysWhatItCanShow(t *testing.T) {
	genesis := stillNetwork(t)
	db, err := store.OpenBackend(store.NewMemory(), genesis.ID())
	must(t, err)
	host, err := p2p.New(p2p.Config{Network: genesis.ID(), LoopbackOnly: true, Light: true})
	must(t, err)
	n, err := light.New(light.Config{Genesis: genesis, Key: forge.Key(9), Local: db.Local(), Host: host})
	must(t, err)
	ctx, stop := context.WithCancel(context.Background())
	ended := make(chan error)
	go func() { ended <- n.Run(ctx) }()
	t.Cleanup(func() {
		stop()
		must(t, <-ended)
		must(t, host.Close())
	})
	token := rand.Text()
	routes, err := api.NewLight(n, api.Config{Logs: telemetry.NewLogBuffer(), Token: token, Loopback: true})
	must(t, err)
	server := httptest.NewServer(routes.Owner())
	t.Cleanup(server.Close)
	link, err := client.New(server.URL, token).DashboardURL(t.Context())
	must(t, err)

	tab := browser.Open(t)
	tab.Go(link)
	tab.WaitText("h1", "Light node")
	o := owner{tab, t, nil}
	o.sees("verified no final checkpoint yet")
	o.sees("need a full node")
	o.visit("policy")
	o.send("check", "who", n.Key().DID())
	o.sees("allows nobody")
}
