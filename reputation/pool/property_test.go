package pool_test

import (
	"context"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

const everything = 1 << 20

// books is a count of credits that uses none of the totals that the rules keep.
type books struct {
	purses, funds, held credit.Amount
	pools               []pool.Pool
	requests            []pool.Request
	proofs              []pool.Proof
}

// audit checks that all credits ever made are in a purse, a fund, a request or a proof.
func (w world) audit() (b books) {
	w.Helper()
	add := func(sum *credit.Amount, amounts ...credit.Amount) {
		for _, amount := range amounts {
			var err error
			*sum, err = sum.Add(amount) // refuses a negative amount and an overflow
			w.Must(err)
		}
	}
	w.Ledger(func(l *reputation.Ledger) (err error) {
		v := l.View()
		for n := 1; n <= people; n++ {
			balance, err := credit.Balance(v, account(n))
			w.Must(err)
			add(&b.purses, balance)
		}
		b.pools, err = pool.List(v, "", everything)
		w.Must(err)
		for _, p := range b.pools {
			add(&b.funds, p.Fund)
			requests, err := pool.Requests(v, p.Name, identity.Account{}, everything)
			w.Must(err)
			for range requests {
				add(&b.held, p.Fee)
			}
			proofs, err := pool.Proofs(v, p.Name, 0, everything)
			w.Must(err)
			for _, proof := range proofs {
				if proof.Stage == pool.Waiting {
					add(&b.held, proof.Fees, proof.Reward)
				}
				if !proof.Stage.Ended() {
					add(&b.held, proof.Deposits)
				}
			}
			places, err := pool.Members(v, p.Name, "", everything)
			w.Must(err)
			counted := map[bool]uint64{}
			for _, place := range places {
				counted[place.Destroyed]++
			}
			if counted[false] != p.Members || counted[true] != p.Destroyed || uint64(len(requests)) != p.Requests {
				w.Fatalf("the record %+v disagrees with %d requests and the places %v", p, len(requests), counted)
			}
			b.requests, b.proofs = append(b.requests, requests...), append(b.proofs, proofs...)
		}
		// Block 1 registers everyone, and names no miner.
		first, err := credit.Balance(v, identity.Account{})
		w.Must(err)
		made := people*start + first + credit.Amount(w.Chain.Head().Header.Height-1)*50*one
		totals, err := credit.TotalsOf(v)
		if b.purses+first+b.funds+b.held != made || totals.Supply != made || totals.Escrowed != b.funds+b.held {
			w.Fatalf("%s were made; purses hold %s, funds %s, the rest %s; the totals are %+v", made, b.purses+first, b.funds, b.held, totals)
		}
		return err
	})
	return b
}

// dice makes events that are often valid, from what an audit found.
type dice struct {
	*rand.Rand
	secrets map[rule.Hex32]rule.Hex32 // by hash
}

func pick[T any](d dice, from []T) (none T) {
	if len(from) == 0 {
		return none
	}
	return from[d.IntN(len(from))]
}

func (d dice) person() int { return 1 + d.IntN(people) }

func (d dice) event(w world, b books) *event.Event {
	numbers := map[identity.Account]int{}
	for n := 1; n <= people; n++ {
		numbers[account(n)] = n
	}
	n, p, r := d.person(), pick(d, b.pools), pick(d, b.requests)
	proof := pick(d, slices.DeleteFunc(slices.Clone(b.proofs), func(p pool.Proof) bool { return p.Stage.Ended() }))
	secret := d.secrets[proof.SecretHash]
	var draft event.Draft
	switch roll := d.IntN(100); {
	case roll < 2 || len(b.pools) == 0:
		draft = pool.CreateDraft(pick(d, []string{"a", "a-b"}), one+credit.Amount(d.Int64N(int64(40*one))), pick(d, []int64{0, 333_333, 900_001, pool.WholeShare}))
	case roll < 22:
		draft = pool.RequestDraft(p.Name, p.Fee)
	case roll < 40:
		n, draft = numbers[p.Operator], pool.AcceptDraft(p.Name, r.Account, identifier(d.IntN(300)))
	case roll < 42:
		n, draft = numbers[p.Operator], pool.RejectDraft(p.Name, r.Account)
	case roll < 46:
		draft = pool.WithdrawDraft(p.Name)
	case roll < 50:
		draft = credit.TransferDraft(forge.Key(d.person()).Public(), 1+credit.Amount(d.Int64N(int64(start))))
	case roll < 53:
		draft = w.consent(d.person(), n)
	case roll < 55:
		draft = pool.UnlinkDraft(account(d.person()))
	case roll < 59:
		fresh := rule.Hex32{byte(d.Uint32()), byte(d.Uint32())}
		d.secrets[pool.SecretHash(fresh)] = fresh
		draft = pool.InitiateDraft(p.Name, pool.SecretHash(fresh))
	case roll < 80:
		place := ruletest.Read(w.World, func(v *rule.View) (pool.Place, error) {
			place, _, err := pool.PlaceOf(v, proof.Pool, account(n))
			return place, err
		})
		draft = pool.EnrollDraft(proof.ID, pool.EnrollmentHash(place.Identifier+pick(d, []string{"", "", "", "wrong"}), secret))
	case roll < 82:
		draft = pool.StealDraft(proof.ID, secret)
	case d.IntN(200) == 0:
		draft = w.revocation(n)
	default:
		entry := pick(d, ruletest.Read(w.World, func(v *rule.View) ([]pool.Participant, error) {
			if proof.Pool == "" {
				return nil, nil
			}
			return pool.Participants(v, proof.ID, identity.Account{}, everything)
		}))
		if d.IntN(3) > 0 {
			n = numbers[entry.Account]
		}
		draft = pool.ClaimDraft(proof.ID, secret, entry.Account)
	}
	return w.Sign(forge.Key(n), draft)
}

// mine has someone mine those of count random events that the rules allow.
func (d dice) mine(w world, count int) {
	time.Sleep(time.Second)
	b := w.audit()
	var events []*chain.Checked
	for range count {
		if checked, err := w.Chain.Check(d.event(w, b).Bytes()); err == nil {
			events = append(events, checked)
		}
	}
	block, err := w.Chain.Build(time.Now(), account(d.person()), events)
	w.Must(err)
	forge.Seal(block)
	_, err = w.Chain.Import(context.Background(), block)
	w.Must(err)
}

func TestCreditsAreConservedAndLeaveEscrow(t *testing.T) {
	ends, replaced := map[pool.Stage]int{}, 0
	for seed := range uint64(4) {
		play(t, func(w world) {
			d := dice{rand.New(rand.NewPCG(seed, 8)), map[rule.Hex32]rule.Hex32{}}
			for range 3 {
				for range 20 + d.IntN(10) {
					d.mine(w, 10)
				}
				rival := world{w.Fork()}
				for range 1 + d.IntN(5) {
					d.mine(w, 10)
				}
				for range 8 {
					d.mine(rival, 10)
				}
				w.Follow(rival.World)
			}
			for range 40 {
				d.mine(w, 0)
			}
			b := w.audit()
			if b.held != 0 {
				w.Errorf("seed %d: %s stay in escrow beside the funds", seed, b.held)
			}
			for _, p := range b.proofs {
				ends[p.Stage]++
				if p.Claims > 1 {
					replaced++
				}
			}
		}, "proof_enroll_seconds=4", "proof_gap_seconds=1", "proof_reveal_seconds=4", "proof_wait_seconds=4", "pool_request_seconds=12", "pool_sweep=2", "reward_delay_blocks=3")
	}
	t.Logf("the proofs ended as %v, and %d had a claim replaced", ends, replaced)
	if ends[pool.Paid]*ends[pool.Stolen]*ends[pool.Failed]*ends[pool.Abandoned]*replaced == 0 {
		t.Error("the sequences miss one way for a proof to end")
	}
}
