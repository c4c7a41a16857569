package p2p

import (
	"time"

	pubsub "github.com/libp2p/go-libp2p-pubsub"
)

// scoreDecayToZero is the value below which a decaying count is dropped.
const scoreDecayToZero = 0.01

func meshParams(heartbeat time.Duration) pubsub.GossipSubParams {
	params := pubsub.DefaultGossipSubParams()
	params.D, params.Dlo, params.Dhi = 8, 5, 12
	params.HeartbeatInterval = heartbeat
	return params
}

func seenTTL(heartbeat time.Duration) time.Duration {
	return max(2*time.Minute, 10*heartbeat)
}

func decayInterval(heartbeat time.Duration) time.Duration {
	return max(time.Second, 10*heartbeat)
}

// fadeOver returns the decay factor that takes a count of one to zero in about
// the given time.
func fadeOver(span, heartbeat time.Duration) float64 {
	interval := decayInterval(heartbeat)
	return pubsub.ScoreParameterDecayWithBase(max(span, interval), interval, scoreDecayToZero)
}

// scoreThresholds greylist a peer at its fifth invalid message, or its sixth
// if it has earned all the credit there is.
func scoreThresholds() *pubsub.PeerScoreThresholds {
	return &pubsub.PeerScoreThresholds{
		GossipThreshold:             -100,
		PublishThreshold:            -200,
		GraylistThreshold:           -480,
		AcceptPXThreshold:           100,
		OpportunisticGraftThreshold: 1,
	}
}

// peerScoreParams has no penalty for sharing an address. The connection limits
// bound that already, so it would fall only on the clients of one relay.
func peerScoreParams(heartbeat time.Duration, d *demerits) *pubsub.PeerScoreParams {
	return &pubsub.PeerScoreParams{
		Topics:                    map[string]*pubsub.TopicScoreParams{},
		TopicScoreCap:             50,
		AppSpecificScore:          func(id PeerID) float64 { return -d.points(id) },
		AppSpecificWeight:         1,
		BehaviourPenaltyWeight:    -5,
		BehaviourPenaltyThreshold: 10,
		BehaviourPenaltyDecay:     fadeOver(10*time.Minute, heartbeat),
		DecayInterval:             decayInterval(heartbeat),
		DecayToZero:               scoreDecayToZero,
		RetainScore:               time.Hour,
		SeenMsgTTL:                seenTTL(heartbeat),
	}
}

// topicScoreParams reward staying and delivering first, and punish only invalid
// messages. Our topics can be silent for minutes, so the penalty for
// delivering too little is left off: it would fall on honest peers.
func topicScoreParams(heartbeat time.Duration) *pubsub.TopicScoreParams {
	return &pubsub.TopicScoreParams{
		TopicWeight:                    1,
		TimeInMeshWeight:               0.1,
		TimeInMeshQuantum:              time.Minute,
		TimeInMeshCap:                  60,
		FirstMessageDeliveriesWeight:   0.5,
		FirstMessageDeliveriesDecay:    fadeOver(time.Hour, heartbeat),
		FirstMessageDeliveriesCap:      20,
		InvalidMessageDeliveriesWeight: -20,
		InvalidMessageDeliveriesDecay:  fadeOver(time.Hour, heartbeat),
	}
}
