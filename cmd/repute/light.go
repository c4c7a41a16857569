package main

import (
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

// needsFullNode reports whether an error is a light node's for what it can't serve.
func needsFullNode(err error) bool {
	answer, ok := errors.AsType[*client.Error](err)
	return ok && answer.Code == wire.CodeNeedsFullNode
}

func describeLightStatus(w io.Writer, s wire.Status) {
	state, checkpoint, balance := "ready", "none yet", "none: not registered"
	if !s.Ready {
		state, balance = "not ready: "+s.Light.Doubt, "unknown"
	}
	if s.Balance != nil {
		balance = number(*s.Balance)
	}
	if s.Height > 0 {
		age := max(time.Since(time.Unix(s.Light.CheckpointAt, 0)), 0).Truncate(time.Second)
		checkpoint = fmt.Sprintf("block %d, %s old (the limit is %s)", s.Height, age, time.Duration(s.Light.MaxAgeSeconds)*time.Second)
	}
	rows := []row{{"State", state}, {"Kind", "light node"}, {"Identity", s.DID}, {"Words", s.Words}}
	if role := keyRoles[s.Role]; role != "" {
		rows = append(rows, row{"This key is", role})
	}
	rows = append(rows, row{"Balance", balance})
	if s.Balance != nil {
		rows = append(rows, row{"Authenticated", yesNo(s.Authenticated)})
	}
	table(w, append(rows, row{"Network", s.Network}, row{"Final checkpoint", checkpoint},
		row{"Committee", number(s.Light.Committee)}, row{"Peers", number(s.Peers)})...)
}
