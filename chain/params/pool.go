package params

// Pool holds the constants of its rules.
type Pool struct{}

var poolSettings = []setting{}
