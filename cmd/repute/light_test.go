package main

import (
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/testnet"
)

// lightRecoveryDelay is less than the 5 minutes by which a checkpoint may be
// ahead of a light node's clock.
const lightRecoveryDelay = 280 * time.Second

// lightNetwork is a founder's full node, which mines when told, and real light nodes.
type lightNetwork struct {
	*testing.T
	full *nodetest.Node
	// ada is registered, and has 100 credits as the founder has. heir has only a key.
	ada, heir *testnet.Process
}

func newLightNetwork(t *testing.T) *lightNetwork {
	founder, adasFolder := forge.Key(1), newFolder(t)
	ada, err := identity.Parse(invokeJSON[wire.Name](t, "key", "new", "--data", string(adasFolder)).DID)
	check(t, err)
	rules := forge.Genesis(t, "checkpoint_blocks=2", "maturation_blocks=0", "max_drift_seconds=3600", "seed_age_seconds=3600",
		"challenge_interval_seconds=86400", "pool_request_seconds=86400").Params
	rules.RecoveryDelaySeconds = int64(lightRecoveryDelay.Seconds())
	g, err := params.New(rules, []identity.PublicKey{founder.Public()}, time.Now().Add(-time.Second),
		params.Allocation{To: founder.Public(), Amount: 100e6}, params.Allocation{To: ada, Amount: 100e6})
	check(t, err)
	w := &lightNetwork{T: t, full: nodetest.Start(t, nodetest.Options{Genesis: g, Key: founder, NoRegister: true, NoMine: true, Committee: true})}
	flags := []string{"--light", "--network", writeJSON(t, g), "--bootstrap", w.full.Host().Addrs()[0]}
	w.ada, w.heir = startNode(t, adasFolder, flags...), startNode(t, newFolder(t), append(flags, "--no-register")...)
	w.finalize(committee.TypeKey)
	w.finalize(reputation.TypeRegister)
	return w
}

// finalize waits for an event of each type, and mines until both light nodes see
// all pending events as final.
func (w *lightNetwork) finalize(awaited ...event.Type) {
	w.Helper()
	for _, kind := range awaited {
		waitFor(w.T, string(kind), func() bool {
			return slices.ContainsFunc(w.full.Pool().Pending(), func(e *chain.Checked) bool { return e.Type == kind })
		})
	}
	var height uint64
	for range 2 {
		if height = w.full.Confirm(w).Header.Height; height%2 == 1 {
			height = w.full.Confirm(w).Header.Height
		}
		nodetest.Eventually(w, "the committee has voted", func() bool { return w.full.Chain().Justified().Header.Height == height })
	}
	for _, light := range []*testnet.Process{w.ada, w.heir} {
		waitFor(w.T, "a light node", func() bool {
			status, err := light.Client.Status(w.Context())
			return err == nil && status.Ready && status.Height == height-2
		})
	}
}

func (w *lightNetwork) run(light *testnet.Process, args ...string) *call {
	w.Helper()
	return invoke(w.T, on(light, args...)...)
}

func (w *lightNetwork) sends(light *testnet.Process, args ...string) {
	w.Helper()
	w.run(light, append(args, "--no-wait")...).prints(0, "Sent")
}

// refuses wants the light node to name the broken rule itself, as its peers give no reason.
func (w *lightNetwork) refuses(light *testnet.Process, reason string, args ...string) {
	w.Helper()
	c := w.run(light, args...)
	c.prints(exitFailure)
	if _, said, _ := strings.Cut(c.stderr.String(), "as of the final block"); !strings.Contains(said, reason) {
		w.Errorf("%q did not say %q: %s", args, reason, &c.stderr)
	}
}

func (w *lightNetwork) code(light *testnet.Process, args ...string) string {
	w.Helper()
	c := w.run(light, args...)
	c.prints(0)
	return strings.TrimSpace(c.stdout.String())
}

func founderDoes[Body, Answer any](w *lightNetwork, action client.PoolAction[Body, Answer], body Body) Answer {
	w.Helper()
	answer, err := action.Do(w.Context(), w.full.Client, body)
	check(w.T, err)
	return answer
}

func TestALightNodeRunsAPoolAndJoinsAndLinks(t *testing.T) {
	t.Parallel()
	w := newLightNetwork(t)
	ada, founder := w.ada, w.full.Key().DID()
	shows := func(name string, members, requests int) {
		t.Helper()
		if p := invokeJSON[wire.Pool](t, on(ada, "pool", "show", name)...); int(p.Members) != members || int(p.Requests) != requests {
			t.Fatalf("want %d members and %d requests, got %+v", members, requests, p)
		}
	}
	founderDoes(w, client.CreatePool, wire.NewPool{Name: "club", Fee: "2"})
	founderDoes(w, client.Link, wire.LinkCode{Code: w.code(ada, "pool", "consent", founder, "--yes")})
	create := begin(t, nil, on(ada, "pool", "create", "guild", "--fee", "1", "--yes")...)
	w.run(ada, "pool", "show", "club").fails(exitFailure, "club")
	waitFor(t, "both pools", func() bool {
		return len(slices.DeleteFunc(w.full.Pool().Pending(), func(e *chain.Checked) bool { return e.Type != "pool_create" })) == 2
	})
	w.finalize()
	create.prints(0, "You operate the pool guild. (final by block ")

	founderDoes(w, client.RequestPlace, wire.PoolChoice{Pool: "guild"})
	w.sends(ada, "pool", "request", "club", "--yes")
	w.refuses(ada, "has asked club for a place already", "pool", "request", "club", "--yes")
	w.sends(ada, "pool", "unlink", founder)
	w.finalize()
	shows("club", 0, 1)
	shows("guild", 0, 1)

	w.sends(ada, "pool", "withdraw", "club")
	w.sends(ada, "pool", "reject", "guild", founder)
	w.sends(ada, "pool", "link", founderDoes(w, client.ConsentToLink, wire.LinkPartner{Identity: ada.DID}).Code, "--yes")
	w.finalize()
	shows("club", 0, 0)
	shows("guild", 0, 0)

	founderDoes(w, client.RequestPlace, wire.PoolChoice{Pool: "guild"})
	w.finalize()
	w.sends(ada, "pool", "accept", "guild", founder, "seat-1", "--yes")
	w.finalize()
	shows("guild", 1, 0)
	if places, err := w.full.Client.Places(t.Context(), founder); err != nil || len(places.Places) != 1 || len(places.Links) != 1 {
		t.Errorf("the founder has %+v: %v", places, err)
	}
	w.run(ada, "pool", "list").fails(exitFailure, "full node")
}

func TestALightNodeGuardsObjectsAndRecovers(t *testing.T) {
	t.Parallel()
	w := newLightNetwork(t)
	ada, heir, founder := w.ada, w.heir, w.full.Key().DID()
	founderApproves := func() {
		t.Helper()
		_, err := w.full.Client.ApproveRecovery(t.Context(), w.code(heir, "recovery", "request", ada.DID))
		check(t, err)
	}
	_, err := w.full.Client.SetGuardians(t.Context(), 1, ada.DID)
	check(t, err)
	w.sends(ada, "recovery", "guardians", founder, "--yes")
	w.finalize()

	founderApproves()
	w.sends(ada, "recovery", "approve", w.code(heir, "recovery", "request", founder), "--yes")
	w.finalize()
	for _, ward := range []string{ada.DID, founder} {
		w.run(ada, "recovery", "status", ward).prints(0, "A RECOVERY IS UNDER WAY", "any 1 of")
	}

	w.sends(ada, "recovery", "object")
	w.sends(ada, "recovery", "withdraw", founder)
	w.finalize()
	for _, ward := range []string{ada.DID, founder} {
		w.run(ada, "recovery", "status", ward).prints(0, "No recovery")
	}

	founderApproves()
	w.full.Confirm(t)
	due, err := w.full.Chain().Build(time.Now().Add(lightRecoveryDelay+time.Second), w.full.Account(), nil)
	check(t, err)
	forge.Seal(due)
	_, err = w.full.Chain().Import(t.Context(), due)
	check(t, err)
	w.finalize()
	words := invokeJSON[wire.Status](t, on(ada, "status")...).Words
	w.run(heir, "status").prints(0, words)
	w.run(heir, "me").prints(0, words)
	w.sends(heir, "transfer", founder, "100", "--yes")
	w.refuses(ada, "is frozen", "transfer", founder, "1", "--yes")
}
