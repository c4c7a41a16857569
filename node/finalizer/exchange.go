package finalizer

import (
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/p2p"
)

const (
	numberBytes = 8
	// An answer about votes begins with the number of the committee, the final
	// height and a count of certificates.
	standingBytes   = 2*numberBytes + 1
	maxCertificates = 2

	// Peers are asked twice in an epoch, and at most once in minAskGap.
	asksPerEpoch = 2
	minAskGap    = time.Second
	peersPerAsk  = 3
)

var (
	trailProtocol = p2p.Protocol{
		Name: "trail/1", MaxRequest: numberBytes, MaxResponse: finality.MaxTrailBytes,
		Timeout: 30 * time.Second, PerSecond: 2, Burst: 10,
	}
	votesProtocol = p2p.Protocol{
		Name: "votes/1", MaxRequest: numberBytes,
		MaxResponse: standingBytes + maxCertificates*finality.CertificateBytes + finality.MaxSeats*finality.VoteBytes,
		Timeout:     5 * time.Second, PerSecond: 2, Burst: 10,
	}

	errVotesUnread = errors.New("its trail was needed first, so its votes are yet to be read")
	errMalformed   = errors.New("the message about checkpoints is malformed")
)

// Fetch asks a peer for its trail from the committee with a number, and returns
// errNoFinal if it has none. The caller must check it, with Trusted.Follow.
func Fetch(ctx context.Context, host *p2p.Host, peer p2p.PeerID, afterCommittee uint64) (trail finality.Trail, err error) {
	raw, err := host.Request(ctx, peer, trailProtocol, binary.BigEndian.AppendUint64(nil, afterCommittee))
	switch {
	case err != nil:
		return trail, fmt.Errorf("asking for the final checkpoint: %w", err)
	case len(raw) == 0:
		return trail, errNoFinal
	}
	err = trail.UnmarshalBinary(raw)
	return trail, err
}

func (f *Finalizer) serveTrail(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != numberBytes {
		return nil, errMalformed
	}
	trail, ok := f.Trail(binary.BigEndian.Uint64(request))
	if !ok {
		return nil, nil
	}
	return trail.MarshalBinary()
}

// serveVotes says where this node stands. A peer in the same term also gets the
// newest certificates, and each seat's vote beyond them.
func (f *Finalizer) serveVotes(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != numberBytes {
		return nil, errMalformed
	}
	latest, _ := f.Latest()
	f.mu.Lock()
	defer f.mu.Unlock()
	number := f.engine.Trusted().Committee.Number
	answer := binary.BigEndian.AppendUint64(binary.BigEndian.AppendUint64(nil, number), latest.Checkpoint.Height)
	if binary.BigEndian.Uint64(request) != number {
		return append(answer, 0), nil
	}
	certificates := f.engine.Certificates()
	answer = append(answer, byte(len(certificates))) //nolint:gosec // at most maxCertificates
	var certified uint64
	for _, certificate := range certificates {
		raw, _ := certificate.MarshalBinary() // it never fails
		answer, certified = append(answer, raw...), max(certified, certificate.Link.Target.Epoch)
	}
	for _, vote := range f.votes {
		if vote.Link.Target.Epoch > certified {
			raw, _ := vote.MarshalBinary() // it never fails
			answer = append(answer, raw...)
		}
	}
	return answer, nil
}

// keepAsking fetches what gossip did not bring: when peers change, when a
// message shows that this node may be behind, and on a timer.
func (f *Finalizer) keepAsking(ctx context.Context) {
	p := &f.genesis.Params
	interval := time.Duration(min(p.CheckpointBlocks*p.BlockSeconds/asksPerEpoch, 3600)) * time.Second
	for since := (time.Time{}); ctx.Err() == nil; {
		changed, began := f.config.Host.PeersChanged(), time.Now()
		f.askSome(ctx, since)
		since = began
		select {
		case <-time.After(minAskGap):
		case <-ctx.Done():
		}
		select {
		case <-changed:
		case <-f.mustAsk:
		case <-time.After(interval):
		case <-ctx.Done():
		}
	}
}

// askSome asks the peers that connected since a time, and a few of the others.
func (f *Finalizer) askSome(ctx context.Context, since time.Time) {
	peers := f.config.Host.Peers()
	rand.Shuffle(len(peers), func(i, j int) { peers[i], peers[j] = peers[j], peers[i] })
	var asking sync.WaitGroup
	answered := make([]bool, len(peers))
	// It bounds the memory that long trails can take.
	fetching := make(chan struct{}, peersPerAsk)
	for i, peer := range peers {
		if i >= peersPerAsk && peer.Since.Before(since) {
			continue
		}
		asking.Go(func() {
			err := f.ask(ctx, peer.ID, fetching)
			if answered[i] = err == nil; err != nil {
				f.log.Debug("a peer's checkpoints were of no use", "peer", peer.ID, "err", err)
			}
		})
	}
	asking.Wait()
	if slices.Contains(answered, true) {
		f.heard.Store(true)
	}
	if len(peers) > 0 {
		f.asked.Store(true)
		f.mayVote.Raise()
	}
}

func (f *Finalizer) ask(ctx context.Context, peer p2p.PeerID, fetching chan struct{}) error {
	ours := f.Trusted().Committee.Number
	answer, err := f.config.Host.Request(ctx, peer, votesProtocol, binary.BigEndian.AppendUint64(nil, ours))
	if err != nil {
		return err
	}
	if len(answer) < standingBytes {
		return errMalformed
	}
	theirs, height := binary.BigEndian.Uint64(answer), binary.BigEndian.Uint64(answer[numberBytes:])
	count, messages := int(answer[standingBytes-1]), answer[standingBytes:]
	if count > maxCertificates || len(messages) < count*finality.CertificateBytes {
		return errMalformed
	}
	err = f.takeMessages(messages[:count*finality.CertificateBytes], messages[count*finality.CertificateBytes:])
	if known := f.knowledge().final; theirs <= ours && (height == 0 || known != nil && known.Checkpoint.Height >= height) {
		return err
	}
	fetching <- struct{}{}
	defer func() { <-fetching }()
	trail, err := Fetch(ctx, f.config.Host, peer, ours)
	if err == nil {
		err = f.followTrail(trail)
	}
	if err != nil {
		return err
	}
	if known := f.knowledge().final; known != nil && known.Checkpoint.Height >= height {
		f.mustAsk.Raise()
	}
	return errVotesUnread
}

// takeMessages stops at the first that is refused, since signatures are dear.
func (f *Finalizer) takeMessages(certificates, votes []byte) error {
	for raw := range slices.Chunk(certificates, finality.CertificateBytes) {
		var certificate finality.Certificate
		if err := certificate.UnmarshalBinary(raw); err != nil {
			return err
		}
		if _, err := f.addCertificate(certificate); err != nil {
			return err
		}
	}
	for raw := range slices.Chunk(votes, finality.VoteBytes) {
		var vote finality.Vote
		if err := vote.UnmarshalBinary(raw); err != nil {
			return err
		}
		if _, err := f.addVote(vote); err != nil {
			return err
		}
	}
	return nil
}
