package honeypot

import (
	"crypto/rand"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation"
)

// Flaw is why a decoy can never enter a block. Each passes the stateless checks,
// since a peer bans whoever pushes an event that fails those.
type Flaw string

const (
	// Stale is dated more than the event window before the genesis, and no block
	// of any branch is older than the genesis.
	Stale Flaw = "stale"
	// UnknownIssuer is signed by a key that signs nothing else. A key joins an
	// identity only by a signature of its own, so this one never will.
	UnknownIssuer Flaw = "unknown_issuer"
)

// staleDecoy is a challenge from issuer that has no fault but its date.
func staleDecoy(g *params.Genesis, issuer *identity.PrivateKey, target identity.PublicKey) (*event.Event, error) {
	window := time.Duration(g.Params.EventWindowSeconds) * time.Second
	return sign(g, issuer, target, time.UnixMilli(g.Time).Add(-window-time.Second-between(0, window)))
}

// unknownIssuerDecoy is a challenge that has no fault but its issuer.
func unknownIssuerDecoy(g *params.Genesis, target identity.PublicKey) (*event.Event, error) {
	issuer, err := identity.Generate(target.Type())
	if err != nil {
		return nil, err
	}
	return sign(g, issuer, target, time.Now())
}

func sign(g *params.Genesis, issuer *identity.PrivateKey, target identity.PublicKey, at time.Time) (*event.Event, error) {
	var data [32]byte
	_, _ = rand.Read(data[:]) // never fails
	return event.Sign(g.ID(), issuer, reputation.ChallengeDraft(&g.Params, target, data), at, event.NewNonce())
}
