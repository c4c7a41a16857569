package params

// Credential holds the constants of its rules.
type Credential struct{}

var credentialSettings = []setting{}
