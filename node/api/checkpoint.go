package api

import (
	"context"
	"encoding/hex"
	"net/http"

	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
)

func (s *Server) addCheckpointRoutes(l *listener) {
	addJSON(l, s.latestCheckpoint, route{pattern: "GET /v1/checkpoints/latest", access: anyone,
		id: "get-latest-checkpoint", summary: "Get the newest final checkpoint"})
}

// readFinality comes before the reading of a head, which is then never below it.
func (s *Server) readFinality() wire.Finality {
	return wire.Finality{FinalHeight: s.node.Chain().Final().Header.Height, Stale: s.node.Finalizer().Stale()}
}

func (s *Server) latestCheckpoint(context.Context, *none) (wire.LatestCheckpoint, error) {
	f := s.node.Finalizer()
	if !f.Enabled() {
		return wire.LatestCheckpoint{}, fail(http.StatusNotFound, string(rule.NoRootOfTrust),
			"no root of trust: this network has no founders, so it has no committee and no checkpoints")
	}
	final, ok := f.Latest()
	if !ok {
		return wire.LatestCheckpoint{}, fail(http.StatusNotFound, wire.CodeNotFound, "no checkpoint is final yet: %s", f.Waiting())
	}
	proof, err := final.MarshalText()
	c, signers := final.Checkpoint, f.Signers(final)
	return wire.LatestCheckpoint{
		Finality: wire.Finality{FinalHeight: c.Height, Stale: f.Stale()},
		Epoch:    c.Epoch, Height: c.Height, Block: hex.EncodeToString(c.Block[:]), Time: c.Time,
		StateRoot: hex.EncodeToString(c.StateRoot[:]), LogRoot: hex.EncodeToString(c.LogRoot[:]), LogSize: c.LogSize,
		ScoresRoot: hex.EncodeToString(c.ScoresRoot[:]), AnonRoot: hex.EncodeToString(c.AnonRoot[:]), Ruleset: hex.EncodeToString(c.Ruleset[:]),
		NextCommittee: hex.EncodeToString(c.Next[:]), Committee: signers.Number, Seats: len(signers.Seats),
		Signers: final.Certificate.Signers.Seats(), Signature: final.Certificate.Signature.String(), Proof: string(proof),
	}, err
}
