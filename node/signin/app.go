package signin

import (
	"cmp"
	"crypto/sha256"
	"crypto/subtle"
	"net/url"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/signin/proof"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/anon"
	"github.com/repute-net/repute/reputation/policy"
)

const (
	maxNameLength    = 64
	maxAddresses     = 16
	maxRedirectBytes = 512
)

// App is a registered application. Its JSON is the stored record.
type App struct {
	ID     string `json:"id"`
	Name   string `json:"name"`
	Policy string `json:"policy"`
	// RedirectURIs are for OpenID Connect, and Origins for forward auth.
	RedirectURIs []string `json:"redirect_uris"`
	Origins      []string `json:"origins"`
	// Public marks a client that can keep no secret.
	Public bool `json:"public"`
	// SecretHash needs no salt or slowness: the secret is 256 random bits.
	SecretHash []byte `json:"secret_hash"`
	CreatedAt  int64  `json:"created_at"`
	// Anonymous applications take threshold proofs, under Keys or else the network's.
	Anonymous bool    `json:"anonymous,omitempty"`
	Keys      cid.Cid `json:"keys,omitzero"`

	compiled *policy.Policy
	bar      anon.Bar
	// broken is why a stored policy does not compile in this version.
	broken error
}

// HasSecret reports whether secret is the application's.
func (a App) HasSecret(secret string) bool {
	given := sha256.Sum256([]byte(secret))
	return subtle.ConstantTimeCompare(given[:], a.SecretHash) == 1
}

// newApp checks a request. A bad policy comes back as a *policy.Error.
func newApp(request wire.AppRequest) (app App, err error) {
	app = App{Name: strings.TrimSpace(request.Name), Public: request.Public}
	// Characters that hide or reorder text would let one site pass for another.
	hidden := func(r rune) bool { return !unicode.IsPrint(r) || r == utf8.RuneError }
	if length := utf8.RuneCountInString(app.Name); length == 0 || length > maxNameLength || strings.ContainsFunc(app.Name, hidden) {
		return App{}, refusal.New(BadApp, "an application's name must have 1 to %d printable characters", maxNameLength)
	}
	// A name such as ".." could not be given in a URL, to remove it.
	if !strings.ContainsFunc(app.Name, func(r rune) bool { return unicode.IsLetter(r) || unicode.IsDigit(r) }) {
		return App{}, refusal.New(BadApp, "an application's name needs a letter or digit")
	}
	if len(request.RedirectURIs)+len(request.Origins) == 0 {
		return App{}, refusal.New(BadApp, "an application needs a redirect URI for OpenID Connect, or an origin for forward auth")
	}
	if app.RedirectURIs, err = addresses("redirect URI", request.RedirectURIs, checkRedirect); err != nil {
		return App{}, err
	}
	if app.Origins, err = addresses("origin", request.Origins, ParseOrigin); err != nil {
		return App{}, err
	}
	app.Policy = cmp.Or(request.Policy, policy.Default)
	if app.compiled, err = policy.Compile(app.Policy); err != nil {
		return App{}, err
	}
	err = app.makeAnonymous(request)
	return app, err
}

func addresses(kind string, given []string, parse func(string) (string, error)) ([]string, error) {
	if len(given) > maxAddresses {
		return nil, refusal.New(BadApp, "an application may have at most %d %ss", maxAddresses, kind)
	}
	parsed := []string{}
	for _, text := range given {
		address, err := parse(strings.TrimSpace(text))
		if err != nil {
			return nil, refusal.New(BadApp, "bad %s: %v", kind, err)
		}
		if !slices.Contains(parsed, address) {
			parsed = append(parsed, address)
		}
	}
	return parsed, nil
}

func checkRedirect(uri string) (string, error) {
	if len(uri) > maxRedirectBytes {
		return "", refusal.New(BadApp, "it may have at most %d bytes", maxRedirectBytes)
	}
	if _, err := proof.NormalizeOrigin(uri); err != nil {
		return "", err
	}
	if strings.ContainsFunc(uri, func(r rune) bool { return r <= ' ' || r > '~' || strings.ContainsRune(`#*\"<>`, r) }) {
		return "", refusal.New(BadApp, "%q must be plain ASCII with no fragment, space or wildcard, as it is matched exactly", uri)
	}
	return uri, nil
}

// ParseOrigin is proof.NormalizeOrigin for a setting, where dropping a path in
// silence would mislead.
func ParseOrigin(text string) (string, error) {
	origin, err := proof.NormalizeOrigin(text)
	if err != nil {
		return "", err
	}
	if u, err := url.Parse(text); err != nil || u.RequestURI() != "/" || u.Fragment != "" {
		return "", refusal.New(BadApp, "%.200q is more than an origin; write %s", text, origin)
	}
	return origin, nil
}
