package ceremony

import (
	"bytes"
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"
	"io"

	curve "github.com/consensys/gnark-crypto/ecc/bn254"
)

// layout is the shape of a payload in gnark's encoding. gnark's readers allocate
// whatever length the input states, and its verifiers accept a missing
// challenge, so a payload must fit its layout before either sees it.
type layout []field

// field is either exact bytes, or count items of one size.
type field struct {
	exact       []byte
	count, size int
	points      bool
}

// formBits are zero in the first byte of an uncompressed point. That is twice as
// long, so gnark would read the lengths after it from bytes that nobody checked.
const formBits = 0b11 << 6

func exactly(value ...byte) field { return field{exact: value, count: 1, size: len(value)} }
func length(n int) field          { return exactly(binary.BigEndian.AppendUint32(nil, uint32(n))...) }
func inG1(n int) field            { return field{count: n, size: curve.SizeOfG1AffineCompressed, points: true} }
func inG2(n int) field            { return field{count: n, size: curve.SizeOfG2AffineCompressed, points: true} }

func phase1Layout(domain int) layout {
	return layout{
		inG1(1), inG2(1), inG1(1), inG2(1), inG1(1), inG2(1), // proofs for tau, alpha and beta
		exactly(binary.BigEndian.AppendUint64(nil, uint64(domain))...),
		inG2(1), inG1(2*domain - 2), inG2(domain - 1), inG1(domain), inG1(domain),
		exactly(sha256.Size), {count: 1, size: sha256.Size}, // the challenge
	}
}

func phase2Layout(domain, privateWires int) layout {
	return layout{
		exactly(0, 0), // no commitments
		inG1(1), length(privateWires), inG1(privateWires), length(domain - 1), inG1(domain - 1), inG2(1),
		inG1(1), inG2(1), // the proof for delta
		exactly(sha256.Size), {count: 1, size: sha256.Size}, // the challenge
	}
}

func (l layout) size() (total int) {
	for _, f := range l {
		total += f.count * f.size
	}
	return total
}

func (l layout) check(payload []byte) error {
	if len(payload) != l.size() {
		return fmt.Errorf("its payload has %d bytes, not %d", len(payload), l.size())
	}
	for _, f := range l {
		if !bytes.HasPrefix(payload, f.exact) {
			return errors.New("its payload states a length that does not fit the circuit")
		}
		for range f.count {
			if f.points && payload[0]&formBits == 0 {
				return errors.New("its payload has a point that is not compressed")
			}
			payload = payload[f.size:]
		}
	}
	return nil
}

// decode also refuses points outside their group, which gnark's verifiers leave
// to its readers.
func (l layout) decode(payload []byte, into io.ReaderFrom) error {
	if err := l.check(payload); err != nil {
		return err
	}
	if _, err := into.ReadFrom(bytes.NewReader(payload)); err != nil {
		return fmt.Errorf("its payload has a bad point: %w", err)
	}
	return nil
}

func encode(state io.WriterTo) ([]byte, error) {
	var out bytes.Buffer
	_, err := state.WriteTo(&out)
	return out.Bytes(), err
}
