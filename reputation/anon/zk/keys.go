package zk

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"

	curve "github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr/fft"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/ipfs/go-cid"

	"github.com/repute-net/repute/chain/blobid"
)

const (
	// circuitName names the constraints that a set of keys is for.
	circuitName = "repute-anon/1"
	// MaxKeysBytes bounds the blob that is pinned.
	MaxKeysBytes = 4 << 10
	// MaxProvingKeyBytes bounds the blob that it names.
	MaxProvingKeyBytes = 4 << 20
)

// ErrBadKeys says that a blob is not the key that it should be.
var ErrBadKeys = errors.New("these are not keys for anonymous proofs")

// document is the blob that a network or an application pins. It names the
// large proving key, so one CID fixes both.
type document struct {
	Circuit      string `json:"circuit"`
	Unsafe       bool   `json:"unsafe"`
	ProvingKey   string `json:"proving_key"`
	VerifyingKey []byte `json:"verifying_key"`
}

// Keys are the public outcome of one setup: enough to verify, and to find the
// proving key.
type Keys struct {
	// CID names Blob, which is what ParseKeys read.
	CID  cid.Cid
	Blob []byte
	// Unsafe says that one party made the keys, and so can forge proofs. Keys
	// that don't say so prove nothing by that: only their transcript does.
	Unsafe     bool
	ProvingKey cid.Cid

	verifying groth16.VerifyingKey
}

// ParseKeys reads a keys blob.
func ParseKeys(blob []byte) (*Keys, error) {
	if len(blob) > MaxKeysBytes {
		return nil, fmt.Errorf("%w: the blob has over %d bytes", ErrBadKeys, MaxKeysBytes)
	}
	var d document
	if err := json.Unmarshal(blob, &d); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadKeys, err)
	}
	if d.Circuit != circuitName {
		return nil, fmt.Errorf("%w: they are for the circuit %.40q, and this program has %s", ErrBadKeys, d.Circuit, circuitName)
	}
	proving, err := cid.Decode(d.ProvingKey)
	if err != nil {
		return nil, fmt.Errorf("%w: the proving key's name is no CID", ErrBadKeys)
	}
	k := &Keys{CID: blobid.Of(blob), Blob: bytes.Clone(blob), Unsafe: d.Unsafe, ProvingKey: proving}
	k.verifying.G1.K = make([]curve.G1Affine, 1+publicInputs)
	if err := readPoints(d.VerifyingKey, verifyingPoints(&k.verifying)...); err != nil {
		return nil, fmt.Errorf("%w: the verifying key: %w", ErrBadKeys, err)
	}
	if k.verifying.G2.Delta.IsInfinity() {
		return nil, fmt.Errorf("%w: their delta is zero, so proofs would hide nothing", ErrBadKeys)
	}
	if err := k.verifying.Precompute(); err != nil {
		return nil, fmt.Errorf("%w: %w", ErrBadKeys, err)
	}
	return k, nil
}

// Prover makes proofs under one setup. It is safe for concurrent use.
type Prover struct {
	keys *Keys
	key  groth16.ProvingKey
}

// A proving key starts with one byte for each wire, whose bits say which of its
// points are zero and left out.
const (
	zeroInA = 1 << iota
	zeroInB
)

// Prover reads the blob that k.ProvingKey names.
func (k *Keys) Prover(blob []byte) (*Prover, error) {
	system, err := Constraints()
	if err != nil {
		return nil, err
	}
	private := system.GetNbSecretVariables() + system.GetNbInternalVariables()
	wires := system.GetNbPublicVariables() + private
	if len(blob) < wires || !blobid.Of(blob).Equals(k.ProvingKey) {
		return nil, fmt.Errorf("%w: the proving key is not the one that they name", ErrBadKeys)
	}
	p := &Prover{keys: k}
	key := &p.key
	key.Domain = *fft.NewDomain(uint64(system.GetNbConstraints()))
	for _, flags := range blob[:wires] {
		key.InfinityA, key.InfinityB = append(key.InfinityA, flags&zeroInA != 0), append(key.InfinityB, flags&zeroInB != 0)
		key.NbInfinityA += uint64(flags & zeroInA / zeroInA)
		key.NbInfinityB += uint64(flags & zeroInB / zeroInB)
	}
	key.G1.A = make([]curve.G1Affine, wires-int(key.NbInfinityA))
	key.G1.B = make([]curve.G1Affine, wires-int(key.NbInfinityB))
	key.G2.B = make([]curve.G2Affine, wires-int(key.NbInfinityB))
	key.G1.Z = make([]curve.G1Affine, key.Domain.Cardinality-1)
	key.G1.K = make([]curve.G1Affine, private)
	if err := readPoints(blob[wires:], provingPoints(key)...); err != nil {
		return nil, fmt.Errorf("%w: the proving key: %w", ErrBadKeys, err)
	}
	if key.G1.Delta.IsInfinity() || key.G2.Delta.IsInfinity() {
		return nil, fmt.Errorf("%w: their delta is zero, so proofs would hide nothing", ErrBadKeys)
	}
	return p, nil
}

// Setup holds the two blobs that a setup publishes.
type Setup struct{ Keys, ProvingKey []byte }

// Encode turns gnark's keys into blobs.
func Encode(proving *groth16.ProvingKey, verifying *groth16.VerifyingKey, unsafe bool) (s Setup, err error) {
	s.ProvingKey = make([]byte, len(proving.InfinityA))
	for wire := range s.ProvingKey {
		if proving.InfinityA[wire] {
			s.ProvingKey[wire] |= zeroInA
		}
		if proving.InfinityB[wire] {
			s.ProvingKey[wire] |= zeroInB
		}
	}
	s.ProvingKey = appendPoints(s.ProvingKey, provingPoints(proving)...)
	s.Keys, err = json.Marshal(document{
		Circuit: circuitName, Unsafe: unsafe, ProvingKey: blobid.Of(s.ProvingKey).String(),
		VerifyingKey: appendPoints(nil, verifyingPoints(verifying)...),
	})
	return s, err
}

// UnsafeSetup makes keys alone, and labels them so. Whoever runs it could keep
// the randomness and forge proofs, so it is for trials only.
func UnsafeSetup() (Setup, error) {
	system, err := Constraints()
	if err != nil {
		return Setup{}, err
	}
	var proving groth16.ProvingKey
	var verifying groth16.VerifyingKey
	if err := groth16.Setup(system, &proving, &verifying); err != nil {
		return Setup{}, fmt.Errorf("making keys: %w", err)
	}
	return Encode(&proving, &verifying, true)
}
