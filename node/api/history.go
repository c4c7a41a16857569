package api

import (
	"context"

	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/node/wire"
)

func (s *Server) balanceHistory(context.Context, *none) ([]wire.BalancePoint, error) {
	points := s.node.BalanceHistory()
	described := make([]wire.BalancePoint, len(points))
	for i, p := range points {
		described[i] = wire.BalancePoint{At: p.Time, Height: p.Height, Balance: p.Balance, Reason: "first recorded"}
		if i > 0 {
			described[i].Change, described[i].Reason = p.Balance-points[i-1].Balance, p.Since(points[i-1])
		}
	}
	return described, nil
}

func (s *Server) challengeHistory(context.Context, *none) ([]wire.ChallengeOutcome, error) {
	return describeEach(s.node.Challenges(), func(o challenge.Outcome) wire.ChallengeOutcome {
		return wire.ChallengeOutcome{
			CID: o.ID.String(), Incoming: o.Incoming, Issuer: o.Issuer.DID(), Target: o.Target.DID(),
			IssuedAt: o.IssuedAt, ExpiresAt: o.ExpiresAt, Status: string(o.Status), Reason: o.Reason,
		}
	}), nil
}
