package sim_test

import (
	"testing"

	"github.com/repute-net/repute/testnet/sim"
)

func TestANewcomerJoinsBySnapshotUnderAFinalCheckpoint(t *testing.T) {
	set := []string{"keep_blocks=160", "scoring_period_blocks=10", "scoring_lag_blocks=3", "checkpoint_blocks=5", "event_window_seconds=120", "nonce_memory_seconds=240"}
	sim.Run(t, sim.Options{Set: set, Founders: 2}, func(t *testing.T, net *sim.Network) {
		first := net.Add()
		second := net.Add(first)
		net.Everywhere("block 40 is final", func(n *sim.Node) bool { return n.Chain().Final().Header.Height >= 40 })

		newcomer := net.Add(first, second)
		goal := first.Chain().Head().Header.Height + 20
		net.Everywhere("later blocks are final", func(n *sim.Node) bool { return n.Chain().Final().Header.Height >= goal })
		net.Everywhere("the newcomer is registered", func(n *sim.Node) bool { return n.Identity(newcomer.Key()) != nil })
		net.Agree()
		net.Until("the newcomer has the whole log", func() bool {
			view := newcomer.Chain().View()
			defer view.Close()
			log, err := view.Log()
			return err == nil && log.Missing() == 0
		})

		view := newcomer.Chain().View()
		defer view.Close()
		if floor, err := view.Floor(); err != nil || floor < 20 || floor%20 != 0 {
			t.Errorf("it started from block %d (%v)", floor, err)
		}
		if _, err := view.Verify(t.Context()); err != nil {
			t.Error(err)
		}
	})
}
