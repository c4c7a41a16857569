package custody_test

import (
	"math"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

type key = *identity.PrivateKey

var (
	owner, ann, ben, cat         = forge.Key(1), forge.Key(2), forge.Key(3), forge.Key(4)
	laptop, phone, server, fresh = forge.Key(11), forge.Key(12), forge.Key(13), forge.Key(14)
	stranger                     = forge.Key(15)
	account                      = id(owner)
)

func id(k key) identity.Account { return k.Public().Account() }

type world struct{ *ruletest.World }

func play(t *testing.T, test func(world), set ...string) {
	t.Helper()
	ruletest.Play(t, 4, func(w *ruletest.World) { test(world{w}) }, set...)
}

func (w world) offer(k key, role rule.Role, name string) custody.Offer {
	w.Helper()
	o, err := custody.NewOffer(w.Genesis.ID(), account, custody.Device{Key: k.Public(), Role: role, Name: name, UpdatedAt: time.Now().UnixMilli()}, k.Sign)
	w.Must(err)
	return o
}

// equip gives the owner two active devices and a headless one.
func (w world) equip() {
	w.Helper()
	w.Do(owner, w.offer(laptop, rule.Active, "laptop").AddDraft())
	w.Do(owner, w.offer(phone, rule.Active, "phone").AddDraft())
	w.Do(owner, w.offer(server, rule.Headless, "server").AddDraft())
}

// guard lets any two of ann, ben and cat recover the owner.
func (w world) guard() {
	w.Helper()
	w.Do(owner, custody.GuardiansDraft(2, id(ann), id(ben), id(cat)))
}

func (w world) rotation(old, next key) event.Draft {
	w.Helper()
	seed := w.Chain.Head().Hash
	nonce, _ := pow.Search(custody.RotationInput(account, next.Public(), seed), pow.ForBits(int(w.Genesis.Params.RegistrationBits)), 0, math.MaxUint64)
	d, err := custody.RotateDraft(w.Genesis.ID(), old.Public(), next, seed, pow.Nonce(nonce))
	w.Must(err)
	return d
}

func (w world) vote(next key) event.Draft {
	w.Helper()
	claim, err := custody.NewClaim(w.Genesis.ID(), account, next.Public(), time.Now().UnixMilli(), next.Sign)
	w.Must(err)
	return claim.ApprovalDraft()
}

func (w world) revocation(k key) event.Draft {
	w.Helper()
	r, err := custody.NewRevocation(w.Genesis.ID(), k.Public(), k.Sign)
	w.Must(err)
	return r.Draft()
}

// refusedAct returns the act in the refusal of a high-value event, as a person would get it.
func (w world) refusedAct(d event.Draft) custody.Act {
	w.Helper()
	err := w.Try(owner, d)
	if refusal.CodeOf(err) != custody.NeedsApproval {
		w.Fatalf("%s: got %v, want a call for approvals", d.Type, err)
	}
	act, err := custody.ParseAct(err.Error())
	w.Must(err)
	return act
}

func (w world) approve(act custody.Act, devices ...key) {
	w.Helper()
	d, err := act.ApprovalDraft()
	w.Must(err)
	for _, device := range devices {
		w.Do(device, d)
	}
}

func (w world) wait(seconds int64) { w.MineAfter(time.Duration(seconds) * time.Second) }

func (w world) keyring() *custody.Keyring {
	return ruletest.Read(w.World, func(v *rule.View) (*custody.Keyring, error) { return custody.Read(v, account) })
}

func (w world) links() []custody.Link {
	return ruletest.Read(w.World, func(v *rule.View) ([]custody.Link, error) { return custody.Links(v, account, 0, 10) })
}

func (w world) hasRole(k key, want rule.Role) *rule.Holder {
	w.Helper()
	h := ruletest.Read(w.World, func(v *rule.View) (*rule.Holder, error) { return v.Resolve(k.Public()) })
	if h.Account != account || h.Role != want {
		w.Errorf("the key is %s for %s, want %s for the owner", h.Role, h, want)
	}
	return h
}
