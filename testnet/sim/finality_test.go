package sim_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/node/finalizer"
	"github.com/repute-net/repute/node/verdict"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/policy"
	"github.com/repute-net/repute/testnet/sim"
)

const epochBlocks = 8

func finalizing(founders int, set ...string) sim.Options {
	return sim.Options{Founders: founders, Heartbeat: 5 * time.Second, Set: append(set, "checkpoint_blocks=8")}
}

func foundersOf(net *sim.Network) []*sim.Node {
	nodes := []*sim.Node{net.Add()}
	for len(nodes) < len(net.Genesis.Founders) {
		nodes = append(nodes, net.Add(nodes...))
	}
	return nodes
}

func finalHeight(node *sim.Node) uint64 {
	latest, _ := node.Finalizer().Latest()
	return latest.Checkpoint.Height
}

func finalBeyond(height uint64) func(*sim.Node) bool {
	return func(node *sim.Node) bool { return finalHeight(node) > height && !node.Finalizer().Stale() }
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func holds(t *testing.T, node *sim.Node, block chain.Tip) bool {
	t.Helper()
	view := node.Chain().View()
	defer view.Close()
	onMain, err := view.OnMain(block.Hash)
	check(t, err)
	return onMain
}

func holdsEvidence(t *testing.T, node *sim.Node) bool {
	t.Helper()
	view := node.Chain().View()
	defer view.Close()
	for height := range view.Head().Header.Height {
		block, err := view.BlockAt(height + 1)
		check(t, err)
		for _, raw := range block.Events {
			e, err := event.Decode(raw)
			check(t, err)
			if e.Type == committee.TypeEvidence {
				return true
			}
		}
	}
	return false
}

func TestAMinerWithTenTimesTheHashRateChangesNothingThatIsFinal(t *testing.T) {
	sim.Run(t, finalizing(2), func(t *testing.T, net *sim.Network) {
		honest := foundersOf(net)
		miner := net.Add(honest...)
		net.Everywhere("a checkpoint is final", finalBeyond(0))
		net.Until("the miner is registered", func() bool { return knows(miner)(miner) })

		miner.Kill()
		net.Partition(honest, []*sim.Node{miner})
		miner.HashRate.Store(10 * uint64(len(honest)) * honest[0].HashRate.Load())
		miner.Start()
		fork := honest[0].Chain().Head().Header.Height
		net.Until("a block after the fork is final, and the private chain is longer and far heavier", func() bool {
			public, private := honest[0].Chain().Head(), miner.Chain().Head()
			return finalBeyond(fork+2)(honest[0]) && finalBeyond(fork+2)(honest[1]) && private.Header.Height > public.Header.Height &&
				private.Work.Cmp(public.Work.Add(100*public.Header.Difficulty)) > 0
		})
		final, private := honest[0].Chain().Final(), miner.Chain().Head()

		// The miner's own node would come over, so a peer that ignores votes serves its chain.
		rogue := net.Copy(miner)
		miner.Kill()
		net.Heal()
		for _, node := range honest {
			rogue.Connect(node)
		}
		net.Until("finality has moved on", func() bool {
			for _, node := range honest {
				if !holds(t, node, final) {
					t.Fatalf("%s left final block %d", node, final.Header.Height)
				}
			}
			return finalBeyond(final.Header.Height + epochBlocks)(honest[0])
		})
		view := honest[0].Chain().View()
		defer view.Close()
		if _, err := view.Tip(private.Hash); err == nil {
			t.Error("an honest node downloaded the private chain")
		}

		newcomer := net.Add()
		net.Partition(honest, []*sim.Node{newcomer, rogue.Place})
		rogue.Connect(newcomer)
		net.Until("the newcomer is on the private chain", func() bool { return holds(t, newcomer, private) })
		net.Heal()
		honest[0].Connect(newcomer)
		net.Until("the newcomer is on the final chain, and ready", func() bool {
			return finalBeyond(final.Header.Height)(newcomer) && holds(t, newcomer, final) && newcomer.Ready()
		})
		if !private.Beats(newcomer.Chain().Head()) {
			t.Error("the final chain had become the heavier, so the move proves nothing")
		}
	})
}

func TestWithoutAQuorumTheChainGoesOnAndFinalityResumes(t *testing.T) {
	sim.Run(t, finalizing(4), func(t *testing.T, net *sim.Network) {
		nodes := foundersOf(net)
		net.Everywhere("a checkpoint is final", finalBeyond(0))
		net.Partition(nodes[:2], nodes[2:])
		net.Everywhere("finality is stale", func(node *sim.Node) bool { return node.Finalizer().Stale() })
		stuck := finalHeight(nodes[0])
		net.Blocks(nodes[0], 2*epochBlocks)
		if finalHeight(nodes[0]) != stuck {
			t.Fatal("half of the committee finalized a block")
		}
		anyone, err := policy.Compile("registered")
		check(t, err)
		net.Until("a verdict is given", func() bool {
			v, err := verdict.Judge(nodes[0].Node, nodes[1].Key(), anyone)
			check(t, err)
			if v.Current && (!v.Allowed || !v.Stale || v.FinalHeight != stuck) {
				t.Fatalf("the verdict is %+v", v)
			}
			return v.Current
		})

		net.Heal()
		net.Everywhere("finality has resumed", finalBeyond(nodes[0].Chain().Head().Header.Height))
		net.Agree()
	})
}

func TestALateNodeFollowsHandovers(t *testing.T) {
	// Each draw, of which there is one in 24 blocks, seats two of the three founders.
	options := finalizing(3, "committee_seats=2", "committee_term_days=1", "day_seconds=360", "committee_draw_seconds=60", "committee_draw_blocks=2")
	sim.Run(t, options, func(t *testing.T, net *sim.Network) {
		nodes := foundersOf(net)
		inThirdTerm := func(node *sim.Node) bool {
			latest, _ := node.Finalizer().Latest()
			return node.Finalizer().Signers(latest).Number >= 2
		}
		net.Everywhere("the third committee has finalized", inThirdTerm)

		late := net.Add(nodes[0])
		net.Until("the late node has followed", func() bool { return inThirdTerm(late) })
		late.Kill()
		late.Start()
		if late.Finalizer().Trusted().Committee.Number < 2 {
			t.Error("a restart lost the hand-overs")
		}
		trail, err := finalizer.Fetch(t.Context(), net.Visit(late), late.Host().ID(), 0)
		check(t, err)
		trusted, err := trail.Verify(net.Genesis)
		check(t, err)
		if trusted.Committee.Number < 2 {
			t.Errorf("the trail ends at committee %d", trusted.Committee.Number)
		}
	})
}

func TestAVoteThatWasRecordedAndNeverSentIsSentAfterARestart(t *testing.T) {
	sim.Run(t, finalizing(2), func(t *testing.T, net *sim.Network) {
		nodes := foundersOf(net)
		a, b := nodes[0], nodes[1]
		net.Everywhere("a checkpoint is final", finalBeyond(0))

		// The partition begins as soon as the next checkpoint's block is known to
		// both, so each may vote for it, and neither hears the other.
		var recorded finality.Vote
		net.Until("a vote is recorded that reached nobody", func() bool {
			if a.Chain().Head().Header.Height%epochBlocks != 1 {
				return false
			}
			net.Partition(nodes[:1], nodes[1:])
			before := a.RecordedVote()
			net.Until("the member votes, or knows that it is cut off", func() bool { return a.RecordedVote() != before || !a.InTouch() })
			if recorded = a.RecordedVote(); recorded == before {
				net.Heal()
				net.Everywhere("finality has resumed", finalBeyond(a.Chain().Head().Header.Height))
			}
			return recorded != before
		})
		a.Kill()
		a.Start()
		// Alone it signs nothing, so only the record can have told it of this vote.
		net.Until("the member offers that very vote again", func() bool {
			offered, _ := a.Finalizer().VoteOf(int(recorded.Seat))
			return offered == recorded
		})

		net.Heal()
		net.Everywhere("finality has resumed", finalBeyond(recorded.Link.Target.Height))
		if holdsEvidence(t, b) {
			t.Error("the restart made the member contradict itself")
		}
	})
}

func TestADoubleVoteIsFiledByWhoeverHearsIt(t *testing.T) {
	sim.Run(t, finalizing(2), func(t *testing.T, net *sim.Network) {
		nodes := foundersOf(net)
		net.Everywhere("a checkpoint is final", finalBeyond(0))
		key, err := nodes[1].CommitteeKey()
		check(t, err)
		vote := nodes[1].RecordedVote()
		vote.Link.Target.Block[0]++
		raw, err := key.Vote(net.Genesis.ID(), int(vote.Seat), vote.Link).MarshalBinary()
		check(t, err)
		check(t, nodes[1].Host().Publish(t.Context(), "votes", raw))
		net.Everywhere("the member is convicted", func(node *sim.Node) bool { return holdsEvidence(t, node) })
	})
}
