package leaves_test

import (
	"slices"
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
)

func pending(n *nodetest.Node, t event.Type) bool {
	return slices.ContainsFunc(n.Pool().Pending(), func(e *chain.Checked) bool { return e.Type == t })
}

func register(t *testing.T, n *nodetest.Node, key *identity.PrivateKey) {
	t.Helper()
	seed := n.Chain().Head().Hash
	nonce, _ := pow.Search(reputation.RegistrationInput(key.Public(), seed), pow.ForBits(int(n.Genesis().Params.RegistrationBits)), 0, 1<<32)
	n.Enact(t, key, reputation.RegisterDraft(seed, pow.Nonce(nonce)))
}
