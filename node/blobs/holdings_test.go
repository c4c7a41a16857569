package blobs

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/store"
)

var smallQuotas = quotas{byKind: [...]Usage{Own: {2, 1 << 20}, Mirrored: {2, 10}, Kept: {4, 100}}, perIdentity: Usage{3, 50}}

type shelf struct {
	*holdings
	t *testing.T
}

func onShelf(t *testing.T, scenario func(shelf)) {
	synctest.Test(t, func(t *testing.T) {
		db, err := store.OpenBackend(store.NewMemory(), [32]byte{1})
		must(t, err)
		defer db.Close()
		h, err := openHoldings(db.Local(), smallQuotas)
		must(t, err)
		scenario(shelf{h, t})
	})
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// add stores each word as a blob, and expects the given refusal, or none.
func (s shelf) add(kind Kind, account byte, words string, want refusal.Code) {
	s.t.Helper()
	for word := range strings.FieldsSeq(words) {
		time.Sleep(time.Second)
		err := s.put(digestOf([]byte(word)), entry{Kind: kind, Size: len(word), For: identity.Account{account}}, []byte(word))
		if refusal.CodeOf(err) != want || want == "" && err != nil {
			s.t.Fatalf("storing %.20s: got %v, want %q", word, err, want)
		}
	}
}

// holds checks what a restart would find.
func (s shelf) holds(words string) {
	s.t.Helper()
	h, err := openHoldings(s.local, s.quotas)
	must(s.t, err)
	var held []string
	for d, e := range h.all() {
		data, err := h.read(d, e.Size)
		must(s.t, err)
		held = append(held, string(data))
	}
	if slices.Sort(held); strings.Join(held, " ") != words {
		s.t.Errorf("it holds %q, not %q", held, words)
	}
}

func TestEvictionTakesTheOldestMirrorAndNeverAnOwnBlob(t *testing.T) {
	onShelf(t, func(s shelf) {
		s.add(Own, 0, "a b", "")
		s.add(Own, 0, "c", NoRoom)
		s.add(Mirrored, 0, "a m n m o", "")
		s.holds("a b m o")
		s.add(Mirrored, 0, "tenletters", "")
		s.holds("a b tenletters")
	})
}

func TestPushedBlobsHaveAQuotaEachAndTheHeaviestGivesWay(t *testing.T) {
	onShelf(t, func(s shelf) {
		s.add(Own, 0, "mine", "")
		s.add(Kept, 1, "a b c", "")
		s.add(Kept, 1, "d", NoRoom)
		s.add(Kept, 2, strings.Repeat("x", 51), NoRoom)
		s.add(Kept, 2, "x y", "")
		s.add(Kept, 2, "z", NoRoom)
		s.holds("b c mine x y")
		time.Sleep(keptLifetime)
		s.add(Kept, 2, "x", "")
		must(s.t, s.expire())
		s.holds("mine x")
	})
}

func TestARemovedCopyIsNotTakenAgain(t *testing.T) {
	onShelf(t, func(s shelf) {
		s.add(Kept, 1, "a", "")
		must(s.t, s.remove(digestOf([]byte("a"))))
		s.add(Kept, 1, "a", Unwanted)
		s.add(Mirrored, 0, "a", Unwanted)
		s.holds("")
		s.add(Own, 0, "a", "")
		s.holds("a")
	})
}

func TestACrashLeavesNoPartOfABlob(t *testing.T) {
	onShelf(t, func(s shelf) {
		d := digest{1}
		must(s.t, s.record(d, entry{Kind: partial, Size: 2 * rangeBytes}))
		must(s.t, s.local.Put(d.rangeKey(0), []byte("start")))
		s.holds("")
		must(s.t, s.local.Scan([]byte("blob/"), nil, func(key, _ []byte) (bool, error) {
			s.t.Errorf("%q is left", key)
			return true, nil
		}))
	})
}

func TestABackupHasOwnBlobsOnly(t *testing.T) {
	onShelf(t, func(s shelf) {
		long := strings.Repeat("o", rangeBytes+1)
		s.add(Own, 0, long, "")
		s.add(Mirrored, 0, "m", "")
		s.add(Kept, 1, "k", "")
		wanted := BackupFilter()
		must(s.t, s.local.Scan(nil, nil, func(key, value []byte) (bool, error) {
			if wanted(key, value) {
				return true, nil
			}
			return true, s.local.Delete(bytes.Clone(key))
		}))
		s.holds(long)
	})
}
