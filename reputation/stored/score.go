package stored

import (
	"fmt"
	"slices"
	"strings"
)

// Context is a field of life in which an identity has a score of its own.
type Context uint8

// The contexts.
const (
	General Context = iota
	Commerce
	Hiring
)

// Contexts lists them all.
var Contexts = [...]Context{General, Commerce, Hiring}

var contextNames = []string{"general", "commerce", "hiring"}

func (c Context) String() string { return contextNames[c] }

// ParseContext accepts exactly what String returns.
func ParseContext(name string) (Context, error) {
	i := slices.Index(contextNames, name)
	if i < 0 {
		return 0, fmt.Errorf("%.40q is not a context; use %s", name, strings.Join(contextNames, ", "))
	}
	return Context(i), nil
}

// Score is an identity's standing in one context. Each number is in millionths
// of the scale from 0 to 1, so a Value of 500,000 is a score of 50.
type Score struct {
	Value int64
	// K is personhood, A other credentials, V vouches, R verdicts and T time.
	K, A, V, R, T int64
	Flags         Flags
}

// Flags says which patterns of collusion implicate an identity.
type Flags uint8

// The patterns.
const (
	DenseCore Flags = 1 << iota
	Reciprocal
	Spraying
)

// Names lists the patterns that are set.
func (f Flags) Names() []string {
	names := []string{}
	for bit, name := range []string{"dense_core", "reciprocal", "spraying"} {
		if f&(1<<bit) != 0 {
			names = append(names, name)
		}
	}
	return names
}
