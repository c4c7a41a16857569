package tokens

import (
	"bytes"
	"encoding/base64"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/store"
)

func TestAQuotaHoldsForOnePeriodAndOutlivesARestartAndAWithdrawal(t *testing.T) {
	w := start(t)
	wallet := w.wallet(alice)
	w.getFails(wallet, 3, OverQuota)
	w.token(wallet)
	w.token(wallet)
	w.restart()
	_, err := w.issuer.Load().Withdraw("forum")
	must(t, err)
	w.getFails(wallet, 1, NoSuchOffer)
	w.offer("authenticated")
	w.getFails(wallet, 1, OverQuota)
	w.token(w.wallet(bob))

	w.restart()
	w.issuer.Load().limit = 3
	w.getFails(w.wallet(bob), 1, OverQuota)
	w.clock.Add(hour)
	w.token(wallet)
	if held, _ := wallet.List(); len(held) != 3 {
		t.Errorf("the wallet kept refused tokens: %+v", held)
	}
}

func TestADeviceAndARotatedKeyShareTheirAccountsQuota(t *testing.T) {
	w := start(t)
	device, next := forge.Key(60), forge.Key(61)
	w.token(w.wallet(alice))
	w.AddDevice(alice, device)
	w.token(w.wallet(device))
	w.getFails(w.wallet(device), 1, OverQuota)

	w.token(w.wallet(bob))
	w.Rotate(t, bob, next)
	w.getFails(w.wallet(bob), 1, Denied)
	w.token(w.wallet(next))
	w.getFails(w.wallet(next), 1, OverQuota)
}

func TestWhoFailsThePolicyOrIsUnregisteredGetsNothing(t *testing.T) {
	w := start(t)
	w.offer("balance >= 100000")
	w.getFails(w.wallet(alice), 1, Denied)
	w.offer("balance >= 0 || !authenticated")
	w.getFails(w.wallet(stranger), 1, Denied)
	_, err := w.get(w.wallet(alice), 2)
	must(t, err)
}

func TestALostAnswerCostsNothingEvenInTheNextPeriod(t *testing.T) {
	w := start(t)
	wallet := w.wallet(alice)
	w.mute.Store(true)
	w.getFails(wallet, 2, Unreachable)
	w.getFails(wallet, 2, Unreachable)
	w.mute.Store(false)
	w.restart()
	w.clock.Add(hour)
	w.offer("balance >= 100000")

	wallet = NewWallet(wallet.holder, wallet.local)
	wallet.now = w.now
	delivery, err := w.get(wallet, 1)
	if must(t, err); !delivery.Resumed || len(delivery.Tokens) != 2 {
		t.Fatalf("got %+v", delivery)
	}
	for _, token := range delivery.Tokens {
		_, err := wallet.Redeem(t.Context(), token.ID)
		must(t, err)
	}
}

func TestARequestHoldsForOneNetworkIssuerAndOffer(t *testing.T) {
	w := start(t)
	w.token(w.wallet(alice))
	sent := w.take("issue")
	_, err := w.issuer.Load().SetOffer(wire.TokenOffer{Name: "wiki", PerPeriod: 1, PeriodSeconds: hour})
	must(t, err)
	for code, change := range map[refusal.Code]func(*wire.TokenRequest){
		OtherNetwork: func(r *wire.TokenRequest) { r.Period.Network = "00" },
		OtherIssuer:  func(r *wire.TokenRequest) { r.Period.Issuer = "https://other.example" },
		BadSignature: func(r *wire.TokenRequest) { r.Period.Offer = "wiki" },
		Stale:        func(r *wire.TokenRequest) { r.ExpiresAt = w.clock.Load() },
		Malformed:    func(r *wire.TokenRequest) { r.Blinded = nil },
		"":           func(*wire.TokenRequest) {},
	} {
		request := decode[wire.TokenRequest](sent)
		change(&request)
		_, err := w.issuer.Load().Issue(request)
		refuses(t, err, code)
	}
}

func TestAnIssuerThatShowsTwoKeysIsNotToldWhoAsks(t *testing.T) {
	w := start(t)
	wallet := w.wallet(alice)
	w.token(wallet)
	w.take("issue")
	_, err := w.wallet(bob).Get(t.Context(), wire.TokenOrder{Issuer: w.url, Offer: "forum", Fingerprint: "00"})
	refuses(t, err, TwoKeys)
	for _, seconds := range []int64{hour, hour / 2} {
		w.use(w.open(store.NewMemory()))
		_, err := w.issuer.Load().SetOffer(wire.TokenOffer{Name: "forum", PerPeriod: 1, PeriodSeconds: seconds})
		must(t, err)
		w.getFails(wallet, 1, TwoKeys)
	}
	if sent := w.take("issue"); sent != nil {
		t.Errorf("the issuer got %s", sent)
	}
}

func TestNothingSeenAtIssuanceAppearsAtRedemption(t *testing.T) {
	w := start(t)
	wallet := w.wallet(alice)
	delivery, err := w.get(wallet, 1)
	must(t, err)
	asked, answered := w.take("issue"), w.take("issue answer")
	_, err = wallet.Redeem(t.Context(), delivery.Tokens[0].ID)
	must(t, err)
	shown := w.take("redeem")
	request, grant, redemption := decode[wire.TokenRequest](asked), decode[wire.TokenGrant](answered), decode[wire.TokenRedemption](shown)
	if request.From != alice.Public().DID() || redemption.Token.Key != delivery.Tokens[0].Key {
		t.Fatalf("the issuer saw %s and %s", asked, shown)
	}
	// Only the period, which all holders share, may be in both.
	later := bytes.Join([][]byte{shown, redemption.Sig, redemption.Token.Prefix, redemption.Token.Signature}, nil)
	for _, value := range [][]byte{
		request.Blinded[0], request.Sig, grant.Signatures[0], []byte(request.From[12:]), alice.Public().Bytes(),
		[]byte(alice.Public().Account().String()), []byte(base64.StdEncoding.EncodeToString(request.Blinded[0])),
	} {
		for at := range len(value) - 15 {
			if bytes.Contains(later, value[at:at+16]) {
				t.Fatalf("%x is in the redemption", value[at:at+16])
			}
		}
	}
	if bytes.Contains(asked, []byte(redemption.Token.Key)) {
		t.Errorf("the request names the fresh key: %s", asked)
	}
}
