package dashboardtest

import (
	"testing"

	"github.com/repute-net/repute/testnet/internal/browser"
)

func TestAPeerIsProbedFromTheDashboard(t *testing.T) {
	genesis := stillNetwork(t)
	prober, target := still(t, genesis, stranger), still(t, genesis, me)
	_, err := prober.Host().Connect(t.Context(), target.Host().Addrs()[0])
	must(t, err)
	o := enter(t, browser.Open(t), prober)
	words := target.Key().Account().Words().String()

	o.visit("peers")
	o.sees(words)
	o.send("probe", "peer", words)
	o.answered("probe", "refused")
	o.sees("1 sent, none answered")
}
