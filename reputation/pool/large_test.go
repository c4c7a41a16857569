package pool

import (
	"fmt"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// anyone takes every account for a registered identity.
type anyone struct{ rule.Accounts }

func (anyone) Holder(a identity.Account) (*rule.Holder, error) { return &rule.Holder{Account: a}, nil }

func TestProofsOfAThousandTakeFewWritesAndABoundedShareOfABlock(t *testing.T) {
	must := func(err error) {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
	}
	state, p := store.NewOverlay(store.NewMemory().View()), params.Standard()
	p.ProofBlockParticipants = 1500
	c := &rule.Change{View: &rule.View{Accounts: anyone{}, State: state, Params: &p, Block: &chain.BlockContext{Height: 1, Time: 1}}, Overlay: state}
	pass := func(seconds int64) {
		c.Block.Height++
		c.Block.Time += seconds * 1000
		must(Feature.Upkeep(c))
	}
	who := func(n int) *rule.Holder { return &rule.Holder{Account: identity.Account{1, byte(n >> 8), byte(n)}} }
	for n := range 2000 {
		must(credit.StartDividend(c, who(n).Account))
	}
	pass(p.DividendSeconds)
	// The other 998,000 members are only a number.
	Pool{Name: "big", Operator: who(0).Account, Fee: credit.One, Members: 998_000}.put(c)
	for n := range 2000 {
		must(requestBody{Fee: credit.One, Pool: "big"}.apply(c, who(n)))
		must(acceptBody{Account: who(n).Account, Identifier: fmt.Sprint(n), Pool: "big"}.apply(c, who(0)))
	}
	secret := rule.Hex32{1}
	var claims []claimBody
	for _, first := range []int{0, 1000} {
		id := ProofID("big", who(first).Account, SecretHash(secret))
		must(initiateBody{Hash: SecretHash(secret), Pool: "big"}.apply(c, who(first)))
		for n := first + 1; n < first+1000; n++ {
			must(enrollBody{Hash: EnrollmentHash(fmt.Sprint(n), secret), Proof: id}.apply(c, who(n)))
		}
		claims = append(claims, claimBody{Participant: who(first).Account, Proof: id, Secret: secret})
	}
	pass(p.ProofEnrollSeconds)
	pass(p.ProofGapSeconds)

	before := map[string]string{}
	must(state.Scan([]byte("p"), nil, func(key, value []byte) (bool, error) {
		before[string(key)] = string(value)
		return true, nil
	}))
	must(claims[0].apply(c, who(0)))
	writes := 0
	must(state.Scan([]byte("p"), nil, func(key, value []byte) (bool, error) {
		if before[string(key)] != string(value) {
			writes++
		}
		return true, nil
	}))
	if writes == 0 || writes > 7 {
		t.Errorf("the claim wrote %d records", writes)
	}
	for n := range 2000 {
		if member, err := IsMember(c.View, "big", who(n).Account); err != nil || member != (n >= 1000) {
			t.Fatalf("membership of %d is %t, %v", n, member, err)
		}
	}
	if err := claims[1].apply(c, who(1000)); refusal.CodeOf(err) != rule.RateLimited {
		t.Errorf("a second large claim in the block: %v", err)
	}
	pass(p.ProofWaitSeconds)
	// 10 − 2 of its own, 1,000 deposits, 1,000 fees, and 2,000/1,000,000 × 999/1,000.
	if got, err := credit.Balance(c.View, who(0).Account); err != nil || got != 2008*credit.One+1998 {
		t.Errorf("the claimer holds %s, %v", got, err)
	}
	claims[1].Participant = who(1001).Account
	must(claims[1].apply(c, who(1001)))
}
