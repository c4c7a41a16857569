package smt

import (
	"crypto/sha256"
	"encoding/hex"
	"errors"
	"fmt"
	"maps"
	"math/rand/v2"
	"slices"
	"testing"

	ics23 "github.com/cosmos/ics23/go"
)

type records map[string]string

func (r records) get(key []byte) ([]byte, error) { return []byte(r[string(key)]), nil }

// naiveRoot follows the package comment, and shares no code with the tree.
func naiveRoot(r records, depth int) Hash {
	var halves = [2]records{{}, {}}
	for key, value := range r {
		path, valueHash := sha256.Sum256([]byte(key)), sha256.Sum256([]byte(value))
		if len(r) == 1 {
			return sha256.Sum256(slices.Concat([]byte{0}, path[:], valueHash[:]))
		}
		halves[path[depth/8]<<(depth%8)>>7][key] = value
	}
	if len(r) == 0 {
		return Hash{}
	}
	left, right := naiveRoot(halves[0], depth+1), naiveRoot(halves[1], depth+1)
	return sha256.Sum256(slices.Concat([]byte{1}, left[:], right[:]))
}

// testKeys returns keys of which half share 8 bits of path, as ground keys
// would, so that the tree has long runs of forks with an empty side.
func testKeys(count int) []string {
	var keys []string
	for i := 0; len(keys) < count; i++ {
		key := fmt.Sprint("key", i)
		if len(keys)%2 == 0 || sha256.Sum256([]byte(key))[0] == 0x5a {
			keys = append(keys, key)
		}
	}
	return keys
}

// walk grows a tree, shrinks it to nothing and repeats, checking at each step.
func walk(seed uint64, keys []string, check func(Tree, records)) {
	random := rand.New(rand.NewPCG(seed, 0))
	var tree Tree
	model := records{}
	for step := range 40 {
		changes := records{}
		for range 1 + random.IntN(len(keys)) {
			key := keys[random.IntN(len(keys))]
			changes[key] = ""
			if step%20 < 8 && random.IntN(4) > 0 {
				// Some values are just short enough to be kept, and some just too long.
				changes[key] = fmt.Sprintf("%*d", []int{1, MaxKeptBytes, MaxKeptBytes + 1}[random.IntN(3)], random.Uint32())
			}
		}
		var leaves []Leaf
		for key, value := range changes {
			leaves = append(leaves, NewLeaf([]byte(key), []byte(value)))
			model[key] = value
		}
		maps.DeleteFunc(model, func(_, value string) bool { return value == "" })
		tree = tree.Update(leaves)
		check(tree, model)
	}
}

func TestRootDependsOnContentsOnly(t *testing.T) {
	for seed, size := range []int{2, 3, bucketSize + 1, 40, 100, 10 * parallelChanges} {
		walk(uint64(seed), testKeys(size), func(tree Tree, model records) {
			var builder Builder
			for key, value := range model {
				builder.Add(NewLeaf([]byte(key), []byte(value)))
			}
			want := naiveRoot(model, 0)
			if updated, built := tree.Root(), builder.Finish().Root(); updated != want || built != want {
				t.Fatalf("seed %d, %d records: updated %x, built %x, want %x", seed, len(model), updated, built, want)
			}
		})
	}
}

func TestProofsVerifyWithICS23(t *testing.T) {
	for seed, size := range []int{2, 5, 40, 150} {
		keys := testKeys(size)
		walk(uint64(seed), keys, func(tree Tree, model records) {
			root := tree.Root()
			for _, name := range keys {
				key, value := []byte(name), []byte(model[name])
				proof, err := tree.Prove(key, model.get)
				if len(model) == 0 && errors.Is(err, errEmpty) {
					continue
				}
				if err != nil {
					t.Fatal(err)
				}
				present := ics23.VerifyMembership(ics23.SmtSpec, root[:], proof, key, value)
				absent := ics23.VerifyNonMembership(ics23.SmtSpec, root[:], proof, key)
				if want := len(value) > 0; present != want || absent == want {
					t.Fatalf("%s=%q among %d: proved present %v, absent %v", key, value, len(model), present, absent)
				}
			}
		})
	}
}

func TestUpdateLeavesEarlierTreesAlone(t *testing.T) {
	keys := testKeys(200)
	var earlier Tree
	earlierModel := records{}
	walk(1, keys, func(tree Tree, model records) {
		for _, key := range keys {
			value, want := earlierModel[key]
			if leaf, ok := earlier.Lookup([]byte(key)); ok != want || leaf.Holds([]byte(value)) != want {
				t.Fatalf("%s changed in the earlier tree", key)
			}
		}
		earlier, earlierModel = tree, maps.Clone(model)
	})
}

// The vector is in docs/storage.md, for other implementations.
func TestRootMatchesTheDocumentedVector(t *testing.T) {
	root := Tree{}.Update([]Leaf{
		NewLeaf([]byte("a"), []byte("1")), NewLeaf([]byte("b"), []byte("2")), NewLeaf([]byte("c"), []byte("3")),
	}).Root()
	if got := hex.EncodeToString(root[:]); got != "8e2a164a410203f51300d7c6645b7a37f549768457be109acc126c63573a9e0a" {
		t.Fatalf("root is %s", got)
	}
}

func TestKeysAfterPagesThroughEveryKeyOnce(t *testing.T) {
	var builder Builder
	for i := range 300 {
		builder.Add(NewLeaf(fmt.Append(nil, "key", i), []byte{1}))
	}
	tree := builder.Finish()
	var paged []string
	for page := tree.KeysAfter("", 7); len(page) > 0 && len(paged) <= 300; page = tree.KeysAfter(page[len(page)-1], 7) {
		paged = append(paged, page...)
	}
	if want := tree.Keys(Place{}, 1000); len(want) != 300 || !slices.Equal(paged, want) {
		t.Errorf("the pages hold %d keys of %d, or in another order", len(paged), len(want))
	}
}
