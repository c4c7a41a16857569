package sim

import (
	"log/slog"
	"os"
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/p2p/simlink"
)

// blockDifficulty is small enough that mining costs almost no real time, and
// large enough for retargeting in integers to work.
const blockDifficulty = 256

// Options describes a network. The zero value is the standard preset, with
// tiny proofs of work, on a perfect link.
type Options struct {
	// Set overrides parameters, each as NAME=VALUE.
	Set  []string
	Link simlink.Settings
	// Founders is how many of the first nodes to be added found the network.
	Founders int
	// Heartbeat is p2p.Config's. With Link.KeepAlive, it sets what an idle hour costs.
	Heartbeat time.Duration
}

// Network is a set of nodes that can reach each other. Use it only from the
// goroutine of the test.
type Network struct {
	Genesis *params.Genesis

	t         *testing.T
	heartbeat time.Duration
	link      *simlink.Net
	nodes     []*Node
	visitors  []*p2p.Host
	endings   []func()
}

// Run gives a scenario an empty network in a synctest bubble, and kills the
// nodes that it leaves running.
func Run(t *testing.T, options Options, scenario func(*testing.T, *Network)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		n := &Network{Genesis: genesis(t, options), t: t, heartbeat: options.Heartbeat, link: simlink.New(options.Link)}
		defer n.close()
		scenario(t, n)
	})
}

func genesis(t *testing.T, options Options) *params.Genesis {
	p := params.Standard()
	p.InitialDifficulty, p.MinDifficulty = blockDifficulty, blockDifficulty/4
	p.RegistrationBits, p.ChallengeBits = 4, 4
	for _, assignment := range options.Set {
		if err := p.Set(assignment); err != nil {
			t.Fatal(err)
		}
	}
	var founders []identity.PublicKey
	for index := range options.Founders {
		founders = append(founders, forge.Key(index).Public())
	}
	g, err := params.New(p, founders, time.Now())
	if err != nil {
		t.Fatal(err)
	}
	return g
}

func (n *Network) close() {
	for _, node := range n.Running() {
		node.Kill()
	}
	for _, end := range n.endings {
		end()
	}
	for _, host := range n.visitors {
		if err := host.Close(); err != nil {
			n.t.Error(err)
		}
	}
	n.link.Close()
}

// Running lists the nodes that are up.
func (n *Network) Running() []*Node {
	return slices.DeleteFunc(slices.Clone(n.nodes), func(node *Node) bool { return node.Node == nil })
}

// Partition lets packets pass only within each group.
func (n *Network) Partition(groups ...[]*Node) {
	indexes := make([][]int, len(groups))
	for i, group := range groups {
		for _, node := range group {
			indexes[i] = append(indexes[i], node.index)
		}
	}
	n.link.Partition(indexes...)
}

// Heal ends a partition. The nodes must find each other again by themselves.
func (n *Network) Heal() { n.link.Heal() }

// logger is silent unless REPUTE_SIM_LOG names a level, such as debug or info.
func (n *Network) logger(index int) *slog.Logger {
	var level slog.Level
	if level.UnmarshalText([]byte(os.Getenv("REPUTE_SIM_LOG"))) != nil {
		return slog.New(slog.DiscardHandler)
	}
	return slog.New(slog.NewTextHandler(n.t.Output(), &slog.HandlerOptions{Level: level})).With("node", index)
}
