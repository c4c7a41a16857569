package api

import (
	"context"
	"errors"
	"net/http"

	"github.com/repute-net/repute/chain/mempool"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/node"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
)

// challengeStatuses lists the refusals of a challenge that are not conflicts.
var challengeStatuses = map[refusal.Code]int{
	reputation.SelfChallenge: http.StatusBadRequest,
	reputation.NotRegistered: http.StatusNotFound,
	mempool.Full:             http.StatusServiceUnavailable,
}

func (s *Server) challenge(ctx context.Context, in *withBody[wire.ChallengeRequest]) (answer wire.ChallengeSent, err error) {
	target, err := s.knownKeyNamed("target_pubkey", in.Body.TargetPubkey)
	if err != nil {
		return answer, err
	}
	id, err := s.node.Challenge(ctx, target)
	if errors.Is(err, node.ErrUnregistered) {
		return answer, fail(http.StatusConflict, wire.CodeUnregistered, "%v", err)
	}
	if err != nil {
		return answer, refused(err, challengeStatuses, http.StatusConflict)
	}
	return wire.ChallengeSent{OK: true, CID: id.String()}, nil
}

func (s *Server) issuedChallenges(context.Context, *none) ([]wire.IssuedChallenge, error) {
	return describeEach(s.node.Issued(), func(r challenge.Record) wire.IssuedChallenge {
		return wire.IssuedChallenge{
			CID: r.ID.String(), TargetPubkey: r.Target.Hex(), IssuedAt: r.IssuedAt, ExpiresAt: r.ExpiresAt,
			Resolved: r.Resolved(), Status: string(r.Status),
		}
	}), nil
}

func (s *Server) incomingChallenges(_ context.Context, in *cursorInput) (wire.IncomingChallenges, error) {
	notices, next := s.node.Notices(in.Since)
	return wire.IncomingChallenges{Next: next, Events: describeEach(notices, func(n challenge.Notice) wire.ChallengeNotice {
		return wire.ChallengeNotice{
			Kind: n.Kind, Status: string(n.Status), CID: n.ID.String(),
			IssuerPubkey: n.Issuer.Hex(), TargetPubkey: n.Target.Hex(), IssuedAt: n.IssuedAt, ExpiresAt: n.ExpiresAt,
		}
	})}, nil
}
