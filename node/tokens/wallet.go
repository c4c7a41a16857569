package tokens

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/store"
)

// Holder is the node whose identity asks for tokens.
type Holder interface {
	Genesis() *params.Genesis
	Key() identity.PublicKey
	Sign(statement []byte) ([]byte, error)
}

// Wallet gets, keeps and redeems tokens. It is safe for concurrent use, and
// starts no goroutine.
type Wallet struct {
	holder Holder
	local  *store.Local
	now    func() time.Time
	// mu is held through each change, with its calls to the issuer.
	mu sync.Mutex
}

// NewWallet returns the wallet whose records are in local.
func NewWallet(holder Holder, local *store.Local) *Wallet {
	return &Wallet{holder: holder, local: local, now: time.Now}
}

// List describes the tokens, those that expire last first.
func (w *Wallet) List() ([]wire.HeldToken, error) {
	all, err := loadAll[held](w.local, heldPrefix)
	described := make([]wire.HeldToken, len(all))
	for n, h := range all {
		described[n] = h.describe(w.now().Unix())
	}
	slices.SortStableFunc(described, func(a, b wire.HeldToken) int { return cmp.Compare(b.ExpiresAt, a.ExpiresAt) })
	return described, err
}

func (w *Wallet) find(id string) (h held, err error) {
	found := false
	if len(id) == idLength {
		h, found, err = load[held](w.local, heldPrefix+id)
	}
	if err == nil && !found {
		err = refusal.New(NoSuchToken, "the wallet has no token %.40q; `repute token list` shows them", id)
	}
	return h, err
}

func (w *Wallet) findSigned(id string) (held, error) {
	h, err := w.find(id)
	if err == nil && h.State == wire.TokenPending {
		err = refusal.New(BadToken, "the issuer's answer for that token never came; `repute token get %s %s` asks again, at no cost", h.period().Issuer, h.period().Offer)
	}
	return h, err
}

func (w *Wallet) mark(h held, state wire.TokenState) error {
	h.State = state
	return save(w.local, heldPrefix+h.ID, h)
}

// Export returns a token with its private key. The wallet keeps both from then
// on, until it is told to forget them.
func (w *Wallet) Export(id string) (wire.TokenFile, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	h, err := w.findSigned(id)
	if err == nil && h.State == wire.TokenReady {
		err = w.mark(h, wire.TokenExported)
	}
	return h.File, err
}

// Redeem spends a token from this node's address.
func (w *Wallet) Redeem(ctx context.Context, id string) (wire.TokenBinding, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	h, err := w.findSigned(id)
	if err != nil {
		return wire.TokenBinding{}, err
	}
	if h.File.PrivateKey == "" {
		return wire.TokenBinding{}, refusal.New(WrongKey, "you named this token's key, so the wallet can't sign for it; export the token, and use `repute token redeem --file FILE --key KEYFILE`")
	}
	key, err := identity.ParsePEM([]byte(h.File.PrivateKey))
	if err != nil {
		return wire.TokenBinding{}, err
	}
	// Should the answer be lost, the key may be bound, and must outlive the token.
	if h.State == wire.TokenReady && !h.lapsed(w.now().Unix()) {
		if err := w.mark(h, wire.TokenExported); err != nil {
			return wire.TokenBinding{}, err
		}
	}
	binding, err := Redeem(ctx, h.File.Token, key)
	if err == nil || refusal.CodeOf(err) == Spent {
		err = cmp.Or(w.mark(h, wire.TokenRedeemed), err)
	}
	return binding, err
}

// Forget removes a token and its key.
func (w *Wallet) Forget(id string) (wire.HeldToken, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	h, err := w.find(id)
	if err != nil {
		return wire.HeldToken{}, err
	}
	return h.describe(w.now().Unix()), w.drop(h)
}

func (w *Wallet) drop(tokens ...held) error {
	for _, h := range tokens {
		if err := w.local.Delete([]byte(heldPrefix + h.ID)); err != nil {
			return err
		}
	}
	return nil
}
