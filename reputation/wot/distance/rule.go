// Package distance is Duniter's distance rule: enough of the well-connected
// members, the sentries, must reach an identity through a few certifications.
// It knows nothing of the chain, so a file can be judged by the same code.
package distance

import "sort"

// Rule holds the parameters of the distance rule.
type Rule struct {
	// StepMax is the most certifications on a path, and at least 1.
	StepMax int
	// XPercent is the share of the sentries that must reach a candidate.
	XPercent int
	// Older takes the requirement from a table, and counts only the
	// certifications that a member has issued.
	Older bool
}

var olderTable = [...]struct{ members, requirement int }{
	{10, 2}, {100, 4}, {1000, 6}, {10_000, 8}, {100_000, 12}, {1_000_000, 20},
}

// Requirement returns Y, the number of certifications that makes a member a
// sentry: ceil(members^(1/StepMax)). Under the older rule, a row of the table
// holds until the next one, and the first also holds below 10 members.
func (r Rule) Requirement(members int) int {
	if !r.Older {
		return sort.Search(members, func(y int) bool { return powerReaches(y, r.StepMax, members) })
	}
	y := olderTable[0].requirement
	for _, row := range olderTable {
		if members >= row.members {
			y = row.requirement
		}
	}
	return y
}

// powerReaches tells whether base^exponent >= goal. It divides the goal, since
// the power could overflow.
func powerReaches(base, exponent, goal int) bool {
	if base < 2 {
		return base >= goal
	}
	for ; exponent > 0 && goal > 1; exponent-- {
		goal = (goal-1)/base + 1
	}
	return goal <= 1
}

// needed returns how many of so many sentries must reach a candidate.
func (r Rule) needed(sentries int) int {
	return int((int64(sentries)*int64(r.XPercent) + 99) / 100)
}

// Result is the rule's verdict on one identity.
type Result struct {
	// Sentries does not count the identity itself.
	Sentries int
	// Reached is how many of them have a short enough path to the identity.
	Reached int
	Passes  bool
	// Senior says that it passed among the senior sentries, and only they are counted.
	// Nearer says that their paths had to be a step shorter.
	Senior, Nearer bool
}

func (r Rule) judge(sentries, reached int) Result {
	return Result{Sentries: sentries, Reached: reached, Passes: reached >= r.needed(sentries)}
}
