package pool_test

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

// The keys of two devices, of which a thief has the first.
const stolen, spare = 101, 102

// guard gives someone both devices, and a quorum of two.
func (w world) guard(n int) {
	w.Helper()
	for i, name := range []string{"stolen", "spare"} {
		key := forge.Key(stolen + i)
		device := custody.Device{Key: key.Public(), Role: rule.Active, Name: name, UpdatedAt: time.Now().UnixMilli()}
		offer, err := custody.NewOffer(w.Genesis.ID(), account(n), device, key.Sign)
		w.Must(err)
		w.do(n, offer.AddDraft())
	}
	w.do(n, custody.QuorumDraft(2))
}

// approve has the spare device approve what an event's refusal asks for.
func (w world) approve(n int, d event.Draft) {
	w.Helper()
	err := w.Try(forge.Key(n), d)
	if refusal.CodeOf(err) != custody.NeedsApproval {
		w.Fatalf("%s: got %v; want a call for approvals", d.Type, err)
	}
	act, err := custody.ParseAct(err.Error())
	w.Must(err)
	approval, err := act.ApprovalDraft()
	w.Must(err)
	w.do(spare, approval)
}

func TestOneDeviceCannotLinkABountyAway(t *testing.T) {
	for name, link := range map[string]func(world) (int, event.Draft){
		"by taking up a consent": func(w world) (int, event.Draft) { return stolen, w.consent(outsider, 1) },
		"by giving a consent":    func(w world) (int, event.Draft) { return outsider, w.consent(stolen, outsider) },
	} {
		t.Run(name, func(t *testing.T) {
			play(t, func(w world) {
				w.grow(200_000)
				id := w.prove(1, 2)
				w.guard(1)
				w.reach(id, pool.Revealing)
				w.approve(link(w))
				w.Refuses(pool.NotLinked, forge.Key(outsider), claim(id, 1))
				// The approval fits a consent that was signed later.
				time.Sleep(time.Second)
				w.do(link(w))
				w.do(outsider, claim(id, 1))
			})
		})
	}
}

func TestOneDeviceCannotSpendOrIssuePlaces(t *testing.T) {
	play(t, func(w world) {
		w.grow(200_000)
		w.do(outsider, pool.RequestDraft(club, 10*one))
		id := w.prove(1)
		w.guard(operator)
		for _, d := range []event.Draft{
			credit.TransferDraft(forge.Key(outsider).Public(), one), pool.RequestDraft(club, 10*one),
			pool.InitiateDraft(club, pool.SecretHash(secret)), enroll(id, operator),
		} {
			w.Refuses(custody.NeedsApproval, forge.Key(stolen), d)
		}
		accept := pool.AcceptDraft(club, account(outsider), "a")
		w.approve(stolen, accept)
		w.do(stolen, accept)
		w.members(true, outsider)
	})
}
