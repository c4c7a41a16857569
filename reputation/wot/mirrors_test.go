package wot

import (
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/store"
)

// watchedState reports each scan.
type watchedState struct {
	store.Reader
	scans func(prefix []byte)
}

func (s watchedState) Scan(prefix, after []byte, visit func(key, value []byte) (bool, error)) error {
	s.scans(prefix)
	return s.Reader.Scan(prefix, after, visit)
}

// founded returns a web of three, and calls onRebuild as a mirror scans it.
func founded(t *testing.T, onRebuild func(*rule.View)) (*rule.Change, identity.Account) {
	t.Helper()
	state := store.NewOverlay(store.NewMemory().View())
	v := &rule.View{Params: new(params.Standard()), Block: &chain.BlockContext{Time: second, Past: chain.NewPast(nil)}}
	v.State = watchedState{state, func(prefix []byte) {
		if string(prefix) == string(certificates) {
			onRebuild(v)
		}
	}}
	c := &rule.Change{View: v, Overlay: state}
	keys := []identity.PublicKey{forge.Key(1).Public(), forge.Key(2).Public(), forge.Key(3).Public()}
	if err := found(c, &params.Genesis{Founders: keys}); err != nil {
		t.Fatal(err)
	}
	v.Block.Height = 1
	return c, keys[0].Account()
}

func TestAReaderNeverHoldsTheGraphOfTheRules(t *testing.T) {
	looked := false
	c, a := founded(t, func(v *rule.View) {
		looked = true
		if m := &mirrorsOf(v).rules; m.TryLock() {
			m.Unlock()
		} else {
			t.Error("a block would wait for this reader")
		}
	})
	if _, err := Helpers(c.View, a, 1); err != nil || !looked {
		t.Fatalf("the search was not watched (%v)", err)
	}
}

func TestAfterWarmingABlockScansNothing(t *testing.T) {
	scans := 0
	c, a := founded(t, func(*rule.View) { scans++ })
	if err := Warm(t.Context(), c.View); err != nil || scans != 1 {
		t.Fatalf("warming made %d scans (%v)", scans, err)
	}
	if err := update(c, a, func(p *person) error { return renew(c, p, nil) }); err != nil {
		t.Fatal(err)
	}
	if err := upkeep(c); err != nil {
		t.Fatal(err)
	}
	if s, err := StatusOf(c.View, a); err != nil || s.Asked || scans != 1 {
		t.Errorf("after %d scans the renewal left %+v (%v)", scans, s, err)
	}
}
