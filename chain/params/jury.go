package params

// Jury holds the constants of its rules.
type Jury struct{}

var jurySettings = []setting{}
