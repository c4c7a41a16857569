package node

import (
	"encoding/binary"
	"errors"
	"slices"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
)

// maxSignings bounds the earlier signings that an intent remembers.
const maxSignings = 255

// signings is the history of an intent. Its signings share a nonce, but the
// chain forgets a nonce, and then only their IDs show that one was confirmed.
type signings struct {
	first   int64 // Unix seconds
	earlier []event.ID
}

// encode puts the history before the latest signing.
func (i intent) encode() []byte {
	raw := append(binary.BigEndian.AppendUint64(nil, uint64(i.first)), byte(len(i.earlier)))
	for _, id := range i.earlier {
		raw = append(raw, id[:]...)
	}
	return append(raw, i.event.Bytes()...)
}

func decodeIntent(raw []byte) (i intent, err error) {
	const head, idSize = 9, len(event.ID{})
	if len(raw) < head || len(raw) < head+int(raw[head-1])*idSize {
		return i, errors.New("it is cut short")
	}
	end := head + int(raw[head-1])*idSize
	i.first = int64(binary.BigEndian.Uint64(raw))
	for id := range slices.Chunk(raw[head:end], idSize) {
		i.earlier = append(i.earlier, event.ID(id))
	}
	i.event, err = event.Decode(slices.Clone(raw[end:]))
	return i, err
}

// confirmedAt returns the height at which any signing of the intent counted.
func (i intent) confirmedAt(view *chain.View) (height uint64, confirmed bool, err error) {
	for _, id := range append(slices.Clip(i.earlier), i.event.ID()) {
		if height, confirmed, err = view.EventHeight(id); confirmed || err != nil {
			return height, confirmed, err
		}
	}
	return view.NonceUsed(i.event.From, i.event.Nonce)
}

// renewal is what may become of an ageing intent that the chain does not hold.
type renewal int

const (
	signAgain  renewal = iota // the nonce keeps the signings from both counting
	signAfresh                // no earlier signing can ever count
	keepSigned                // the last signing is still good, and no other is safe
	awaitFinal                // finality will tell
	giveUp                    // nothing will
)

// renewal never trusts the head: it may be stale, or on a branch of this node's
// own, while the network confirmed the intent long ago.
func (i intent) renewal(view *chain.View, p *params.Params, now time.Time) (renewal, error) {
	window := p.EventWindowSeconds
	earliest, expiry := i.first-window, i.event.IssuedAt+window
	span := max(now.Unix(), i.event.IssuedAt) + window - min(earliest, now.Unix()-window)
	if span <= int64(p.NonceMemory()/time.Second) && len(i.earlier) < maxSignings {
		return signAgain, nil
	}
	if now.Unix() < expiry {
		return keepSigned, nil
	}
	final, err := view.Final()
	if err != nil {
		return 0, err
	}
	indexed, err := view.IndexedFrom()
	if err != nil {
		return 0, err
	}
	switch {
	case final.Header.Height == 0, indexed.Header.Height > 1 && indexed.Header.Time >= earliest*1000:
		return giveUp, nil
	case final.Header.Time > expiry*1000:
		return signAfresh, nil
	}
	return awaitFinal, nil
}

// signedAs returns the intent with a new latest signing.
func (i intent) signedAs(e *event.Event, step renewal) intent {
	if step == signAfresh {
		i.signings = signings{first: e.IssuedAt}
	} else {
		i.signings = signings{first: min(i.first, e.IssuedAt), earlier: append(slices.Clip(i.earlier), i.event.ID())}
	}
	i.event = e
	return i
}
