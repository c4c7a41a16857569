package params

// Trust holds the constants of its rules.
type Trust struct{}

var trustSettings = []setting{}
