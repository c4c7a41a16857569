package journeys

import (
	"fmt"
	"testing"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
)

// Only enrollment has a deadline that the test could miss. The enrollments go
// out together, before the start is even in a block, and so use little of it.
func TestThreePlacesProveOneHolderAndLoseTheirSignIn(t *testing.T) {
	t.Parallel()
	// A proof of three needs nine members. Six of them run no node.
	var others []*identity.PrivateKey
	w := foundWith(t, 3, func(w *world) (flags []string) {
		for _, p := range w.founders {
			flags = append(flags, "--allocate", p.did+"=100")
		}
		for i := range 6 {
			others = append(others, forge.Key(i+1))
			did := others[i].Public().DID()
			flags = append(flags, "--founder", did, "--allocate", did+"=10")
		}
		return flags
	}, "proof_enroll_seconds=25", "proof_gap_seconds=1", "proof_reveal_seconds=86400", "proof_wait_seconds=1",
		"pool_request_seconds=86400", "dividend_seconds=86400", "block_reward=0")
	operator, second, third := w.founders[0], w.founders[1], w.founders[2]
	forum := w.addSite("forum", `"club" in pools && pool["club"].members >= 5`)

	t.Log("The pool issues nine places.")
	operator.run("pool", "create", "club", "--fee", "10", "--share", "10", "--yes").succeeds("can never change", "You operate")
	third.run("login", forum.begin().page, "--yes").fails(exitDenied, "no place in the pool club")
	var members []string
	for _, p := range w.founders {
		p.run("pool", "request", "club", "--yes", "--no-wait").succeeds("10 credits in escrow")
		members = append(members, p.did)
	}
	for _, key := range others {
		w.post(key, pool.RequestDraft("club", 10*credit.One))
		members = append(members, key.Public().DID())
	}
	operator.awaits([]string{"pool", "requests", "club"}, operator.words, second.words, third.words)
	for i, did := range members {
		operator.run("pool", "accept", "club", did, fmt.Sprint("seat-", i), "--yes", "--no-wait").succeeds("personal detail")
	}
	operator.awaits([]string{"pool", "show", "club", "--json"}, `"members": 9`, `"fund": "81"`, `"max_size": 3`)
	_, token := forum.signIn(third)

	t.Log("Three of them start a proof and enroll.")
	if unasked := operator.run("pool", "start", "club"); unasked.status == 0 {
		t.Fatal("a proof started unconfirmed")
	} else {
		unasked.fails(unasked.status, "deposit of 1", "destroyed for good", "--yes")
	}
	second.catchUp()
	started := decode[struct{ CID, Proof string }](operator.run("pool", "start", "club", "--yes", "--no-wait", "--json"))
	id := started.Proof
	secret := operator.run("pool", "secret", id).saved()
	var enrollments errgroup.Group
	for _, p := range []*peer{second, third} {
		w.eventually(p.name+" to hear of the proof", func() error {
			_, err := p.Client.Event(w.Context(), started.CID)
			return err
		})
		enrollments.Go(func() error {
			return w.repute("pool", "enroll", id, secret, "--yes", "--data", string(p.dir)).differs(0, "is enrolled")
		})
	}
	w.must(enrollments.Wait())
	enrolled := decode[wire.SybilProof](third.run("pool", "proof", "club:1", "--json"))
	t.Logf("The enrollments were confirmed with %d s to spare.", enrolled.EnrollmentEndsAt-time.Now().Unix())

	t.Log("One node crashes, comes back, and claims with the secret that it kept.")
	third.Kill()
	third.start()
	w.eventually("the time to reveal", func() error {
		_, err := client.ClaimPayment.Preview(w.Context(), third.Client, wire.ProofChoice{Proof: id})
		return err
	})
	// The reward is 81/9 × (1 − 1/3).
	third.run("pool", "claim", id, "--yes").succeeds("destroys 3 places", "39 credits: 3 of deposits, 30 of fees and a reward of 6")
	operator.awaits([]string{"pool", "proof", id, "--json"}, `"stage": "paid"`, `"payment": "39"`)
	for p, want := range map[*peer]string{operator: "98", second: "89", third: "128"} {
		if got := decode[wire.Credits](p.run("credits", "--json")).Balance; got != want {
			t.Errorf("%s has %s credits, want %s", p.name, got, want)
		}
	}
	second.run("pool", "show", "club", "--json").succeeds(`"members": 6`, `"fund": "45"`, `"proofs": 1`, `"destroyed": 3`)

	t.Log("The forum refuses all three, and still takes the others.")
	for _, p := range w.founders {
		p.run("login", forum.begin().page, "--yes").fails(exitDenied, "a Sybil proof destroyed")
	}
	if _, err := forum.refresh(token); err == nil {
		t.Error("a destroyed place renewed its token")
	}
	second.run("check", others[0].Public().DID(), "--policy", `"club" in pools && pool["club"].members >= 5`).succeeds()
}

// post signs an event with a key that runs no node, and hands it to the miner.
func (w *world) post(key *identity.PrivateKey, draft event.Draft) {
	w.Helper()
	genesis, err := params.Load(w.genesis)
	w.must(err)
	signed, err := event.Sign(genesis.ID(), key, draft, time.Now(), event.NewNonce())
	w.must(err)
	_, err = w.founders[0].Client.Submit(w.Context(), signed.Bytes())
	w.must(err)
}
