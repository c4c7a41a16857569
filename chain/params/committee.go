package params

// Committee holds the constants of its rules.
type Committee struct{}

var committeeSettings = []setting{}
