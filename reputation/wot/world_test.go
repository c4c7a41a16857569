package wot_test

import (
	"fmt"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
	"github.com/repute-net/repute/reputation/wot"
)

// world names identities by their numbers in forge.Key. The founders come first.
type world struct{ *ruletest.World }

func play(t *testing.T, founders int, story func(world), set ...string) {
	t.Helper()
	base := []string{"maturation_blocks=0", "sigPeriod=0", "sigValidity=100000", "msValidity=100000"}
	ruletest.Play(t, founders, func(w *ruletest.World) { story(world{w}) }, append(base, set...)...)
}

func account(n int) identity.Account { return forge.Key(n).Public().Account() }
func certOf(n int) event.Draft       { return wot.CertifyDraft(forge.Key(n).Public()) }

// atHead reads the state at the time of its last block.
func atHead[T any](w world, read func(*rule.View) (T, error)) T {
	w.Helper()
	view := w.Chain.View()
	defer view.Close()
	block := view.Next(time.Now())
	block.Time = view.Head().Header.Time
	found, err := read(reputation.Read(view.State(), &w.Genesis.Params, block).View())
	w.Must(err)
	return found
}

func (w world) status(n int) wot.Status {
	w.Helper()
	return atHead(w, func(v *rule.View) (wot.Status, error) { return wot.StatusOf(v, account(n)) })
}

func (w world) member(n int) bool { return w.status(n).Standing == wot.Member }

func (w world) is(n int, standing wot.Standing, why wot.Reason) {
	w.Helper()
	if s := w.status(n); s.Standing != standing || s.Setback.Reason != why {
		w.Fatalf("identity %d is %+v; want %s, for the reason %q", n, s, standing, why)
	}
}

func (w world) declare(n int) {
	w.Helper()
	w.Register(forge.Key(n))
	w.Do(forge.Key(n), wot.DeclareDraft(fmt.Sprint("person", n)))
}

// certify has each issuer certify n, and mines the block that evaluates it.
func (w world) certify(n int, issuers ...int) {
	w.Helper()
	for _, issuer := range issuers {
		w.Do(forge.Key(issuer), certOf(n))
	}
	w.Mine()
}

func (w world) join(n int, issuers ...int) {
	w.Helper()
	w.declare(n)
	w.certify(n, issuers...)
	w.is(n, wot.Member, "")
}

// until mines a block at a time.
func (w world) until(at int64) { w.MineAfter(time.Until(time.UnixMilli(at))) }

func (w world) fork() world { return world{w.Fork()} }
