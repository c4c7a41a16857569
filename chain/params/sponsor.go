package params

// Sponsor holds the constants of its rules.
type Sponsor struct{}

var sponsorSettings = []setting{}
