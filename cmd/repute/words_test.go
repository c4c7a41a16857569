package main

import (
	"slices"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/nodetest"
)

func TestFourWordsNeedNoQuotes(t *testing.T) {
	t.Parallel()
	key := forge.Key(1)
	n := nodetest.Start(t, nodetest.Options{Genesis: nodetest.Genesis(t, 1), Key: key, NoMine: true})
	words := key.Public().Account().Words().String()
	at := []string{"--api", strings.TrimPrefix(n.OwnerURL, "http://")}
	for command, want := range map[string]string{"identity": key.Public().DID(), "check": words, "authenticate": "Authenticated"} {
		invoke(t, slices.Concat([]string{command}, strings.Split(words, "-"), at)...).prints(0, want)
	}
	invoke(t, slices.Concat([]string{"identity"}, strings.Split(words, "-")[:3], at)...).fails(1, "four words")
}
