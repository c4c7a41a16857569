package params

// Custody holds the constants of its rules.
type Custody struct{}

var custodySettings = []setting{}
