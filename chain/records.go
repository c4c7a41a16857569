package chain

import (
	"crypto/sha256"
	"encoding/binary"
	"errors"
	"fmt"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/translog"
	"github.com/repute-net/repute/store"
)

// The chain's records, by the first byte of their keys. Links and bodies are
// kept for side blocks too; the rest describe the main chain.
const (
	headKey  = "H" // the hash of the block whose state is stored
	reorgKey = "R" // old head and new head, while moving between them

	linkPrefix  = 'l' // hash: header, work, pace
	bodyPrefix  = 'b' // hash: events
	mainPrefix  = 'm' // height: hash
	undoPrefix  = 'u' // height: undo data
	noncePrefix = 'n' // digest of sender and nonce: height
	eventPrefix = 'e' // start of an event's leaf hash: height, leaf index

	linkSize = HeaderSize + 16 + 8 + 8
	// Two entries are kept per event for ever, so their keys are cut short. To
	// collide with somebody else's event is still out of reach.
	nonceKeySize = 16
	eventKeySize = 14
)

func hashKey(prefix byte, hash Hash) []byte { return append([]byte{prefix}, hash[:]...) }

func heightKey(prefix byte, height uint64) []byte {
	return binary.BigEndian.AppendUint64([]byte{prefix}, height)
}

func nonceKey(from identity.PublicKey, nonce event.Nonce) []byte {
	digest := sha256.Sum256(append(nonce[:], from.Binary()...))
	return append([]byte{noncePrefix}, digest[:nonceKeySize]...)
}

func eventKey(id event.ID) []byte { return leafKey(translog.LeafHash(id)) }

func (l link) encode() []byte {
	work := l.Work.Bytes()
	raw := append(l.Header.appendTo(make([]byte, 0, linkSize)), work[:]...)
	raw = binary.BigEndian.AppendUint64(raw, l.pace.difficulty)
	return binary.BigEndian.AppendUint64(raw, l.pace.window)
}

func putBlock(data *store.Overlay, l link, events [][]byte) {
	body := appendEvents(make([]byte, 0, (&Block{Events: events}).size()), events)
	data.Put(hashKey(linkPrefix, l.Hash), l.encode())
	data.Put(hashKey(bodyPrefix, l.Hash), pack(body))
}

func putHead(data *store.Overlay, head Tip) {
	data.Put([]byte(headKey), head.Hash[:])
	data.Put(heightKey(mainPrefix, head.Header.Height), head.Hash[:])
}

// damaged reports a record that can't be right. It hides the cause's type, so
// that a bad disk never passes for a refusal.
func damaged(format string, args ...any) error {
	return fmt.Errorf("%s: %w", fmt.Sprintf(format, args...), errDamaged)
}

// records reads the chain from a snapshot or a transaction.
type records struct{ data store.Reader }

// sized returns a record of fixed length, or ErrNotFound.
func (r records) sized(key []byte, size int) ([]byte, error) {
	raw, err := r.data.Get(key)
	switch {
	case err != nil:
		return nil, err
	case raw == nil:
		return nil, ErrNotFound
	case len(raw) != size:
		return nil, damaged("record %x has %d bytes", key, len(raw))
	}
	return raw, nil
}

func (r records) link(hash Hash) (link, error) {
	raw, err := r.sized(hashKey(linkPrefix, hash), linkSize)
	if err != nil {
		return link{}, err
	}
	header, err := DecodeHeader(raw[:HeaderSize])
	if err != nil || header.Hash() != hash {
		return link{}, damaged("the header of block %s has changed", hash)
	}
	raw = raw[HeaderSize:]
	return link{
		Tip:  Tip{Header: header, Hash: hash, Work: WorkFromBytes([16]byte(raw))},
		pace: pace{binary.BigEndian.Uint64(raw[16:]), binary.BigEndian.Uint64(raw[24:])},
	}, nil
}

// linkNamedBy follows a record that holds a block's hash.
func (r records) linkNamedBy(key []byte) (link, error) {
	raw, err := r.sized(key, len(Hash{}))
	if err != nil {
		return link{}, err
	}
	l, err := r.link(Hash(raw))
	if errors.Is(err, ErrNotFound) {
		return link{}, damaged("block %x is missing", raw)
	}
	return l, err
}

func (r records) head() (link, error) { return r.linkNamedBy([]byte(headKey)) }

func (r records) linkAt(height uint64) (link, error) {
	return r.linkNamedBy(heightKey(mainPrefix, height))
}

// block loads a stored block's events. They are checked against the header, or
// a flipped bit on this disk could condemn a good block.
func (r records) block(h Header) (*Block, error) {
	raw, err := r.data.Get(hashKey(bodyPrefix, h.Hash()))
	if err != nil {
		return nil, err
	}
	if raw == nil {
		if k, err := r.kept(); err != nil {
			return nil, err
		} else if h.Height < k.bodies {
			return nil, missing("events", h.Height, k.bodies)
		}
	}
	events, ok := decodeEvents(unpack(raw))
	if !ok || eventsRoot(events) != h.EventsRoot {
		return nil, damaged("the events of block %d have changed", h.Height)
	}
	return &Block{Header: h, Events: events}, nil
}

// undo returns what takes back the main chain's block at a height. The store
// refuses it if it is missing or damaged.
func (r records) undo(height uint64) ([]byte, error) {
	raw, err := r.data.Get(heightKey(undoPrefix, height))
	if err == nil && raw == nil {
		var k kept
		if k, err = r.kept(); err == nil && height < k.undo {
			return nil, missing("undo data", height, k.undo)
		}
	}
	return unpack(raw), err
}

// mainLink returns a block, and whether it is stored and on the main chain.
func (r records) mainLink(hash Hash) (link, bool, error) {
	l, err := r.link(hash)
	if err == nil {
		var main []byte
		main, err = r.sized(heightKey(mainPrefix, l.Header.Height), len(hash))
		if err == nil {
			return l, Hash(main) == hash, nil
		}
	}
	if errors.Is(err, ErrNotFound) {
		return l, false, nil
	}
	return link{}, false, err
}

// height reads an entry of the nonce or event index.
func (r records) height(key []byte) (height uint64, found bool, err error) {
	raw, err := r.data.Get(key)
	if err != nil || raw == nil {
		return 0, false, err
	}
	height, size := binary.Uvarint(raw)
	if size != len(raw) {
		return 0, false, damaged("record %x is not a height", key)
	}
	return height, true, nil
}

// context describes a child of the main chain's last block. state is the one
// after that block.
func (c *Chain) context(r records, state store.Reader, parent Tip, at int64, miner identity.Account) *BlockContext {
	return &BlockContext{
		Height: parent.Header.Height + 1, Time: at, Parent: parent.Hash, Miner: miner,
		AncestorTime: r.ancestorTime,
		Past:         &Past{Ancestry: &storedAncestry{records: r, parent: parent.Header.Height, state: state}, caches: &c.caches, db: c.db},
	}
}

func (r records) ancestorTime(hash Hash) (int64, bool, error) {
	l, onMain, err := r.mainLink(hash)
	if !onMain {
		return 0, false, err
	}
	return l.Header.Time, true, nil
}

func (r records) blockByHash(hash Hash) (*Block, error) {
	l, err := r.link(hash)
	if err != nil {
		return nil, err
	}
	return r.block(l.Header)
}
