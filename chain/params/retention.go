package params

// Retention holds the constants of its rules.
type Retention struct{}

var retentionSettings = []setting{}
