package p2p

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/libp2p/go-libp2p/core/host"
	"github.com/libp2p/go-libp2p/core/network"
	"github.com/libp2p/go-libp2p/core/protocol"
	"golang.org/x/time/rate"
	"google.golang.org/protobuf/encoding/protowire"
)

const (
	maxRPCBytes = maxMessageBytes + envelopeBytes
	// maxRPCParts bounds the messages and control entries in one RPC. Two bytes
	// on the wire make an entry that takes a hundred times that once decoded.
	maxRPCParts = 8192
	// rpcTimeout runs from an RPC's length to its last byte.
	rpcTimeout = time.Minute
	// Reading an RPC is charged as its size, and this much for it and each part.
	rpcPartCost = 128
	// controlField is the number of the control message in gossipsub's RPC.
	controlField = 3
)

var errBadRPC = errors.New("it sent a gossip frame that no honest peer would")

// newPace allows twice a peer's whole quota, so it slows only a flood.
func newPace(a admission) *rate.Limiter {
	perSecond := 2 * allTopics * (a.GossipKiB<<10 + 2*rpcPartCost*a.GossipMessages)
	return rate.NewLimiter(rate.Limit(perSecond), max(2*perSecond, maxRPCBytes+(1+maxRPCParts)*rpcPartCost))
}

// screenedHost is the host as gossipsub sees it. The router decodes whatever
// it reads, as fast as it comes, so its streams are screened first.
type screenedHost struct {
	host.Host
	owner *Host
}

func (s screenedHost) SetStreamHandler(id protocol.ID, handle network.StreamHandler) {
	s.Host.SetStreamHandler(id, func(stream network.Stream) {
		handle(&screenedStream{Stream: stream, host: s.owner, source: bufio.NewReader(stream)})
	})
}

// screenedStream yields only whole RPCs that are within the limits.
type screenedStream struct {
	network.Stream
	host   *Host
	source *bufio.Reader
	ready  []byte
}

func (s *screenedStream) Read(into []byte) (int, error) {
	if len(s.ready) == 0 {
		if err := s.fill(); err != nil {
			return 0, err
		}
	}
	n := copy(into, s.ready)
	if s.ready = s.ready[n:]; len(s.ready) == 0 {
		s.ready = nil // or an idle peer would pin its last RPC
	}
	return n, nil
}

func (s *screenedStream) fill() error {
	from := s.Conn().RemotePeer()
	length, err := binary.ReadUvarint(s.source)
	if err != nil {
		return err
	}
	// A transport without deadlines still has its keep-alive.
	_ = s.SetReadDeadline(time.Now().Add(rpcTimeout))
	frame, parts, err := readRPC(s.source, length)
	_ = s.SetReadDeadline(time.Time{})
	if errors.Is(err, errBadRPC) {
		s.host.counts.gossipRejected.Add(1)
		s.host.Ban(from, err.Error())
	}
	if err != nil {
		return err
	}
	s.ready = frame
	return s.host.gossip.quotas.pace(from).WaitN(s.host.life, int(length)+(1+parts)*rpcPartCost)
}

// readRPC reads an RPC whose length has been read, and returns both.
func readRPC(r io.Reader, length uint64) (frame []byte, parts int, err error) {
	if length > maxRPCBytes {
		return nil, 0, fmt.Errorf("%w: %d bytes, where the cap is %d", errBadRPC, length, maxRPCBytes)
	}
	buffer := bytes.NewBuffer(binary.AppendUvarint(nil, length))
	start := buffer.Len()
	if _, err := io.CopyN(buffer, r, int64(length)); err != nil {
		return nil, 0, err
	}
	parts, err = countParts(buffer.Bytes()[start:], 0, true)
	return buffer.Bytes(), parts, err
}

// countParts adds the fields of a message to a count, and at the top those of
// its control message too.
func countParts(raw []byte, count int, top bool) (int, error) {
	for len(raw) > 0 {
		if count++; count > maxRPCParts {
			return 0, fmt.Errorf("%w: it has over %d parts", errBadRPC, maxRPCParts)
		}
		number, kind, size := protowire.ConsumeField(raw)
		if size < 0 {
			return 0, fmt.Errorf("%w: %w", errBadRPC, protowire.ParseError(size))
		}
		if top && number == controlField && kind == protowire.BytesType {
			_, _, tagSize := protowire.ConsumeTag(raw)
			control, _ := protowire.ConsumeBytes(raw[tagSize:])
			var err error
			if count, err = countParts(control, count, false); err != nil {
				return 0, err
			}
		}
		raw = raw[size:]
	}
	return count, nil
}
