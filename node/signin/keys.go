package signin

import (
	"net/http"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
)

// serveKeys gives a wallet either blob of an attempt's setup, so that it need
// not ask peers, who know its identity.
func (s *Service) serveKeys(w http.ResponseWriter, r *http.Request) error {
	a, err := s.attempts.get(r.PathValue("id"))
	if err != nil {
		return err
	}
	if !a.App.Anonymous {
		return refusal.New(wire.CodeNotFound, "only an anonymous sign-in has keys")
	}
	keys, err := s.gate.Anonymous().Keys(r.Context(), a.keys)
	if err != nil {
		return err
	}
	blob := keys.Blob
	switch r.PathValue("cid") {
	case keys.CID.String():
	case keys.ProvingKey.String():
		if _, err = s.attempts.update(a.id, (*attempt).countDownload); err != nil {
			return err
		}
		if blob, err = s.gate.Anonymous().ProvingKey(r.Context(), keys); err != nil {
			return err
		}
	default:
		return refusal.New(wire.CodeNotFound, "this sign-in serves only its keys and their proving key")
	}
	w.Header().Set("Content-Type", "application/octet-stream")
	w.Header().Set("X-Content-Type-Options", "nosniff")
	_, _ = w.Write(blob) // a client that left needs no answer
	return nil
}

// countDownload allows one download for each proof that the attempt may take.
func (a *attempt) countDownload() error {
	if err := a.expects(a.nonce); err != nil {
		return err
	}
	if a.downloads >= maxProofs {
		return refusal.New(TooManyProofs, "this sign-in has given out its proving key %d times; go back to the site and start again", maxProofs)
	}
	a.downloads++
	return nil
}
