package main

import (
	"strings"
	"testing"
)

func TestRatingsOnOneNodeBecomeTrustOnAnother(t *testing.T) {
	t.Parallel()
	home := newFolder(t)
	founder := invokeJSON[keyReport](t, "key", "new", "--data", string(home), "--json")
	genesis := fastGenesis(t, "--founder", founder.DID, "--set", "scoring_period_blocks=2", "--set", "scoring_lag_blocks=1",
		"--set", "registration_bits=8", "--set", "initial_difficulty=1024")
	first := startNode(t, home, "--network", genesis)
	second := startNode(t, newFolder(t), "--network", genesis, "--bootstrap", first.Address, "--no-mine")
	waitFor(t, "the newcomer is registered", func() bool {
		found, err := first.Client.Authenticate(t.Context(), second.DID)
		return err == nil && found.Registered
	})
	before := invokeJSON[trustReport](t, on(first, "trust", "show", second.DID, "--json")...)
	invoke(t, on(first, "trust", "show", before.Words)...).prints(0, "0: nobody has rated it")
	invoke(t, on(first, "trust", "rate", before.Words, "-11")...).fails(exitUsage, "-10 to 10")
	invoke(t, on(first, "trust", "rate", before.Words)...).fails(exitUsage, "a value")

	invoke(t, on(first, "trust", "rate", second.DID, "-5")...).prints(0, before.Words+" -5")
	waitFor(t, "the newcomer's node finds it distrusted", func() bool {
		own, err := second.Client.Trust(t.Context(), "me")
		return err == nil && own.Distrusted
	})
	invoke(t, on(first, append(append([]string{"trust", "rate"}, strings.Split(before.Words, "-")...), "+10")...)...).prints(0, "+10")
	waitFor(t, "the newcomer's node finds it trusted", func() bool {
		own, err := second.Client.Trust(t.Context(), "me")
		return err == nil && own.Trust > 0.5
	})
	invoke(t, on(second, "trust", "show")...).prints(0, "bootstrap yes", "RATED BY", "+10", "It has rated nobody.")
}
