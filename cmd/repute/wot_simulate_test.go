package main

import "testing"

func TestSimulateReportsEachSetOfRules(t *testing.T) {
	t.Parallel()
	invoke(t, "wot", "simulate", "--honest", "50", "--days", "31", "--cap", "30").prints(0, "DAY 30", "DAY 31", "day 1 ", "never")
	invoke(t, "wot", "simulate", "--days", "731").fails(2, "--days must be between 1 and 730")
}
