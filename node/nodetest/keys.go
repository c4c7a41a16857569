package nodetest

import (
	"testing"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

// Enact puts an event into a block. It is for a node with NoMine.
func (n *Node) Enact(tb testing.TB, key *identity.PrivateKey, draft event.Draft) {
	tb.Helper()
	id, err := n.Submit(tb.Context(), n.Sign(tb, key, draft).Bytes())
	must(tb, err)
	n.Confirm(tb)
	view := n.Chain().View()
	defer view.Close()
	_, err = view.FindEvent(id)
	must(tb, err)
}

// Identity returns the confirmed identity in which a key has a role.
func (n *Node) Identity(tb testing.TB, key identity.PublicKey) (found *reputation.Identity) {
	tb.Helper()
	must(tb, n.Ledger(func(l *reputation.Ledger, _ chain.Tip) (err error) {
		found, err = l.Identity(key)
		return err
	}))
	return found
}

// AddDevice enacts a main key's adding of a device.
func (n *Node) AddDevice(tb testing.TB, main, device *identity.PrivateKey, role rule.Role) {
	tb.Helper()
	described := custody.Device{Key: device.Public(), Role: role, Name: device.Public().Account().String()[:8], UpdatedAt: time.Now().UnixMilli()}
	offer, err := custody.NewOffer(n.Genesis().ID(), n.Identity(tb, main.Public()).Account, described, device.Sign)
	must(tb, err)
	n.Enact(tb, main, offer.AddDraft())
}

// Rotate enacts the replacement of a main key.
func (n *Node) Rotate(tb testing.TB, old, next *identity.PrivateKey) {
	tb.Helper()
	var bits int
	must(tb, n.Ledger(func(l *reputation.Ledger, _ chain.Tip) (err error) {
		bits, err = l.RegistrationBits()
		return err
	}))
	seed, nonce := n.Chain().Head().Hash, uint64(0)
	input := custody.RotationInput(n.Identity(tb, old.Public()).Account, next.Public(), seed)
	for !pow.ForBits(bits).MetBy(pow.Hash(input, nonce)) {
		nonce++
	}
	draft, err := custody.RotateDraft(n.Genesis().ID(), old.Public(), next, seed, pow.Nonce(nonce))
	must(tb, err)
	n.Enact(tb, old, draft)
}
