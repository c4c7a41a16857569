package sim_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/directory"
	"github.com/repute-net/repute/p2p/simlink"
	"github.com/repute-net/repute/testnet/sim"
)

func TestARecordOutlastsRestartsAndItsLifetimeButNotItsPublisher(t *testing.T) {
	slow := sim.Options{
		Set:       []string{"block_seconds=3600"},
		Heartbeat: 10 * time.Minute, Link: simlink.Settings{KeepAlive: 10 * time.Minute},
	}
	sim.Run(t, slow, func(t *testing.T, net *sim.Network) {
		holder := net.Add()
		publisher := net.Add(holder)
		if err := publisher.Directory().Publish(t.Context(), new("Night owl"), nil); err != nil {
			t.Fatal(err)
		}
		found := func() bool {
			e, err := holder.Directory().ByKey(t.Context(), publisher.Key())
			if err != nil && refusal.CodeOf(err) != directory.NotFound {
				t.Log(err)
			}
			return err == nil && e.Record != nil && e.Record.Name == "Night owl"
		}
		publisher.Kill()
		holder.Kill()
		holder.Start()
		publisher.Start()
		time.Sleep(50 * time.Hour)
		publisher.Kill()
		if !found() {
			t.Fatal("the record was not republished")
		}
		time.Sleep(49 * time.Hour)
		if found() {
			t.Error("the record never expires")
		}
	})
}
