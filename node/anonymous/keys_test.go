package anonymous_test

import (
	"context"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/node/anonymous"
	"github.com/repute-net/repute/node/nodetest"
)

func TestWithoutFoundersOnlyKeysThatTheGenesisPinsAreMirrored(t *testing.T) {
	plain := nodetest.Genesis(t, 0)
	rules := plain.Ruleset
	rules.AnonymousKeys = blobid.Of([]byte("keys")).String()
	pinning, err := plain.WithRuleset(rules)
	must(t, err)

	synctest.Test(t, func(t *testing.T) {
		ctx, cancel := context.WithTimeout(t.Context(), time.Minute)
		defer cancel()
		peers := &provider{}
		config := anonymous.Config{Genesis: plain, Fetcher: peers, Log: slog.New(slog.DiscardHandler)}
		anonymous.New(config).Run(ctx)
		if ctx.Err() != nil {
			t.Fatal("it waits for keys that can never be pinned")
		}
		config.Genesis = pinning
		anonymous.New(config).Run(ctx)
		if peers.asked == 0 {
			t.Error("it did not ask for the keys that the genesis pins")
		}
	})
}
