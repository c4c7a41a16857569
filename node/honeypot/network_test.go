package honeypot_test

import (
	"context"
	"io"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/chainsync"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// star starts founders that mine nothing, once the first knows who the others are.
func star(t *testing.T, count int) (nodes []*nodetest.Node) {
	g := nodetest.Genesis(t, count)
	for i := range count {
		nodes = append(nodes, nodetest.Start(t, nodetest.Options{Genesis: g, Key: forge.Key(i + 1), NoMine: true}))
	}
	for _, other := range nodes[1:] {
		_, err := other.Host().Connect(t.Context(), nodes[0].Host().Addrs()[0])
		must(t, err)
		nodetest.Eventually(t, "the peer is known", func() bool { return seen(t, nodes[0], other).Identity != nil })
	}
	return nodes
}

func seen(t *testing.T, by, of *nodetest.Node) wire.Peer {
	around, err := by.Client.Neighbourhood(t.Context())
	must(t, err)
	if i := slices.IndexFunc(around.Peers, func(p wire.Peer) bool { return p.ID == of.Host().ID().String() }); i >= 0 {
		return around.Peers[i]
	}
	return wire.Peer{}
}

func probe(t *testing.T, by *nodetest.Node, peer string) event.ID {
	t.Helper()
	sent, err := by.Client.Probe(t.Context(), peer)
	must(t, err)
	id, err := event.ParseID(sent.CID)
	must(t, err)
	return id
}

// answer does the work that a challenge asks for, and signs the result.
func answer(t *testing.T, g *params.Genesis, key *identity.PrivateKey, challenge event.ID, data [32]byte) *event.Event {
	t.Helper()
	nonce, _ := pow.Search(data, pow.ForBits(int(g.Params.ChallengeBits)), 0, 1<<30)
	draft := reputation.SolutionDraft(challenge, pow.Solution{Nonce: pow.Nonce(nonce), Hash: pow.Hash(data, nonce)})
	e, err := event.Sign(g.ID(), key, draft, time.Now(), event.NewNonce())
	must(t, err)
	return e
}

func push(t *testing.T, from, to *nodetest.Node, e *event.Event) {
	t.Helper()
	_, err := chainsync.Push(t.Context(), from.Host(), to.Host().ID(), e)
	must(t, err)
}

func TestAConformingPeerRefusesAndNeitherSideLoses(t *testing.T) {
	t.Parallel()
	nodes := star(t, 2)
	prober, target := nodes[0], nodes[1]
	shown := seen(t, prober, target)
	names := []string{shown.ID, shown.Address, shown.Identity.Words, shown.Identity.DID}
	for i := range 16 {
		sent, err := prober.Client.Probe(t.Context(), names[i%len(names)])
		must(t, err)
		id, err := event.ParseID(sent.CID)
		must(t, err)
		if _, pending := target.Pool().Get(id); pending || sent.Taken || sent.Peer != shown.ID {
			t.Errorf("the probe was %+v, and pending is %v", sent, pending)
		}
	}
	if got := seen(t, prober, target).Honeypots; got != (wire.Honeypots{Sent: 16}) {
		t.Errorf("the peer is shown with %+v", got)
	}
	for _, n := range nodes {
		if s := n.Host().Stats(); s.Bans+s.PeersDropped+s.GossipRejected > 0 || len(n.Host().Peers()) != 1 {
			t.Errorf("a node has %d peers, after %+v", len(n.Host().Peers()), s)
		}
	}
	for name, want := range map[string]string{" ": "peer is missing", "nobody": "no connected peer"} {
		if _, err := prober.Client.Probe(t.Context(), name); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("probing %q: %v", name, err)
		}
	}
}

func TestAPeerThatAnswersAnythingIsCaughtAndKeepsItsBalance(t *testing.T) {
	t.Parallel()
	nodes := star(t, 2)
	prober, careless := nodes[0], nodes[1]
	pushed := make(chan []byte, 256)
	careless.Host().Handle(p2p.Protocol{Name: "push/1", MaxRequest: event.MaxBytes, MaxResponse: 1, PerSecond: 20, Burst: 50},
		func(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
			pushed <- slices.Clone(request)
			return []byte{1}, nil
		})
	before, err := careless.Client.Status(t.Context())
	must(t, err)

	ways := []func(*event.Event){
		func(e *event.Event) { push(t, careless, prober, e) },
		func(e *event.Event) { must(t, careless.Host().Publish(t.Context(), "solutions", e.Bytes())) },
		func(e *event.Event) { _, _ = prober.Submit(t.Context(), e.Bytes()) },
	}
	var traces []event.ID
	for i, send := range ways {
		id := probe(t, prober, careless.Host().ID().String())
		var decoy *event.Event
		for decoy == nil || decoy.ID() != id {
			decoy, err = event.Decode(<-pushed)
			must(t, err)
		}
		body, err := event.DecodeBody[struct {
			Data      rule.Hex32 `json:"challenge_data_hex"`
			Bits      int64      `json:"difficulty_bits"`
			ExpiresIn int64      `json:"expires_in"`
		}](decoy)
		must(t, err)
		traces = append(traces, id)
		// Gossip loses what is sent before the topics are known, so it answers again.
		nodetest.Eventually(t, "the answer is caught", func() bool {
			e := answer(t, prober.Genesis(), forge.Key(2), id, body.Data)
			traces = append(traces, e.ID())
			send(e)
			return prober.Honeypots().Total().Answered > i
		})
	}

	if got := seen(t, prober, careless).Honeypots; got.Sent != 3 || got.Answered != 3 || got.Penalty < 140 {
		t.Errorf("the peer is shown with %+v", got)
	}
	response, err := http.Get(prober.OwnerURL + "/metrics")
	must(t, err)
	defer response.Body.Close()
	if metrics, _ := io.ReadAll(response.Body); !strings.Contains(string(metrics), "\nrepute_honeypots_answered_total 3\n") {
		t.Errorf("the metrics are %s", metrics)
	}
	for _, n := range nodes {
		for _, e := range n.Pool().Pending() {
			if slices.Contains(traces, e.ID()) || e.Type == reputation.TypeIgnore {
				t.Errorf("%s waits for a block", e.Bytes())
			}
		}
	}
	after, err := careless.Client.Status(t.Context())
	must(t, err)
	if *after.Balance != *before.Balance || after.Height != before.Height {
		t.Errorf("the status went from %+v to %+v", before, after)
	}
}

func TestOnlyTheTargetsOwnSignatureBlamesIt(t *testing.T) {
	t.Parallel()
	nodes := star(t, 3)
	prober, target, third := nodes[0], nodes[1], nodes[2]
	g, id := prober.Genesis(), probe(t, prober, target.Host().ID().String())
	probe(t, prober, third.Host().ID().String())
	blamed := func(n *nodetest.Node) bool {
		return prober.Host().Penalty(n.Host().ID()) > 0 || prober.Honeypots().Of(n.Host().ID()).Answered > 0
	}

	others := answer(t, g, forge.Key(3), id, [32]byte{})
	push(t, third, prober, others)
	push(t, target, prober, others)
	push(t, third, prober, answer(t, g, forge.Key(2), event.ID{1}, [32]byte{}))
	forged := strings.Replace(string(others.Bytes()), third.Key().DID(), target.Key().DID(), 1)
	if _, err := prober.Submit(t.Context(), []byte(forged)); refusal.CodeOf(err) != event.BadSignature {
		t.Errorf("the forged answer: %v", err)
	}
	if blamed(target) || blamed(third) {
		t.Fatal("a peer is blamed for an answer that the target did not give")
	}

	own := answer(t, g, forge.Key(2), id, [32]byte{})
	push(t, third, prober, own)
	push(t, third, prober, own)
	if !blamed(target) || blamed(third) || prober.Honeypots().Total().Answered != 1 {
		t.Errorf("the signer is blamed: %v; the carrier: %v; %+v", blamed(target), blamed(third), prober.Honeypots().Total())
	}
}
