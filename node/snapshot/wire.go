package snapshot

import (
	"bytes"
	"encoding/binary"
	"errors"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/store"
	"github.com/repute-net/repute/store/smt"
)

// Limits of the wire format.
const (
	chunkRecords = 4096
	maxChunks    = 1 << 17
	// A chunk or a table comes in parts. Each but the last has at least partBytes.
	partBytes     = 1 << 20
	maxPartBytes  = 4 << 20
	maxChunkBytes = 64 << 20
	maxTableBytes = 1 << 30

	hashSize  = len(chain.Hash{})
	pieceSize = 1 + hashSize
)

var (
	offerProtocol = p2p.Protocol{
		Name: "snapshot-offer/1", MaxRequest: 1, MaxResponse: binary.Size(offer{}),
		Timeout: 5 * time.Second, PerSecond: 1, Burst: 5,
	}
	manifestProtocol = p2p.Protocol{
		Name: "snapshot-manifest/1", MaxRequest: hashSize, MaxResponse: maxChunks * pieceSize,
		Timeout: time.Minute, PerSecond: 1, Burst: 4,
	}
	chunkProtocol = p2p.Protocol{
		Name: "snapshot-chunk/1", MaxRequest: binary.Size(partRequest{}), MaxResponse: maxPartBytes,
		Timeout: time.Minute, PerSecond: 100, Burst: 200,
	}
	tableProtocol = p2p.Protocol{
		Name: "snapshot-table/1", MaxRequest: binary.Size(partRequest{}), MaxResponse: partBytes,
		Timeout: time.Minute, PerSecond: 40, Burst: 80,
	}
)

var errMalformed = errors.New("the message is malformed")

// offerRequest is the one request for an offer.
var offerRequest = []byte{1}

// offer is what a peer says of its chain. None of it is proved.
type offer struct {
	Height uint64
	Work   [16]byte
	// Oldest is the first block whose events it keeps.
	Oldest uint64
	// Snapshots has zeros where there is none.
	Snapshots [offered]Checkpoint
}

func (o offer) work() chain.Work { return chain.WorkFromBytes(o.Work) }

// partRequest asks for a chunk after Skip records, or for the table after Skip bytes.
type partRequest struct {
	Block chain.Hash
	Place smt.Place
	Skip  uint32
}

type fixed interface{ offer | partRequest }

func encode[T fixed](message T) []byte {
	raw, _ := binary.Append(nil, binary.BigEndian, message) // it fails only for a type of no fixed size
	return raw
}

func decode[T fixed](raw []byte) (message T, err error) {
	if n, err := binary.Decode(raw, binary.BigEndian, &message); err != nil || n != len(raw) {
		return message, errMalformed
	}
	return message, nil
}

func encodeManifest(pieces []smt.Piece) []byte {
	raw := make([]byte, 0, len(pieces)*pieceSize)
	for _, piece := range pieces {
		raw = append(append(raw, piece.Depth), piece.Hash[:]...)
	}
	return raw
}

// decodeManifest accepts only pieces that make up the tree with this root.
func decodeManifest(raw []byte, root [32]byte) ([]smt.Piece, error) {
	if len(raw)%pieceSize != 0 {
		return nil, errMalformed
	}
	pieces := make([]smt.Piece, len(raw)/pieceSize)
	for i := range pieces {
		pieces[i].Depth, pieces[i].Hash = raw[i*pieceSize], smt.Hash(raw[i*pieceSize+1:])
	}
	if got, ok := smt.Assemble(pieces); !ok || got != root {
		return nil, errors.New("its chunks do not add up to the block's state root")
	}
	return pieces, nil
}

func appendRecord(part, key, value []byte) []byte {
	part = append(append(part, byte(len(key))), key...)
	return append(binary.AppendUvarint(part, uint64(len(value))), value...)
}

// decodeRecords appends a part's records, which share its memory.
func decodeRecords(records []store.Change, part []byte) ([]store.Change, error) {
	for in := bytes.NewBuffer(part); in.Len() > 0; {
		key := in.Next(int(in.Next(1)[0]))
		size, err := binary.ReadUvarint(in)
		if err != nil || size == 0 || size > uint64(in.Len()) || len(records) == chunkRecords {
			return nil, errMalformed
		}
		records = append(records, store.Change{Key: key, Value: in.Next(int(size))})
	}
	return records, nil
}
