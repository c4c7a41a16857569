package login

import (
	"encoding/json"
	"strconv"
	"strings"
	"unicode"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
)

// These limits, in characters and lines, keep a provider from pushing the site's
// true origin off the owner's screen.
const (
	maxName     = 80
	maxSentence = 400
	maxLines    = 16
)

// tame makes a stranger's text one short line, and spells out each character
// that could steer a terminal, or reorder or hide text.
func tame(text string, limit int) string {
	var out []rune
	for _, r := range strings.Join(strings.Fields(text), " ") {
		switch {
		case len(out) >= limit:
			return string(out) + "…"
		case unicode.IsPrint(r):
			out = append(out, r)
		default:
			out = append(out, []rune(strings.Trim(strconv.QuoteRuneToASCII(r), "'"))...)
		}
	}
	return string(out)
}

func tameLines(lines []string) []string {
	tamed := make([]string, min(len(lines), maxLines))
	for i := range tamed {
		tamed[i] = tame(lines[i], maxSentence)
	}
	return tamed
}

// tameAttempt leaves every well-formed origin, network and nonce as it is.
func tameAttempt(a wire.SignIn) wire.SignIn {
	a.App = tame(a.App, maxName)
	for _, text := range []*string{&a.Origin, &a.Provider, &a.Network, &a.Nonce, &a.Policy} {
		*text = tame(*text, maxSentence)
	}
	if a.Anonymous != nil {
		a.Anonymous.Keys = tame(a.Anonymous.Keys, maxSentence)
	}
	if v := a.Verdict; v != nil {
		if key, err := identity.ParseDID(v.DID); err == nil {
			v.DID = key.DID() // whole, however long
		} else {
			v.DID = tame(v.DID, maxSentence)
		}
		v.Words, v.Policy = tame(v.Words, maxName), tame(v.Policy, maxSentence)
		v.Reasons, v.Help = tameLines(v.Reasons), tameLines(v.Help)
		facts := wire.Facts{}
		for name, value := range v.Facts {
			if json.Unmarshal(value, new(bool)) == nil || json.Unmarshal(value, new(float64)) == nil {
				facts[tame(name, maxName)] = value
			}
		}
		v.Facts = facts
	}
	return a
}
