package tokens

import (
	"cmp"
	"context"
	"encoding/json"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
)

const (
	maxHeld = 1000
	// requestLifetime allows for clocks that disagree.
	requestLifetime = 10 * time.Minute
)

// Get names the holder to an issuer, and gets tokens. If an earlier order for the
// offer got no answer, it finishes that one instead.
func (w *Wallet) Get(ctx context.Context, order wire.TokenOrder) (none wire.TokenDelivery, err error) {
	order, named, err := w.checkOrder(order)
	if err != nil {
		return none, err
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	batch, kept, err := w.review(order)
	if err != nil {
		return none, err
	}
	if len(batch) > 0 {
		delivery, err := w.ask(ctx, batch)
		if !final(err) {
			delivery.Resumed = true
			return delivery, err
		}
		kept -= len(batch)
	}
	if kept+order.Count > maxHeld {
		return none, refusal.New(Full, "a wallet holds at most %d tokens; `repute token forget` removes one", maxHeld)
	}
	terms, err := ReadTerms(ctx, order.Issuer, order.Offer)
	if err != nil {
		return none, err
	}
	if err := w.accept(terms, order.Fingerprint); err != nil {
		return none, err
	}
	batch = make([]held, order.Count)
	for n := range batch {
		if batch[n], err = newHeld(terms, named); err != nil {
			return none, err
		}
		if err := w.mark(batch[n], wire.TokenPending); err != nil {
			return none, err
		}
	}
	return w.ask(ctx, batch)
}

func (w *Wallet) checkOrder(order wire.TokenOrder) (_ wire.TokenOrder, named identity.PublicKey, err error) {
	order.Count, order.Fingerprint = cmp.Or(order.Count, 1), strings.ToLower(strings.TrimSpace(order.Fingerprint))
	order.Issuer, err = parseIssuer(order.Issuer)
	if err = cmp.Or(err, checkName(order.Offer), checkCount(order.Count)); err != nil || order.Key == "" {
		return order, named, err
	}
	switch named, err = identity.Parse(order.Key); {
	case err != nil:
		err = refusal.New(Malformed, "key: %v", err)
	case named == w.holder.Key():
		err = refusal.New(Malformed, "that is this node's own key, which would tell the issuer whose token it is; name a fresh one")
	case order.Count > 1:
		err = refusal.New(Malformed, "a named key needs only one token")
	}
	return order, named, err
}

// review drops lapsed tokens, counts the rest, and returns those of an order's
// offer that await an answer.
func (w *Wallet) review(order wire.TokenOrder) (pending []held, kept int, err error) {
	all, err := loadAll[held](w.local, heldPrefix)
	for _, h := range all {
		if h.lapsed(w.now().Unix()) {
			err = cmp.Or(err, w.drop(h))
			continue
		}
		kept++
		if h.State == wire.TokenPending && h.period().Issuer == order.Issuer && h.period().Offer == order.Offer {
			pending = append(pending, h)
		}
	}
	return pending, kept, err
}

// final reports whether a refusal shows that the issuer has counted none of a
// request. After any other error it may have.
func final(err error) bool {
	code := refusal.CodeOf(err)
	return code == Denied || code == OverQuota || code == PeriodOver
}

// ask has pending tokens of one period signed.
func (w *Wallet) ask(ctx context.Context, batch []held) (delivery wire.TokenDelivery, err error) {
	period := batch[0].period()
	request := wire.TokenRequest{Period: period, ExpiresAt: w.now().Add(requestLifetime).Unix(), From: w.holder.Key().DID()}
	var unblinders []func([]byte) ([]byte, error)
	for _, h := range batch {
		blinded, unblind, err := h.blind()
		if err != nil {
			return delivery, cmp.Or(w.drop(batch...), refusal.New(BadIssuer, "%s shows an unsound RSA key: %v", period.Issuer, err))
		}
		request.Blinded, unblinders = append(request.Blinded, blinded), append(unblinders, unblind)
	}
	if request.Sig, err = w.holder.Sign(requestMessage(request)); err != nil {
		return delivery, err
	}
	body, err := json.Marshal(request)
	if err != nil {
		return delivery, err
	}
	granted, err := exchange[wire.TokenGrant](ctx, period.Issuer, "issue", body)
	switch {
	case final(err):
		return delivery, cmp.Or(w.drop(batch...), err)
	case err != nil:
		return delivery, err
	case len(granted.Signatures) != len(batch):
		return delivery, refusal.New(BadIssuer, "%s sent %d signatures for %d tokens", period.Issuer, len(granted.Signatures), len(batch))
	}
	for n, h := range batch {
		if h.File.Token.Signature, err = unblinders[n](granted.Signatures[n]); err != nil {
			return delivery, refusal.New(BadIssuer, "%s did not sign with the key that it showed", period.Issuer)
		}
		h.Seed, h.State = "", wire.TokenReady
		if err := save(w.local, heldPrefix+h.ID, h); err != nil {
			return delivery, err
		}
		delivery.Tokens = append(delivery.Tokens, h.describe(w.now().Unix()))
	}
	delivery.Left = min(max(granted.Left, 0), maxPerPeriod)
	return delivery, nil
}
