package zk

import (
	"crypto/sha256"
	"encoding/hex"
	"fmt"
	"testing"

	"github.com/consensys/gnark/constraint"
)

// A ceremony's keys fit one list of constraints. If this fails after an upgrade
// of gnark, the upgrade voids every network's keys: undo it, or give the circuit
// a new name. The digest leaves out gnark's own encoding, which holds its
// version and the paths of source files.
func TestTheConstraintsAreThoseThatCeremoniesWereHeldFor(t *testing.T) {
	const want = "repute-anon/1 06fd2e6fff094d39924f70a3d5df9c97c085f29a5c798cf2de244831e0f80990"
	system, err := Constraints()
	check(t, err)
	digest := sha256.New()
	fmt.Fprintln(digest, system.GetNbPublicVariables(), system.GetNbSecretVariables(), system.GetNbInternalVariables())
	for _, c := range system.GetR1Cs() {
		for _, side := range []constraint.LinearExpression{c.L, c.R, c.O} {
			for _, term := range side {
				fmt.Fprintf(digest, "%x*%d ", system.Coefficients[term.CoeffID()].Bytes(), term.WireID())
			}
			fmt.Fprintln(digest)
		}
	}
	if got := circuitName + " " + hex.EncodeToString(digest.Sum(nil)); got != want {
		t.Errorf("the circuit's %d constraints are %s, and keys were made for %s", system.GetNbConstraints(), got, want)
	}
}
