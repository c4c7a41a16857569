package pool_test

import (
	"fmt"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

const (
	one   = credit.One
	start = 1000 * one // what everyone is allocated
	club  = "club"
	// In a grown club, 1 to 16 are members, and the other two are not.
	operator, outsider, people = 17, 18, 18
)

var secret = rule.Hex32{42}

// world has no founders. Its people are numbered from 1, and registered by work.
type world struct{ *ruletest.World }

func play(t *testing.T, run func(world), set ...string) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		var keys []*identity.PrivateKey
		var allocations []params.Allocation
		for n := 1; n <= people; n++ {
			keys = append(keys, forge.Key(n))
			allocations = append(allocations, params.Allocation{To: forge.Key(n).Public(), Amount: int64(start)})
		}
		set = append([]string{"maturation_blocks=0", "registration_per_bit=1000"}, set...)
		g, err := params.New(forge.Genesis(t, set...).Params, nil, time.Now(), allocations...)
		if err != nil {
			t.Fatal(err)
		}
		w := world{ruletest.Open(t, g)}
		w.Register(keys...)
		run(w)
	})
}

func account(n int) identity.Account { return forge.Key(n).Public().Account() }

func identifier(n int) string { return fmt.Sprint("id-", n) }

func (w world) do(n int, d event.Draft) {
	w.Helper()
	w.Do(forge.Key(n), d)
}

// grow makes a pool of 16 members with a fee of 10. At a share of 20%, its fund is 128.
func (w world) grow(share int64) {
	w.Helper()
	events := []*event.Event{w.Sign(forge.Key(operator), pool.CreateDraft(club, 10*one, share))}
	for n := 1; n <= 16; n++ {
		events = append(events, w.Sign(forge.Key(n), pool.RequestDraft(club, 10*one)),
			w.Sign(forge.Key(operator), pool.AcceptDraft(club, account(n), identifier(n))))
	}
	w.Mine(events...)
}

// prove has an initiator start a proof, and the others enroll honestly.
func (w world) prove(initiator int, others ...int) rule.Hex32 {
	w.Helper()
	w.do(initiator, pool.InitiateDraft(club, pool.SecretHash(secret)))
	id := pool.ProofID(club, account(initiator), pool.SecretHash(secret))
	for _, n := range others {
		w.do(n, enroll(id, n))
	}
	return id
}

func enroll(id rule.Hex32, n int) event.Draft {
	return pool.EnrollDraft(id, pool.EnrollmentHash(identifier(n), secret))
}

func claim(id rule.Hex32, n int) event.Draft { return pool.ClaimDraft(id, secret, account(n)) }

// reach mines a block at each of a proof's deadlines until it is in a stage.
func (w world) reach(id rule.Hex32, stage pool.Stage) {
	w.Helper()
	for p := w.proof(id); p.Stage != stage; p = w.proof(id) {
		if p.Stage.Ended() {
			w.Fatalf("the proof ended as %s before it was %s", p.Stage, stage)
		}
		w.MineAfter(max(time.Until(time.UnixMilli(p.Until)), time.Second))
	}
}

func (w world) proof(id rule.Hex32) pool.Proof {
	w.Helper()
	return ruletest.Read(w.World, func(v *rule.View) (pool.Proof, error) { return pool.ProofOf(v, id) })
}

func (w world) club() pool.Pool {
	w.Helper()
	return ruletest.Read(w.World, func(v *rule.View) (pool.Pool, error) { return pool.Named(v, club) })
}

func (w world) fundIs(want credit.Amount) {
	w.Helper()
	if got := w.club().Fund; got != want {
		w.Errorf("the fund holds %s; want %s", got, want)
	}
}

// gained checks what someone holds beyond the allocation.
func (w world) gained(n int, want credit.Amount) {
	w.Helper()
	got := ruletest.Read(w.World, func(v *rule.View) (credit.Amount, error) { return credit.Balance(v, account(n)) })
	if got != start+want {
		w.Errorf("person %d holds %s; want %s", n, got, start+want)
	}
}

func (w world) members(want bool, who ...int) {
	w.Helper()
	for _, n := range who {
		if ruletest.Read(w.World, func(v *rule.View) (bool, error) { return pool.IsMember(v, club, account(n)) }) != want {
			w.Errorf("person %d: membership is not %t", n, want)
		}
	}
}

// consent is the event by which with takes up a link that n has signed.
func (w world) consent(n, with int) event.Draft {
	w.Helper()
	links := ruletest.Read(w.World, func(v *rule.View) (pool.Links, error) { return pool.LinksOf(v, account(n)) })
	c := pool.Consent{Key: forge.Key(n).Public(), With: account(with), Serial: links.Serial, Expires: time.Now().Unix() + 600}
	var err error
	c.Signature, err = forge.Key(n).Sign(c.Statement(w.Genesis.ID()))
	w.Must(err)
	return c.Draft()
}

func (w world) revocation(n int) event.Draft {
	w.Helper()
	r, err := custody.NewRevocation(w.Genesis.ID(), forge.Key(n).Public(), forge.Key(n).Sign)
	w.Must(err)
	return r.Draft()
}
