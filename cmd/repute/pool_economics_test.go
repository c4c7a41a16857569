package main

import (
	"os"
	"path/filepath"
	"strings"
	"testing"
)

func TestAQuoteHasExactDigits(t *testing.T) {
	quote := func(flags string) *call { return invoke(t, strings.Fields("pool quote "+flags)...) }
	quote("--fund 1000 --members 1000 --size 3 --json").prints(0, `"reward": 0.666666,`, `"max_size": 31,`)
	quote("--fund 1000 --members 0100 --size 10 --destroyed 50").prints(0, "4.5 credits", "10 participants")
	quote("--fund 9223372036854.775807 --members 2 --size 2 --json").prints(0, `"reward": 2305843009213.693951,`)
	for flags, want := range map[string]string{
		"--fund 1 --members 10":                         "needs --fund",
		"--fund -1 --members 10 --size 2":               "--fund: ",
		"--fund 1 --members 0 --size 2":                 "--members must be at least 2",
		"--fund 1 --members 10 --size 1":                "--size must be at least 2",
		"--fund 1 --members 10 --size 4":                "max_size of 3",
		"--fund 1 --members 10 --size 2 --destroyed -1": "--destroyed must be a whole number",
	} {
		quote(flags).fails(2, want)
	}
}

func TestASimulatedPoolIsPlotted(t *testing.T) {
	t.Parallel()
	out := filepath.Join(t.TempDir(), "pool.html")
	invoke(t, "pool", "simulate", "--members", "20", "--out", out).prints(0, "Members", "Fund, in credits", "Reward of each proof", "100 days")
	if page, err := os.ReadFile(out); err != nil || !strings.Contains(string(page), "<circle") {
		t.Errorf("the page is %q, %v", page, err)
	}
	invoke(t, "pool", "simulate", "--members", "1").fails(2, "--members must be between 2 and 50000")
	invoke(t, "pool", "simulate", "--out", "pool.png").fails(2, ".html or .svg")
}
