package trust_test

import (
	"testing"

	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

// The distrusted cost their sponsors, so revoking must not make one of anybody.
func TestPraiseStillOutweighsBlameAfterARevocation(t *testing.T) {
	play(t, func(w world) {
		w.Do(founder, rating(alice, 5))
		w.Do(founder, rating(bob, 5))
		w.Do(bob, rating(alice, -1))
		statement, err := custody.NewRevocation(w.Genesis.ID(), alice.Public(), alice.Sign)
		w.Must(err)
		w.Do(founder, statement.Draft())
		w.to(13)
		w.expect(bob, 450_000)
		table, account := ruletest.Read(w.World, (*rule.View).Table), alice.Public().Account()
		if table.Distrusted(account) || table.Trust(account) != 0 {
			w.Errorf("distrusted is %t and trust %d; want neither", table.Distrusted(account), table.Trust(account))
		}
	})
}
