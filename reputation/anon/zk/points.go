package zk

import (
	"errors"

	curve "github.com/consensys/gnark-crypto/ecc/bn254"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
)

// Keys and proofs come from strangers, and gnark's readers allocate whatever
// length the input states. So they are lists of points whose lengths follow
// from the circuit.

// point is a *curve.G1Affine or a *curve.G2Affine.
type point interface {
	// SetBytes takes either form, and refuses what is outside the group.
	SetBytes([]byte) (int, error)
	Marshal() []byte
}

func readPoints(raw []byte, points ...point) error {
	for _, p := range points {
		size, err := p.SetBytes(raw)
		if err != nil {
			return err
		}
		raw = raw[size:]
	}
	if len(raw) > 0 {
		return errors.New("bytes follow the last point")
	}
	return nil
}

func appendPoints(out []byte, points ...point) []byte {
	for _, p := range points {
		out = append(out, p.Marshal()...)
	}
	return out
}

func withEach(points []point, lists ...[]curve.G1Affine) []point {
	for _, list := range lists {
		for i := range list {
			points = append(points, &list[i])
		}
	}
	return points
}

func verifyingPoints(k *groth16.VerifyingKey) []point {
	return withEach([]point{&k.G1.Alpha, &k.G2.Beta, &k.G2.Gamma, &k.G2.Delta}, k.G1.K)
}

func provingPoints(k *groth16.ProvingKey) []point {
	points := []point{&k.G1.Alpha, &k.G1.Beta, &k.G1.Delta, &k.G2.Beta, &k.G2.Delta}
	points = withEach(points, k.G1.A, k.G1.B, k.G1.Z, k.G1.K)
	for i := range k.G2.B {
		points = append(points, &k.G2.B[i])
	}
	return points
}
