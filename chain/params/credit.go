package params

// Credit holds the constants of its rules.
type Credit struct{}

var creditSettings = []setting{}
