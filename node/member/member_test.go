package member_test

import (
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/rule"
)

func must[T any](t *testing.T) func(T, error) T {
	return func(value T, err error) T {
		t.Helper()
		if err != nil {
			t.Fatal(err)
		}
		return value
	}
}

func duty(t *testing.T, n *nodetest.Node) wire.CommitteeDuty {
	t.Helper()
	return must[wire.CommitteeDuty](t)(n.Client.CommitteeDuty(t.Context()))
}

// confirmOnce mines a block as soon as the pending state satisfies holds.
func confirmOnce(t *testing.T, n *nodetest.Node, what string, holds func(committee.Term) bool) {
	t.Helper()
	nodetest.Eventually(t, what, func() bool {
		var term committee.Term
		err := n.Pending(func(v *rule.View) (err error) {
			term, err = committee.TermOf(v)
			return err
		})
		return err == nil && holds(term)
	})
	n.Confirm(t)
}

func TestAFounderPublishesUnaskedAndKeepsItsSecretAndItsWish(t *testing.T) {
	t.Parallel()
	options := nodetest.Options{Genesis: nodetest.Genesis(t, 2, "max_drift_seconds=3600"), Key: forge.Key(1), NoMine: true, Committee: true}
	n := nodetest.Start(t, options)
	confirmOnce(t, n, "the key is pending", func(term committee.Term) bool { return term.Volunteers == 1 })
	seats := must[wire.Committee](t)(n.Client.Committee(t.Context())).Seats
	if d := duty(t, n); !d.Seated || d.Standing != "in" || seats[0].BLSKey == "" || seats[1].BLSKey != "" {
		t.Fatalf("the duty is %+v, and the seats are %+v", d, seats)
	}

	twin := nodetest.Start(t, nodetest.Options{Genesis: options.Genesis, Key: options.Key, NoMine: true})
	view := n.Chain().View()
	block, err := view.BlockAt(1)
	view.Close()
	if err == nil {
		_, err = twin.Chain().Import(t.Context(), block)
	}
	if d := duty(t, twin); err != nil || d.Seated || d.Standing != "elsewhere" {
		t.Errorf("a second node of the identity has the duty %+v (%v)", d, err)
	}

	must[wire.CommitteeChange](t)(n.Client.LeaveCommittee(t.Context()))
	n.Confirm(t)
	n.Stop()
	options.DB = n.DB
	if d := duty(t, nodetest.Start(t, options)); !d.Seated || d.Standing != "out" {
		t.Errorf("after leaving and a restart the duty is %+v", d)
	}
}

func TestTheNodeSendsItsTicketUnasked(t *testing.T) {
	t.Parallel()
	// Draws follow each other at once, and last by blocks, which only the test mines.
	genesis := nodetest.Genesis(t, 1, "max_drift_seconds=3600", "day_seconds=1", "committee_term_days=1", "committee_draw_seconds=1",
		"committee_draw_blocks=3", "committee_min_score=0")
	n := nodetest.Start(t, nodetest.Options{Genesis: genesis, Key: forge.Key(1), NoMine: true, Committee: true})
	confirmOnce(t, n, "the key is pending", func(term committee.Term) bool { return term.Volunteers == 1 })
	draw := func() wire.CommitteeDraw { return must[wire.Committee](t)(n.Client.Committee(t.Context())).Draw }
	for _, open := range []bool{false, true} { // the first draw opened before the key
		nodetest.Eventually(t, "the draws move on", func() bool { return n.Confirm(t) != nil && draw().Open == open })
	}
	confirmOnce(t, n, "the ticket is pending", func(term committee.Term) bool { return term.Draw != nil && len(term.Draw.Tickets) == 1 })
	if got := draw(); got.Tickets != 1 {
		t.Errorf("the draw is %+v", got)
	}
}
