package chain

import (
	"crypto/sha256"
	"encoding/binary"

	"github.com/transparency-dev/merkle/compact"
	"github.com/transparency-dev/merkle/rfc6962"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/refusal"
)

const (
	// MaxBlockBytes limits an encoded block. It leaves room for an envelope
	// under gossipsub's 1 MiB.
	MaxBlockBytes = 1_000_000

	lengthSize     = 2
	emptyBlockSize = HeaderSize + lengthSize
)

// Block is a header and the canonical bytes of its events.
type Block struct {
	Header Header
	Events [][]byte
}

// Encode returns the header, the number of events, and each event after its
// length.
func (b *Block) Encode() []byte {
	return appendEvents(b.Header.appendTo(make([]byte, 0, b.size())), b.Events)
}

func (b *Block) size() int {
	size := emptyBlockSize
	for _, raw := range b.Events {
		size += lengthSize + len(raw)
	}
	return size
}

func appendEvents(b []byte, events [][]byte) []byte {
	b = binary.BigEndian.AppendUint16(b, uint16(len(events)))
	for _, raw := range events {
		b = append(binary.BigEndian.AppendUint16(b, uint16(len(raw))), raw...)
	}
	return b
}

// DecodeBlock reads exactly one block. Its events share raw's memory.
func DecodeBlock(raw []byte) (*Block, error) {
	if len(raw) > MaxBlockBytes {
		return nil, refusal.New(BlockTooLarge, "a block may have %d bytes, and this one has %d", MaxBlockBytes, len(raw))
	}
	header, err := DecodeHeader(raw[:min(len(raw), HeaderSize)])
	if err != nil {
		return nil, err
	}
	events, ok := decodeEvents(raw[HeaderSize:])
	if !ok {
		return nil, refusal.New(MalformedBlock, "the block's events don't match their stated count and lengths")
	}
	return &Block{Header: header, Events: events}, nil
}

func decodeEvents(raw []byte) (events [][]byte, ok bool) {
	if len(raw) < lengthSize {
		return nil, false
	}
	count, raw := binary.BigEndian.Uint16(raw), raw[lengthSize:]
	for range count {
		if len(raw) < lengthSize {
			return nil, false
		}
		size := int(binary.BigEndian.Uint16(raw))
		raw = raw[lengthSize:]
		if size == 0 || size > event.MaxBytes || size > len(raw) {
			return nil, false
		}
		events, raw = append(events, raw[:size:size]), raw[size:]
	}
	return events, len(raw) == 0
}

// eventsRoot returns the root of the RFC 6962 tree whose leaves are the
// events' binary CIDs.
func eventsRoot(events [][]byte) [32]byte {
	hasher := rfc6962.DefaultHasher
	if len(events) == 0 {
		return [32]byte(hasher.EmptyRoot())
	}
	tree := (&compact.RangeFactory{Hash: hasher.HashChildren}).NewEmptyRange(0)
	for _, raw := range events {
		id := sha256.Sum256(raw)
		if err := tree.Append(hasher.HashLeaf(append([]byte(eventCIDPrefix), id[:]...)), nil); err != nil {
			panic("a range built in order always takes a leaf: " + err.Error())
		}
	}
	root, err := tree.GetRootHash(nil)
	if err != nil {
		panic("a range from 0 always has a root: " + err.Error())
	}
	return [32]byte(root)
}

// checkBody tells whether these are the events that the header commits to.
// Until it passes, a failure says nothing about the block's hash: anyone can
// put another body under an honest header.
func (b *Block) checkBody(maxEvents int64) error {
	if int64(len(b.Events)) > maxEvents {
		return refusal.New(BlockTooLarge, "a block may have %d events, and this one has %d", maxEvents, len(b.Events))
	}
	if size := b.size(); size > MaxBlockBytes {
		return refusal.New(BlockTooLarge, "a block may have %d bytes, and this one has %d", MaxBlockBytes, size)
	}
	for i, raw := range b.Events {
		if len(raw) == 0 || len(raw) > event.MaxBytes {
			return refusal.New(MalformedBlock, "event %d has %d bytes, and must have 1 to %d", i, len(raw), event.MaxBytes)
		}
	}
	if eventsRoot(b.Events) != b.Header.EventsRoot {
		return refusal.New(BadEventsRoot, "the events of block %d are not those that its header commits to", b.Header.Height)
	}
	return nil
}
