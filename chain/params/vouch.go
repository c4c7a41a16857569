package params

// Vouch holds the constants of its rules.
type Vouch struct{}

var vouchSettings = []setting{}
