// Package ceremony makes Groth16 keys among several parties, who pass on a
// folder whose transcript anyone can verify. Nobody can forge a proof if one
// contributor to each phase forgot their secrets.
package ceremony

import (
	"bytes"
	"crypto/rand"
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"errors"
	"fmt"
	"io/fs"
	"os"

	"github.com/consensys/gnark-crypto/ecc"
	"github.com/consensys/gnark/constraint"
	cs "github.com/consensys/gnark/constraint/bn254"

	"github.com/repute-net/repute/reputation/anon/zk"
)

// Ceremony is a transcript's folder, and the circuit that it must be for.
type Ceremony struct {
	dir            string
	system         *cs.R1CS
	circuit        string
	domain         int
	phase1, phase2 layout
}

// In returns the ceremony in a folder, and reads nothing yet. Like zk's, the
// circuit must use no commitments.
func In(dir string, system *cs.R1CS) *Ceremony {
	domain := int(ecc.NextPowerOfTwo(uint64(system.GetNbConstraints())))
	return &Ceremony{
		dir: dir, system: system, circuit: digest(system), domain: domain,
		phase1: phase1Layout(domain),
		phase2: phase2Layout(domain, system.GetNbSecretVariables()+system.GetNbInternalVariables()),
	}
}

// digest covers the constraints alone. gnark's own encoding also holds its
// version and debugging data, which may differ between the parties' programs.
func digest(system *cs.R1CS) string {
	hash := sha256.New()
	number := func(n int) { hash.Write(binary.BigEndian.AppendUint32(nil, uint32(n))) }
	number(system.GetNbPublicVariables())
	number(system.GetNbSecretVariables() + system.GetNbInternalVariables())
	constraints := system.GetR1CIterator()
	for c := constraints.Next(); c != nil; c = constraints.Next() {
		for _, sum := range []constraint.LinearExpression{c.L, c.R, c.O} {
			number(len(sum))
			for _, term := range sum {
				number(term.WireID())
				hash.Write(system.Coefficients[term.CoeffID()].Marshal())
			}
		}
	}
	return hex.EncodeToString(hash.Sum(nil))
}

// Open starts a transcript, and makes its folder if need be.
func (c *Ceremony) Open(name string) (Transcript, error) {
	if err := errors.Join(CheckName(name), CheckUnused(c.dir)); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(c.dir, 0o755); err != nil {
		return nil, err
	}
	return c.add(nil, Header{Kind: Opening, Previous: hashOf([]byte(rand.Text())), Circuit: c.circuit, Name: name}, nil)
}

// prepare reads the transcript, and checks that a further step may follow it.
func (c *Ceremony) prepare(kind Kind, name, beacon string) (Transcript, Header, error) {
	t, err := c.Read()
	if err != nil {
		return nil, Header{}, err
	}
	h := t.following(kind)
	h.Name, h.Beacon = name, beacon
	return t, h, t.admit(h)
}

// Contribute checks the open phase's contributions, and adds one.
func (c *Ceremony) Contribute(name string) (Transcript, error) {
	t, h, err := c.prepare(Contribution, name, "")
	if err != nil {
		return nil, err
	}
	r, err := c.replayOpenPhase(t)
	if err != nil {
		return nil, err
	}
	payload, err := r.contribute(h)
	if err != nil {
		return nil, err
	}
	return c.add(t, h, payload)
}

// Seal checks every step, and ends the open phase with a public value that no
// contributor could know. The second seal also writes the keys.
func (c *Ceremony) Seal(beacon []byte) (Transcript, error) {
	t, h, err := c.prepare(Seal, "", hex.EncodeToString(beacon))
	if err != nil {
		return nil, err
	}
	r, err := c.replayAll(t)
	if err != nil {
		return nil, err
	}
	payload, err := r.seal(h)
	if err == nil && h.Phase == 2 {
		// The step comes last, so a finished transcript always has its keys.
		err = WriteKeys(c.dir, r.setup)
	}
	if err != nil {
		return nil, err
	}
	return c.add(t, h, payload)
}

// Keys returns the keys that a finished transcript claims to yield.
func (c *Ceremony) Keys(t Transcript) (*zk.Keys, error) {
	last := t[len(t)-1]
	payload, err := c.payload(last)
	if err != nil {
		return nil, err
	}
	keys, err := zk.ParseKeys(payload)
	if err != nil {
		return nil, &Fault{last.Number, err.Error()}
	}
	return keys, nil
}

// Verify replays the transcript from the circuit, and if it is finished compares
// the folder's keys with those it yields. It returns the steps that hold, and a
// *Fault for the first that does not.
func (c *Ceremony) Verify() (Transcript, error) {
	t, unread := c.Read()
	// A changed step also breaks the next one's link, and is the one to blame.
	r, err := c.replayAll(t)
	if err == nil {
		err = unread
	}
	if err == nil && t.Finished() {
		err = c.compareKeys(len(t)-1, r.setup)
	}
	if fault, ok := errors.AsType[*Fault](err); ok {
		t = t[:fault.Step]
	}
	return t, err
}

func (c *Ceremony) compareKeys(seal int, want zk.Setup) error {
	held, err := ReadKeys(c.dir)
	var name string
	switch {
	case errors.Is(err, fs.ErrNotExist), errors.Is(err, errMisfit):
		return &Fault{seal, fmt.Sprintf("its keys are not in the folder: %v", err)}
	case err != nil:
		return err
	case !bytes.Equal(held.Keys, want.Keys):
		name = keysFile
	case !bytes.Equal(held.ProvingKey, want.ProvingKey):
		name = provingKeyFile
	default:
		return nil
	}
	return &Fault{seal, name + " is not what the transcript yields"}
}
