package rulesim

import (
	"fmt"
	"math"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation"
)

// hardestRegistration is the price, in bits, past which a run would seem to hang.
const hardestRegistration = 20

// FreeEntry returns p with registration free and maturity at once, for a
// simulation in which neither is the subject. Both count blocks, of which a
// simulation has far fewer than a network.
func FreeEntry(p params.Params) params.Params {
	p.RegistrationBits, p.RegistrationPerBit, p.MaturationBlocks = 0, 1<<40, 0
	return p
}

// Register registers a key by work, at the price of the moment.
func (w *World) Register(key *identity.PrivateKey) error {
	bits, err := w.ledger().RegistrationBits()
	if err != nil {
		return err
	}
	if bits > hardestRegistration {
		return fmt.Errorf("a registration costs %d bits, too much for a simulation; found the world with FreeEntry", bits)
	}
	nonce, _ := pow.Search(reputation.RegistrationInput(key.Public(), w.block.Parent), pow.ForBits(bits), 0, math.MaxUint64)
	return w.Do(key, reputation.RegisterDraft(w.block.Parent, pow.Nonce(nonce)))
}
