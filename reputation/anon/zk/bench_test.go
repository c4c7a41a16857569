package zk

import (
	"math/rand/v2"
	"testing"

	"github.com/repute-net/repute/reputation/anon"
)

func BenchmarkAMillionLeaves(b *testing.B) {
	const size, changed = 1_000_000, 1000
	leaves := crowd(size, facts)
	var tree anon.Tree
	var err error
	b.Run("build", func(b *testing.B) {
		for b.Loop() {
			tree, _, err = anon.Tree{}.Update(b.Context(), leaves)
			check(b, err)
		}
	})
	b.Run("update", func(b *testing.B) {
		random := rand.New(rand.NewPCG(1, 2))
		var work anon.Work
		for b.Loop() {
			for i := range changed {
				leaves[i*(size/changed)+1+random.IntN(size/changed-1)].Facts.Balance++
			}
			tree, work, err = tree.Update(b.Context(), leaves)
			check(b, err)
		}
		b.ReportMetric(changed, "changed")
		b.ReportMetric(float64(work.Leaves), "leaves-hashed")
		b.ReportMetric(float64(work.Nodes), "nodes-hashed")
	})

	tree, _, err = tree.Update(b.Context(), leaves)
	check(b, err)
	claim := anon.Claim{
		Network: network, Root: anon.Root{Hash: tree.Root(), Time: rootTime}, Bar: exactBar,
		Audience: audience, Nonce: "n", Nullifier: secret.Nullifier(network, audience),
	}
	p := prover(b)
	proof, err := p.Prove(claim, secret, tree.Path(size/2))
	check(b, err)
	// A wallet counts the crowd before each proof, and loads the key before its first.
	b.Run("first-proof", func(b *testing.B) {
		for b.Loop() {
			_, own := tree.Crowd(claim.Bar, rootTime, secret.Commitment(network))
			_, err := prover(b).Prove(claim, secret, tree.Path(own))
			check(b, err)
		}
	})
	b.Run("prove", func(b *testing.B) {
		for b.Loop() {
			_, own := tree.Crowd(claim.Bar, rootTime, secret.Commitment(network))
			_, err := p.Prove(claim, secret, tree.Path(own))
			check(b, err)
		}
		b.ReportMetric(float64(len(proof)), "proof-bytes")
	})
	b.Run("verify", func(b *testing.B) {
		for b.Loop() {
			check(b, p.keys.Verify(claim, proof))
		}
	})
}
