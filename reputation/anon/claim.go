package anon

import (
	"strconv"

	"github.com/repute-net/repute/chain/params"
)

// Root is the tree of one checkpoint.
type Root struct {
	Hash   Element `json:"hash"`
	Height uint64  `json:"height"`
	// Time is the block's, in Unix milliseconds.
	Time int64 `json:"time"`
}

// Claim is all that a proof says in public.
type Claim struct {
	Network params.ID
	Root    Root
	Bar     Bar
	// Audience is the application's origin.
	Audience string
	// Provider is the origin that runs a sign-in, so that no other can relay
	// the proof. It is empty for a proof that is handed over as a file.
	Provider  string
	Nonce     string
	Nullifier Element
}

// Inputs are a claim as the circuit takes it.
type Inputs struct {
	Root, Bar, CommitmentTag, Scope, Nullifier, Binding Element
}

// Inputs fails for a bar that is out of range.
func (c Claim) Inputs() (Inputs, error) {
	least, err := c.Bar.numbers(c.Root.Time)
	if err != nil {
		return Inputs{}, err
	}
	return Inputs{
		Root: c.Root.Hash, Bar: least.pack(), CommitmentTag: commitmentTag(c.Network),
		Scope: scope(c.Network, c.Audience), Nullifier: c.Nullifier,
		Binding: digest("binding", c.Network, c.Provider, c.Nonce,
			strconv.FormatUint(c.Root.Height, 10), strconv.FormatInt(c.Root.Time, 10)),
	}, nil
}
