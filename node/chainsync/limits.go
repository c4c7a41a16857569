package chainsync

import (
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/p2p"
)

// Limits of the wire format. Every implementation must use the same ones: a
// short answer is how a peer says that it has no more.
const (
	maxLocator       = chain.MaxLocator
	headersPerBatch  = 2000
	blocksPerBatch   = 500
	maxBlocksBytes   = 2 << 20
	maxShortIDs      = 16384
	pendingPerBatch  = 512
	maxPendingBytes  = 1 << 20
	maxPendingRounds = 4
)

var (
	statusProtocol = p2p.Protocol{
		Name: "status/1", MaxRequest: statusSize, MaxResponse: statusSize,
		Timeout: 5 * time.Second, PerSecond: 5, Burst: 10,
	}
	holdsProtocol = p2p.Protocol{
		Name: "holds/1", MaxRequest: hashSize, MaxResponse: 1,
		Timeout: 5 * time.Second, PerSecond: 10, Burst: 20,
	}
	headersProtocol = p2p.Protocol{
		Name: "headers/1", MaxRequest: maxLocator * hashSize, MaxResponse: headersPerBatch * chain.HeaderSize,
		Timeout: 15 * time.Second, PerSecond: 10, Burst: 20,
	}
	blocksProtocol = p2p.Protocol{
		Name: "blocks/1", MaxRequest: blocksPerBatch * hashSize, MaxResponse: maxBlocksBytes,
		Timeout: 30 * time.Second, PerSecond: 10, Burst: 20,
	}
	pendingProtocol = p2p.Protocol{
		Name: "pending/1", MaxRequest: maxShortIDs * shortIDSize, MaxResponse: maxPendingBytes,
		Timeout: 15 * time.Second, PerSecond: 2, Burst: 2 * maxPendingRounds,
	}
	pushProtocol = p2p.Protocol{
		Name: "push/1", MaxRequest: event.MaxBytes, MaxResponse: 1,
		Timeout: 5 * time.Second, PerSecond: 20, Burst: 50,
	}
)

// Local policy, which peers need not share.
const (
	// Heads are compared every two block times, within these bounds.
	minCompareInterval = 3 * time.Second
	maxCompareInterval = 10 * time.Minute
	// roundGap keeps a session inside the peer's quota, however often it is woken.
	roundGap = 250 * time.Millisecond
	// firstCompareGrace is the longest that a first peer can keep us waiting.
	firstCompareGrace = 10 * time.Second

	// A peer that failed us is left alone for a time that doubles with each failure.
	minRest = 2 * time.Second
	maxRest = 5 * time.Minute

	// maxStalls is how often a peer may leave us waiting before it is dropped.
	maxStalls = 4

	busyRetries = 4
	busyPause   = 250 * time.Millisecond

	// maxCheckpoints allows a fork of 32 million blocks in half a megabyte.
	maxCheckpoints = 16384
	// patience is how long the import waits for one peer before another may start.
	patience     = 2 * time.Second
	maxDownloads = 4

	deliverPeers = 4

	minHoldTime    = 2 * time.Minute
	holdBlockTimes = 8
	// retryGap bounds the share of a core that held messages can take.
	retryGap = 100 * time.Millisecond
	// clockRetry is how often held messages are tried when only time has passed.
	clockRetry = time.Second
	// retriesPerBlock spaces those tries out where blocks are slow.
	retriesPerBlock = 15
)

var (
	blockHoldLimits = holdLimits{total: load{64, 8 << 20}, perPeer: load{16, 2 << 20}}
	eventHoldLimits = holdLimits{total: load{256, 1 << 20}, perPeer: load{32, 128 << 10}}
)
