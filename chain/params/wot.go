package params

// Wot holds the constants of its rules.
type Wot struct{}

var wotSettings = []setting{}
