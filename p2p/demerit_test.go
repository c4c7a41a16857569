package p2p

import (
	"strconv"
	"testing"
	"testing/synctest"
	"time"
)

func TestADemeritLowersTheGossipScoreIsCappedAndFades(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var d demerits
		params := peerScoreParams(time.Second, &d)
		expect := func(id PeerID, want float64) {
			t.Helper()
			if got := params.AppSpecificScore(id); got != want {
				t.Errorf("the score of %q is %v, want %v", string(id), got, want)
			}
		}
		d.add("careless")
		expect("careless", -75)
		expect("other", 0)
		for range 10 {
			d.add("careless")
		}
		expect("careless", -150)
		for i := range 2 * maxDemoted {
			d.add(PeerID(strconv.Itoa(i)))
		}
		if len(d.until) != maxDemoted {
			t.Errorf("%d peers are remembered", len(d.until))
		}
		time.Sleep(18 * time.Hour)
		expect("careless", -37.5)
		time.Sleep(7 * time.Hour)
		expect("careless", 0)
	})
}
