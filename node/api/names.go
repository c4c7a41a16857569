package api

import (
	"net/http"
	"strings"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// readStatuses lists the refusals of a read that mean "there is no such thing".
var readStatuses = map[refusal.Code]int{reputation.NotRegistered: http.StatusNotFound}

// named returns the identity that a request's field names by a key or by its
// four words, or answers 400 or 404.
func (s *Server) named(field, text string) (found *reputation.Identity, err error) {
	err = s.base.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) (err error) {
		if identity.LooksLikeWords(text) {
			words, err := identity.ParseWords(text)
			if err != nil {
				return malformed("%s: %v", field, err)
			}
			found, err = ledger.IdentityAt(words)
			return err
		}
		key, err := parseName(field, text)
		if err == nil {
			found, err = ledger.Identity(key)
		}
		return err
	})
	return found, refused(err, readStatuses, http.StatusUnprocessableEntity)
}

// keyNamed returns the key that a request's field holds, or the main key of the
// identity whose four words it holds. Words that nobody has give the zero key.
func (s *Server) keyNamed(field, text string) (key identity.PublicKey, err error) {
	if !identity.LooksLikeWords(text) {
		return parseName(field, text)
	}
	words, err := identity.ParseWords(text)
	if err != nil {
		return key, malformed("%s: %v", field, err)
	}
	err = s.base.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) error {
		found, err := ledger.IdentityAt(words)
		if err == nil {
			key = found.Key
		}
		return err
	})
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return key, nil
	}
	return key, err
}

// parseName is parseKey for a field that could have held four words.
func parseName(field, text string) (identity.PublicKey, error) {
	key, err := parseKey(field, text)
	if err != nil {
		err = malformed("%v; four words will do too", err)
	}
	return key, err
}

// knownKeyNamed is keyNamed, and answers 404 for words that nobody has.
func (s *Server) knownKeyNamed(field, text string) (identity.PublicKey, error) {
	key, err := s.keyNamed(field, text)
	if err == nil && key.IsZero() {
		words, _ := identity.ParseWords(text) // keyNamed has read them
		err = fail(http.StatusNotFound, string(reputation.NotRegistered), "%s is not registered on this network", words)
	}
	return key, err
}

// namedOrOwn is named, where "me" stands for the node's own identity. The public
// listener has no "me": it would tie the node's address to its owner.
func (s *Server) namedOrOwn(l *listener, field, text string) (*reputation.Identity, error) {
	if !l.guard.public && strings.EqualFold(strings.TrimSpace(text), "me") {
		text = s.base.Key().DID()
	}
	return s.named(field, text)
}

// view reads the confirmed state, and answers a refusal with 404 or 422.
func (s *Server) view(read func(*rule.View) error) error {
	return refused(s.base.View(read), readStatuses, http.StatusUnprocessableEntity)
}

// nameOf describes an identity that an answer mentions.
func nameOf(v *rule.View, a identity.Account) (wire.Name, error) {
	h, err := v.Holder(a)
	if err != nil {
		return wire.Name{}, err
	}
	return wire.Name{Words: a.Words().String(), DID: h.Key.DID()}, nil
}
