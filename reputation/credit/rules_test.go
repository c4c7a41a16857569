package credit_test

import (
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

var ann, ben, stranger = forge.Key(1), forge.Key(2), forge.Key(3)

// play founds a network of ann and ben, on which ann and the stranger have 100 credits each.
func play(t *testing.T, story func(*ruletest.World), set ...string) {
	synctest.Test(t, func(t *testing.T) {
		g, err := params.New(forge.Genesis(t, append(set, "dividend=0")...).Params, []identity.PublicKey{ann.Public(), ben.Public()}, time.Now(),
			params.Allocation{To: ann.Public(), Amount: 100_000_000}, params.Allocation{To: stranger.Public(), Amount: 100_000_000})
		if err != nil {
			t.Fatal(err)
		}
		story(ruletest.Open(t, g))
	})
}

func holds(w *ruletest.World, key *identity.PrivateKey, want credit.Amount) {
	w.Helper()
	got := ruletest.Read(w, func(v *rule.View) (credit.Amount, error) { return credit.Balance(v, key.Public().Account()) })
	if got != want {
		w.Errorf("%s holds %s; want %s", key.Public(), got, want)
	}
}

func pay(to *identity.PrivateKey, amount credit.Amount) event.Draft {
	return credit.TransferDraft(to.Public(), amount)
}

func TestATransferMovesOnlyWhatTheSenderHas(t *testing.T) {
	play(t, func(w *ruletest.World) {
		for _, amount := range []credit.Amount{0, -1} {
			w.Refuses(event.Malformed, ann, pay(ben, amount))
		}
		w.Refuses(credit.Insufficient, ann, pay(ben, 100*credit.One+1))
		w.Refuses(credit.Insufficient, ann, pay(ben, credit.MaxTransfer))
		w.Refuses(credit.SelfTransfer, ann, pay(ann, 1))
		w.Refuses(rule.NotRegistered, ann, pay(stranger, 1))
		w.Refuses(rule.NotRegistered, stranger, pay(ann, 1))
		w.Register(stranger)
		w.Do(stranger, pay(ben, 100*credit.One))
		holds(w, stranger, 0)
		holds(w, ben, 100*credit.One)
	})
}

func TestAnEmptyPurseRemembersItsRateLimit(t *testing.T) {
	play(t, func(w *ruletest.World) {
		w.Do(ann, pay(ben, 100*credit.One))
		w.Do(ben, pay(ann, credit.One))
		w.Refuses(rule.RateLimited, ann, pay(ben, 1))
		w.MineAfter(time.Hour)
		w.Must(w.Try(ann, pay(ben, 1)))
	}, "transfer_savings=1", "transfer_interval_seconds=3600")
}

func TestAReorganizationTakesATransferBack(t *testing.T) {
	play(t, func(w *ruletest.World) {
		other := w.Fork()
		w.Do(ann, pay(ben, credit.One))
		other.Pass(3)
		w.Follow(other)
		holds(w, ann, 100*credit.One)
		holds(w, ben, 0)
	})
}

func TestADeviceIsAskedToApproveCreditsAndNotMillionths(t *testing.T) {
	act, err := custody.ActOf(ann.Public().Account(), pay(ben, 12_500_000))
	if text := act.Describe(&custody.Keyring{}); err != nil || !strings.HasPrefix(text, "pay 12.5 credits to") {
		t.Errorf("the device reads %q, %v", text, err)
	}
}
