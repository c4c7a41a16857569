package ceremony

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/consensys/gnark-crypto/ecc"
	"github.com/consensys/gnark-crypto/ecc/bn254/fr"
	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/consensys/gnark/constraint"
	cs "github.com/consensys/gnark/constraint/bn254"
	"github.com/consensys/gnark/frontend"
	"github.com/consensys/gnark/frontend/cs/r1cs"

	"github.com/repute-net/repute/reputation/anon/zk"
)

var (
	parties = []string{"Ana", "Bo", "Çelik"}
	beacons = [][]byte{bytes.Repeat([]byte{0xa1}, 32), bytes.Repeat([]byte{0xb2}, 32)}
)

// cube holds if Cube is Root cubed, plus a constant that tells circuits apart.
type cube struct {
	Cube frontend.Variable `gnark:",public"`
	Root frontend.Variable
	plus int
}

func (c *cube) Define(api frontend.API) error {
	api.AssertIsDifferent(c.Root, 0)
	api.AssertIsDifferent(c.Root, 1)
	api.AssertIsEqual(api.Add(api.Mul(c.Root, c.Root, c.Root), c.plus), c.Cube)
	return nil
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func compile(t *testing.T, plus int) *cs.R1CS {
	t.Helper()
	system, err := frontend.Compile(ecc.BN254.ScalarField(), r1cs.NewBuilder[constraint.U64], &cube{plus: plus})
	check(t, err)
	return system.(*cs.R1CS)
}

// held runs a ceremony of three until it has the given number of steps, of nine.
func held(t *testing.T, steps int) *Ceremony {
	t.Helper()
	c := In(t.TempDir(), compile(t, 0))
	_, err := c.Open("Club")
	check(t, err)
	for i := range steps - 1 {
		if i%4 == 3 {
			_, err = c.Seal(beacons[i/4])
		} else {
			_, err = c.Contribute(parties[i%4])
		}
		check(t, err)
	}
	return c
}

func refused(t *testing.T, want string) func(Transcript, error) {
	return func(_ Transcript, err error) {
		t.Helper()
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, not %q", err, want)
		}
	}
}

func TestThreePartiesVerifyAndTheirKeysProve(t *testing.T) {
	c := held(t, 9)
	steps, err := c.Verify()
	check(t, err)
	if !steps.Finished() || len(steps) != 9 || steps[7].Name != parties[2] {
		t.Fatalf("got %+v", steps)
	}
	r, err := c.replayAll(steps)
	check(t, err)
	used, err := zk.Encode(r.proving, r.verifying, false)
	check(t, err)
	written, err := ReadKeys(c.dir)
	check(t, err)
	if !bytes.Equal(written.Keys, used.Keys) || !bytes.Equal(written.ProvingKey, used.ProvingKey) {
		t.Fatal("the folder holds other keys than those that this test proves with")
	}
	witness, err := frontend.NewWitness(&cube{Cube: 27, Root: 3}, ecc.BN254.ScalarField())
	check(t, err)
	proof, err := groth16.Prove(c.system, r.proving, witness)
	check(t, err)
	check(t, groth16.Verify(proof, r.verifying, fr.Vector{fr.NewElement(27)}))
	if groth16.Verify(proof, r.verifying, fr.Vector{fr.NewElement(28)}) == nil {
		t.Error("the proof holds for another cube")
	}
	if files, err := os.ReadDir(c.dir); err != nil || len(files) != len(steps)+2 {
		t.Errorf("the folder holds more than steps and keys: %v, %v", files, err)
	}
}

func TestStepsOutOfOrderAreRefusedAndChangeNothing(t *testing.T) {
	c := held(t, 2)
	refused(t, "already holds")(c.Open("Again"))
	refused(t, "at least 2 contributions, and phase 1 has 1")(c.Seal(beacons[0]))
	refused(t, "already contributed")(c.Contribute(parties[0]))
	for _, name := range []string{"", " Bo", "B\no", "B\u202eo", "\xff", strings.Repeat("n", maxNameBytes+1)} {
		refused(t, "printable")(c.Contribute(name))
	}
	// JSON spends six bytes on each of these, and the header must still fit.
	_, err := c.Contribute(strings.Repeat("<", maxNameBytes))
	check(t, err)
	refused(t, "16 to 128 bytes")(c.Seal([]byte{1}))
	_, err = c.Seal(beacons[0])
	check(t, err)
	refused(t, "phase 2 has 0")(c.Seal(beacons[1]))
	if steps, err := c.Verify(); err != nil || len(steps) != 4 {
		t.Errorf("got %+v, %v", steps, err)
	}
}

func TestAFailedSealCanBeRepeated(t *testing.T) {
	c := held(t, 8)
	refused(t, "sealed phase 1")(c.Seal(beacons[0]))
	obstacle := filepath.Join(c.dir, keysFile)
	check(t, os.WriteFile(obstacle, []byte("mine"), 0o600))
	refused(t, "holds other keys")(c.Seal(beacons[1]))
	check(t, os.Remove(obstacle))
	_, err := c.Seal(beacons[1])
	check(t, err)
	refused(t, "is finished")(c.Contribute("Late"))
	if steps, err := c.Verify(); err != nil || !steps.Finished() {
		t.Errorf("got %+v, %v", steps, err)
	}
}

func TestOfTwoStepsAtOnceTheFirstStays(t *testing.T) {
	c := held(t, 1)
	before, h, err := c.prepare(Contribution, "Slow", "")
	check(t, err)
	_, err = c.Contribute("Quick")
	check(t, err)
	refused(t, "someone else")(c.add(before, h, nil))
	if steps, err := c.Verify(); err != nil || steps[1].Name != "Quick" {
		t.Errorf("got %+v, %v", steps, err)
	}
}

func TestAPhaseTakesABoundedNumberOfContributions(t *testing.T) {
	steps := Transcript{{Header: Header{Kind: Opening}}}
	var err error
	for err == nil && len(steps) < maxSteps {
		h := steps.following(Contribution)
		h.Name = fmt.Sprint(len(steps))
		if err = steps.admit(h); err == nil {
			steps = append(steps, Step{Header: h})
		}
	}
	if len(steps.Contributions()) != maxContributions {
		t.Errorf("took %d: %v", len(steps.Contributions()), err)
	}
}

func TestATranscriptIsForOneCircuit(t *testing.T) {
	_, err := In(held(t, 2).dir, compile(t, 1)).Verify()
	if fault, ok := errors.AsType[*Fault](err); !ok || fault.Step != 0 || !strings.Contains(fault.Reason, "another circuit") {
		t.Errorf("got %v", err)
	}
}
