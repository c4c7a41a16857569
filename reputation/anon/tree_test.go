package anon

import (
	"bytes"
	"context"
	"errors"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/params"
)

func leafOf(n int) Leaf {
	if n == 0 {
		return Leaf{}
	}
	return Leaf{Commitment: Secret{byte(n)}.Commitment(params.ID{}), Facts: Facts{Balance: uint32(n)}}
}

func TestCompressIsGnarksOwn(t *testing.T) {
	left, right := leafOf(1).Commitment, leafOf(2).Commitment
	l, r := left.Bytes(), right.Bytes()
	want, err := permutation().Compress(l[:], r[:])
	if got := (Element{compress(left.n, right.n)}).Bytes(); err != nil || !bytes.Equal(got[:], want) {
		t.Errorf("got %x, want %x (%v)", got, want, err)
	}
}

func TestAnUpdateHashesOnlyTheLeavesThatChanged(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() []Leaf {
		leaves := make([]Leaf, random.IntN(20))
		for i := range leaves {
			leaves[i] = leafOf(random.IntN(4))
		}
		return leaves
	}
	for range 200 {
		before, after := draw(), draw()
		old, _, _ := Tree{}.Update(t.Context(), before)
		oldRoot := old.Root()
		updated, work, _ := old.Update(t.Context(), after)
		fresh, _, _ := Tree{}.Update(t.Context(), after)
		if updated.Root() != fresh.Root() || old.Root() != oldRoot {
			t.Fatal("the updated tree differs from a fresh one, or the old one changed")
		}
		changed, listed := 0, make([]Leaf, len(after))
		for i, leaf := range after {
			if !leaf.IsEmpty() && (i >= len(before) || before[i] != leaf) {
				changed++
			}
			if updated.Path(i).Leaf != leaf {
				t.Fatalf("the path to %d ends at another leaf", i)
			}
		}
		for i, leaf := range updated.all() {
			listed[i] = leaf
		}
		if work.Leaves != changed || !slices.Equal(listed, after) {
			t.Fatalf("hashed %d leaves for %d changes, and lists %v", work.Leaves, changed, listed)
		}
		if _, work, _ := updated.Update(t.Context(), after); work != (Work{}) {
			t.Fatalf("no change took %+v", work)
		}
	}
}

func TestACancelledUpdateGivesNoTree(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	cancel()
	if _, _, err := (Tree{}).Update(ctx, []Leaf{leafOf(1)}); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTheCrowdIsThoseWhoMeetTheBar(t *testing.T) {
	tree, _, _ := Tree{}.Update(t.Context(), []Leaf{leafOf(1), {}, leafOf(2), leafOf(3)})
	for balance, want := range []int{3, 3, 2, 1, 0} {
		if got, _ := tree.Crowd(Bar{Balance: uint32(balance)}, 0, Element{}); got != want {
			t.Errorf("%d have a balance of %d, want %d", got, balance, want)
		}
	}
}

func TestACopiedCommitmentDoesNotHideTheOriginal(t *testing.T) {
	original := leafOf(2)
	copied := Leaf{Commitment: original.Commitment}
	tree, _, _ := Tree{}.Update(t.Context(), []Leaf{copied, original, copied})
	if size, index := tree.Crowd(Bar{Balance: 2}, 0, original.Commitment); size != 1 || index != 1 {
		t.Errorf("found index %d among %d", index, size)
	}
	if _, index := tree.Crowd(Bar{}, 0, leafOf(3).Commitment); index != -1 {
		t.Errorf("a commitment that the tree lacks is at %d", index)
	}
}

func TestABarBeyondAFactsRangeFailsItsCheck(t *testing.T) {
	const at = 60_000
	if err := (Bar{Trust: TrustSteps, Hiring: MaxScore, AgeSeconds: 60}).Check(at); err != nil {
		t.Error(err)
	}
	for _, bar := range []Bar{{Trust: TrustSteps + 1}, {Hiring: MaxScore + 1}, {AgeSeconds: 61}} {
		if bar.Check(at) == nil {
			t.Errorf("%s passes", bar)
		}
	}
}

func TestABarCoversOnlyWhatItImplies(t *testing.T) {
	high := Bar{Balance: 150, AgeSeconds: 60, General: 50, Member: true}
	if !high.Covers(high) || !high.Covers(Bar{AgeSeconds: 59}) {
		t.Error("a bar does not cover itself, or a lower one")
	}
	for _, other := range []Bar{{Balance: 151}, {AgeSeconds: 61}, {Commerce: 1}, {Trust: 1}, {NotConvicted: true}} {
		if high.Covers(other) {
			t.Errorf("%s covers %s", high, other)
		}
	}
}
