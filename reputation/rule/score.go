package rule

import "github.com/repute-net/repute/reputation/stored"

// Proofs reveal these, so package stored defines them.
type (
	// Context is a field of life in which an identity has a score of its own.
	Context = stored.Context
	// Score is an identity's standing in one context.
	Score = stored.Score
	// Flags says which patterns of collusion implicate an identity.
	Flags = stored.Flags
)

// The contexts.
const (
	General  = stored.General
	Commerce = stored.Commerce
	Hiring   = stored.Hiring
)

// The patterns.
const (
	DenseCore  = stored.DenseCore
	Reciprocal = stored.Reciprocal
	Spraying   = stored.Spraying
)

// Contexts lists them all.
var Contexts = stored.Contexts

// ParseContext accepts exactly what String returns.
func ParseContext(name string) (Context, error) { return stored.ParseContext(name) }
