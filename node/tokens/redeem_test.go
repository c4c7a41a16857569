package tokens

import (
	"errors"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/store"
)

func TestATokenIsSpentOnceInARaceAndAcrossARestart(t *testing.T) {
	w := start(t)
	token := w.token(w.wallet(alice))
	if w.bound(token.Token.Key) {
		t.Fatal("the key is bound before its token is redeemed")
	}
	var won, lost atomic.Int32
	var racers sync.WaitGroup
	for range 16 {
		racers.Go(func() {
			if err := w.redeem(token); err == nil {
				won.Add(1)
			} else if refusal.CodeOf(err) == Spent {
				lost.Add(1)
			}
		})
	}
	if racers.Wait(); won.Load() != 1 || lost.Load() != 15 {
		t.Fatalf("%d won and %d lost", won.Load(), lost.Load())
	}
	w.restart()
	if refuses(t, w.redeem(token), Spent); !w.bound(token.Token.Key) {
		t.Error("the restart unbound the key")
	}
}

// dying is a disk that takes only so many more writes.
type dying struct {
	store.Backend
	left atomic.Int32
}

func (d *dying) Write(changes []store.Change, sync bool) error {
	if d.left.Add(-1) < 0 {
		return errors.New("the disk is gone")
	}
	return d.Backend.Write(changes, sync)
}

func TestARedemptionCutOffAtAnyWriteCanBeRepeatedOnce(t *testing.T) {
	w := start(t)
	disk := &dying{Backend: store.NewMemory()}
	disk.left.Store(1000)
	db := w.open(disk)
	w.use(db)
	w.offer("authenticated")
	for writes, wallet := range []*Wallet{w.wallet(alice), w.wallet(alice), w.wallet(bob)} {
		token := w.token(wallet)
		disk.left.Store(int32(writes))
		if w.redeem(token) == nil {
			t.Fatalf("the issuer answered after only %d writes", writes)
		}
		disk.left.Store(1000)
		w.use(db)
		must(t, w.redeem(token))
		if refuses(t, w.redeem(token), Spent); !w.bound(token.Token.Key) {
			t.Errorf("cut off after %d writes, the token bound nothing", writes)
		}
	}
}

func TestTokensAndBindingsExpireAndLeaveNoRecord(t *testing.T) {
	w := start(t)
	wallet := w.wallet(alice)
	early, late := w.token(wallet), w.token(wallet)
	w.clock.Add(2*hour - 1)
	must(t, w.redeem(early))
	w.clock.Add(1)
	if refuses(t, w.redeem(late), Expired); !w.bound(early.Token.Key) {
		t.Fatal("the binding ended with its token")
	}
	w.clock.Add(hour)
	if w.bound(early.Token.Key) {
		t.Error("the binding outlived its periods")
	}
	_, err := w.issuer.Load().Terms("forum")
	must(t, err)
	var left []string
	must(t, w.db.Local().Scan([]byte("tokens/"), nil, func(key, _ []byte) (bool, error) {
		left = append(left, string(key))
		return true, nil
	}))
	if len(left) != 2 {
		t.Errorf("want only the offer and the new key, got %q", left)
	}
	w.clock.Add(-3 * hour)
	refuses(t, w.redeem(early), BadToken)
}

func TestOnlyATokensOwnKeyRedeemsIt(t *testing.T) {
	w := start(t)
	wallet := w.wallet(alice)
	order := wire.TokenOrder{Issuer: w.url, Offer: "forum", Key: alice.Public().DID()}
	_, err := wallet.Get(t.Context(), order)
	refuses(t, err, Malformed)
	order.Key = stranger.Public().DID()
	delivery, err := wallet.Get(t.Context(), order)
	must(t, err)
	_, err = wallet.Redeem(t.Context(), delivery.Tokens[0].ID)
	refuses(t, err, WrongKey)
	file, err := wallet.Export(delivery.Tokens[0].ID)
	must(t, err)

	refuses(t, w.redeem(w.sign(file.Token, bob)), WrongKey)
	renamed := file.Token
	renamed.Key = bob.Public().DID()
	refuses(t, w.redeem(w.sign(renamed, bob)), BadToken)
	_, err = Redeem(t.Context(), file.Token, stranger)
	if must(t, err); !w.bound(order.Key) || w.bound(renamed.Key) {
		t.Error("the token did not bind just its own key")
	}
}
