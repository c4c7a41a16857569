package blobs

import (
	"context"
	"encoding/binary"
	"errors"
	"time"

	"github.com/repute-net/repute/p2p"
)

// uploadBytesPerSecond is what all peers together may draw.
const uploadBytesPerSecond = 16 << 20

// A request is a digest, or a digest and a number of four big-endian bytes.
const numberedBytes = len(digest{}) + 4

var (
	// The response is the size, or empty if the blob is not held.
	sizeProtocol = p2p.Protocol{Name: "blob-size/1", MaxRequest: len(digest{}), MaxResponse: 4, Timeout: 3 * time.Second, PerSecond: 20, Burst: 64}
	// The number is that of the range.
	rangeProtocol = p2p.Protocol{Name: "blob-range/1", MaxRequest: numberedBytes, MaxResponse: rangeBytes, Timeout: 20 * time.Second, PerSecond: 32, Burst: 32}

	errMalformed = errors.New("the request is cut short")
)

func numbered(d digest, number int) []byte {
	return binary.BigEndian.AppendUint32(d[:], uint32(number))
}

func parseNumbered(request []byte) (digest, int, error) {
	if len(request) != numberedBytes {
		return digest{}, 0, errMalformed
	}
	return digest(request), parseNumber(request[len(digest{}):]), nil
}

// parseNumber caps a number, so that it fits an int everywhere.
func parseNumber(raw []byte) int { return int(min(binary.BigEndian.Uint32(raw), MaxBytes+1)) }

func (b *Blobs) serveSize(_ context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	if len(request) != len(digest{}) {
		return nil, errMalformed
	}
	if e, held := b.held.entry(digest(request)); held {
		return binary.BigEndian.AppendUint32(nil, uint32(e.Size)), nil
	}
	return nil, nil
}

func (b *Blobs) serveRange(ctx context.Context, _ p2p.PeerID, request []byte) ([]byte, error) {
	d, index, err := parseNumbered(request)
	if err != nil {
		return nil, err
	}
	e, held := b.held.entry(d)
	if !held || index >= rangesIn(e.Size) {
		return nil, notHeld(d)
	}
	if err := b.upload.WaitN(ctx, min(rangeBytes, e.Size-index*rangeBytes)); err != nil {
		return nil, err
	}
	return b.held.readRange(d, index)
}
