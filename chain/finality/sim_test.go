package finality

import (
	"fmt"
	"testing"
)

func together(int) int  { return 0 }
func halves(id int) int { return id % 2 }

func TestUnderAThirdNeverSplitsFinalityAndItResumes(t *testing.T) {
	fixtures := []fixture{found(t, 4), found(t, 6), found(t, 7), found(t, 10)}
	handovers, offences := 0, map[Offence]bool{}
	for seed := range uint64(60) {
		t.Run(fmt.Sprint("seed", seed), func(t *testing.T) {
			f, realBLS := fixtures[seed%4], seed == 0
			traitors := (len(f.keys) - 1) / 3
			w := newWorld(t, seed, f, traitors, realBLS)
			w.run(5, halves)
			w.run(2, together)
			if len(w.convicted) != traitors {
				t.Fatalf("%d of %d equivocators were caught", len(w.convicted), traitors)
			}
			w.rotates, w.stormy, w.delay = true, true, 3
			for round := 0; round < 2 || (round < 8 && !realBLS); round++ {
				w.run(2+w.IntN(6), func(int) int { return w.IntN(2) })
				w.run(w.IntN(4), together)
			}
			var highest uint64
			for _, b := range w.mined {
				highest = max(highest, b.Height)
			}
			w.stormy, w.delay = false, 0
			lagging := func() bool {
				for _, m := range w.members {
					if m.final.Height <= highest {
						return true
					}
				}
				return false
			}
			// The justified branch may first have to outgrow the abandoned ones.
			for healed := w.now; lagging() && !w.conflict(); w.run(1, together) {
				if w.now > healed+60 {
					t.Fatal("finality did not resume after healing")
				}
			}
			if w.conflict() {
				t.Fatal("conflicting blocks are final")
			}
			handovers += len(w.members[0].handovers)
			for offence := range w.offences {
				offences[offence] = true
			}
		})
	}
	t.Logf("%d hand-overs", handovers)
	if handovers < 60 || !offences[DoubleVote] || !offences[SurroundVote] {
		t.Errorf("the runs were too tame: %d hand-overs, offences %v", handovers, offences)
	}
}

func TestOverAThirdSplitsFinalityAndIsConvicted(t *testing.T) {
	for seed, seats := range []int{4, 7, 10, 13} {
		w := newWorld(t, uint64(seed), found(t, seats), seats/3+1, seed == 0)
		w.run(5, halves)
		if !w.conflict() {
			t.Fatalf("%d seats: no conflict, so the simulation can't show one", seats)
		}
		// The traitors withhold their votes, and only certificates cross.
		w.mail = nil
		w.catchUp(w.members[0], w.members[1])
		if 3*len(w.convicted) < seats {
			t.Errorf("%d of %d seats were convicted", len(w.convicted), seats)
		}
	}
}
