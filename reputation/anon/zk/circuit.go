// Package zk proves and verifies an anon.Claim with Groth16 over BN254.
package zk

import (
	"fmt"
	"sync"

	"github.com/consensys/gnark-crypto/ecc"
	"github.com/consensys/gnark/constraint"
	cs "github.com/consensys/gnark/constraint/bn254"
	"github.com/consensys/gnark/frontend"
	"github.com/consensys/gnark/frontend/cs/r1cs"
	"github.com/consensys/gnark/logger"
	"github.com/consensys/gnark/std/math/bits"
	"github.com/consensys/gnark/std/permutation/poseidon2"

	"github.com/repute-net/repute/reputation/anon"
)

// gnark would otherwise log to standard output, amid a command's JSON.
func init() { logger.Disable() }

const publicInputs = 6

// circuit holds if the secret's leaf is under the root, its facts meet the
// bar, and the nullifier is the secret's in this scope. Keys from a ceremony
// fit one exact list of constraints, so any change here needs a new circuitName.
type circuit struct {
	Root          frontend.Variable `gnark:",public"`
	Bar           frontend.Variable `gnark:",public"`
	CommitmentTag frontend.Variable `gnark:",public"`
	Scope         frontend.Variable `gnark:",public"`
	Nullifier     frontend.Variable `gnark:",public"`
	Binding       frontend.Variable `gnark:",public"`

	Secret, Facts, Index frontend.Variable
	Siblings             [anon.Depth]frontend.Variable
}

// Define implements frontend.Circuit.
func (c *circuit) Define(api frontend.API) error {
	hash, err := poseidon2.NewPoseidon2FromParameters(api, 2, anon.FullRounds, anon.PartialRounds)
	if err != nil {
		return err
	}
	node := hash.Compress(hash.Compress(c.Secret, c.CommitmentTag), c.Facts)
	for height, onRight := range api.ToBinary(c.Index, anon.Depth) {
		sibling := c.Siblings[height]
		left := api.Select(onRight, sibling, node)
		node = hash.Compress(left, api.Sub(api.Add(node, sibling), left))
	}
	api.AssertIsEqual(node, c.Root)
	api.AssertIsEqual(hash.Compress(c.Secret, c.Scope), c.Nullifier)

	facts, least := unpack(api, c.Facts), unpack(api, c.Bar)
	for i, width := range anon.Widths {
		// Both fit the width, so a shortfall wraps to a number that does not.
		api.ToBinary(api.Sub(facts[i], least[i]), width)
	}

	// Groth16 binds only the inputs that some constraint uses.
	api.AssertIsDifferent(c.Binding, 0)
	return nil
}

// unpack splits a number into fields of anon.Widths, and admits no higher bit.
func unpack(api frontend.API, packed frontend.Variable) (fields [len(anon.Widths)]frontend.Variable) {
	total := 0
	for _, width := range anon.Widths {
		total += width
	}
	digits := api.ToBinary(packed, total)
	for i, width := range anon.Widths {
		fields[i], digits = bits.FromBinary(api, digits[:width], bits.WithUnconstrainedInputs()), digits[width:]
	}
	return fields
}

// Constraints returns the compiled circuit, which callers must not change.
var Constraints = sync.OnceValues(func() (*cs.R1CS, error) {
	compiled, err := frontend.Compile(ecc.BN254.ScalarField(), r1cs.NewBuilder[constraint.U64], &circuit{})
	if err != nil {
		return nil, fmt.Errorf("compiling the circuit: %w", err)
	}
	return compiled.(*cs.R1CS), nil
})

func assign(in anon.Inputs, secret anon.Secret, path anon.Path) *circuit {
	c := &circuit{
		Root: in.Root.Field(), Bar: in.Bar.Field(), CommitmentTag: in.CommitmentTag.Field(),
		Scope: in.Scope.Field(), Nullifier: in.Nullifier.Field(), Binding: in.Binding.Field(),
		Secret: secret.Element().Field(), Facts: path.Leaf.Facts.Packed().Field(), Index: path.Index,
	}
	for height, sibling := range path.Siblings {
		c.Siblings[height] = sibling.Field()
	}
	return c
}
