package chainsync

import (
	"context"
	"encoding/binary"
	"errors"
	"time"

	"github.com/repute-net/repute/p2p"
)

var keptProtocol = p2p.Protocol{
	Name: "kept/1", MaxRequest: 1, MaxResponse: 8,
	Timeout: 5 * time.Second, PerSecond: 2, Burst: 5,
}

var errPrunedAway = errors.New("it has pruned the blocks that we lack")

// serveKept answers with the height from which this node can serve blocks.
func (s *Syncer) serveKept(context.Context, p2p.PeerID, []byte) ([]byte, error) {
	view := s.chain.View()
	defer view.Close()
	oldest, err := view.Oldest()
	return binary.BigEndian.AppendUint64(nil, oldest), err
}

// excuse turns the withholding of blocks into errPrunedAway, which is no stall,
// if the peer says that it keeps none so old.
func (p *session) excuse(ctx context.Context, proved *proof, failure error) error {
	if !errors.Is(failure, errWithheld) {
		return failure
	}
	view := p.chain.View()
	base, err := view.Tip(proved.base)
	view.Close()
	if err != nil {
		return failure
	}
	answer, err := p.request(ctx, p.id, keptProtocol, []byte{0})
	if err != nil || len(answer) != 8 || binary.BigEndian.Uint64(answer) <= base.Header.Height+1 {
		return failure
	}
	if p.oldest == 0 {
		p.log.Warn("a peer has pruned the blocks that this node lacks; connect to an archive node, or remove the folder chain inside the data folder to join by snapshot",
			"peer", p.id, "oldest", binary.BigEndian.Uint64(answer))
	}
	p.oldest = binary.BigEndian.Uint64(answer)
	return errPrunedAway
}

// outOfReach reports whether the peer has said that it lacks our next block.
func (p *session) outOfReach() bool { return p.oldest > p.chain.Head().Header.Height+1 }
