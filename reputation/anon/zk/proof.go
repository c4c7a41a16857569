package zk

import (
	"errors"
	"fmt"
	"slices"

	"github.com/consensys/gnark-crypto/ecc"
	curve "github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/consensys/gnark/frontend"

	"github.com/repute-net/repute/reputation/anon"
)

// proofBytes is the size of every proof: the points A, B and C, compressed.
const proofBytes = 2*curve.SizeOfG1AffineCompressed + curve.SizeOfG2AffineCompressed

// ErrFalse says that a proof does not show its claim.
var ErrFalse = errors.New("the proof does not hold for this root, bar, audience and nonce")

// Prove shows a claim about the leaf at the end of a path.
func (p *Prover) Prove(claim anon.Claim, secret anon.Secret, path anon.Path) ([]byte, error) {
	system, err := Constraints()
	if err != nil {
		return nil, err
	}
	in, err := claim.Inputs()
	if err != nil {
		return nil, err
	}
	witness, err := frontend.NewWitness(assign(in, secret, path), ecc.BN254.ScalarField())
	if err != nil {
		return nil, err
	}
	proof, err := groth16.Prove(system, &p.key, witness)
	if err != nil {
		// gnark's message quotes the witness, which must reach no log.
		return nil, errors.New("the claim is not true of this leaf and secret")
	}
	a, b, c := proof.Ar.Bytes(), proof.Bs.Bytes(), proof.Krs.Bytes()
	encoded := slices.Concat(a[:], b[:], c[:])
	// A and B are uniform, and in a proof that verifies they fix C. So this
	// check keeps even a dishonest proving key from writing the leaf into it.
	if p.keys.Verify(claim, encoded) != nil {
		return nil, fmt.Errorf("%w: the proving key does not match the verifying key", ErrBadKeys)
	}
	return encoded, nil
}

// Verify checks a proof. Whether the claim's root, bar, audience and nonce are
// the wanted ones is up to the caller.
func (k *Keys) Verify(claim anon.Claim, encoded []byte) error {
	in, err := claim.Inputs()
	if err != nil {
		return fmt.Errorf("%w: %w", ErrFalse, err)
	}
	var proof groth16.Proof
	if len(encoded) != proofBytes || readPoints(encoded, &proof.Ar, &proof.Bs, &proof.Krs) != nil {
		return fmt.Errorf("%w: it is not three points of the curve in %d bytes", ErrFalse, proofBytes)
	}
	public := fr.Vector{in.Root.Field(), in.Bar.Field(), in.CommitmentTag.Field(), in.Scope.Field(), in.Nullifier.Field(), in.Binding.Field()}
	if groth16.Verify(&proof, &k.verifying, public) != nil {
		return ErrFalse
	}
	return nil
}
