package commitment_test

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

var (
	founder, alice       = forge.Key(1), forge.Key(7)
	first, second, third = element(1), element(2), element(3)
)

func element(n byte) anon.Element {
	e, _ := anon.ElementOf([32]byte{31: n})
	return e
}

func leaves(w *ruletest.World) []anon.Leaf {
	return ruletest.Read(w, func(v *rule.View) ([]anon.Leaf, error) {
		head := w.Chain.Head().Header
		scores, err := reputation.ScoresAt(w.Context(), v.State, v.Params, head)
		if err != nil {
			return nil, err
		}
		return reputation.LeavesAt(w.Context(), v.State, v.Params, head, scores)
	})
}

func TestAnIdentityGetsOneLeafWithItsOwnAgeAndFacts(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		w.Refuses(rule.NotRegistered, alice, commitment.PublishDraft(first))
		w.Register(alice)
		registered := w.Chain.Head().Header.Time / 1000
		w.MineAfter(time.Minute)
		w.Refuses(commitment.Bad, alice, commitment.PublishDraft(anon.Element{}))
		w.Refuses(commitment.Bad, alice, rule.Draft(commitment.TypePublish, identity.PublicKey{}, map[string]string{"commitment": strings.Repeat("f", 64)}))
		w.Refuses(commitment.Missing, alice, commitment.ReplaceDraft(first))
		w.Do(alice, commitment.PublishDraft(first))
		w.Refuses(commitment.Exists, alice, commitment.PublishDraft(second))
		w.Do(founder, commitment.PublishDraft(second))

		got := leaves(w)
		if f := got[0].Facts; got[0].Commitment != first || f.Since != registered || f.Balance != 100 || f.Trust != 0 || f.Member {
			w.Errorf("the newcomer's leaf is %+v", got[0])
		}
		if f := got[1].Facts; got[1].Commitment != second || f.Trust != anon.TrustSteps {
			w.Errorf("the founder's leaf is %+v", got[1])
		}
	})
}

func TestAReplacementEmptiesTheLeafAndRestartsItsAge(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		w.Do(founder, commitment.PublishDraft(first))
		before := leaves(w)[0]
		w.Refuses(commitment.Exists, founder, commitment.ReplaceDraft(first))
		w.Do(founder, commitment.ReplaceDraft(second))
		if !leaves(w)[0].IsEmpty() {
			w.Fatal("the old leaf stayed")
		}
		w.Do(founder, commitment.ReplaceDraft(first))
		if got := leaves(w)[0]; got.Commitment != first || got.Facts.Since != before.Facts.Since {
			w.Fatalf("calling it off left %+v", got)
		}
		w.Do(founder, commitment.ReplaceDraft(second))
		due := w.Chain.Head().Header.Time/1000 + 360
		w.Refuses(rule.RateLimited, founder, commitment.ReplaceDraft(third))
		if w.MineAfter(350 * time.Second); !leaves(w)[0].IsEmpty() {
			w.Fatal("the new leaf came early")
		}
		w.MineAfter(20 * time.Second)
		if got := leaves(w); len(got) != 1 || got[0].Commitment != second || got[0].Facts.Since != due {
			w.Fatalf("after the delay, due at %d, the leaves are %+v", due, got)
		}
	}, "anon_change_seconds=3600")
}

func TestAReplacementNeedsTheMainKeyAndTheDevices(t *testing.T) {
	ruletest.Play(t, 1, func(w *ruletest.World) {
		device := custody.Device{Key: alice.Public(), Role: rule.Active, Name: "phone", UpdatedAt: time.Now().UnixMilli()}
		offer, err := custody.NewOffer(w.Genesis.ID(), founder.Public().Account(), device, alice.Sign)
		w.Must(err)
		w.Do(founder, offer.AddDraft())
		w.Do(founder, custody.QuorumDraft(1))
		w.Refuses(rule.NotPermitted, alice, commitment.PublishDraft(first))
		w.Do(founder, commitment.PublishDraft(first))
		w.Refuses(rule.NotPermitted, alice, commitment.ReplaceDraft(second))
		w.Refuses(custody.NeedsApproval, founder, commitment.ReplaceDraft(second))

		act, err := custody.ActOf(founder.Public().Account(), commitment.ReplaceDraft(second))
		w.Must(err)
		approval, err := act.ApprovalDraft()
		w.Must(err)
		w.Do(alice, approval)
		w.Do(founder, commitment.ReplaceDraft(second))
	})
}
