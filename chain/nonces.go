package chain

import (
	"encoding/binary"

	"github.com/repute-net/repute/store"
)

// reusedPrefix starts the record that a nonce's second use leaves: from the
// digest and that use's height to the height of the use before. Without it, a
// node that undid the second use would forget the first, and others would not.
const reusedPrefix = 'N'

func reusedKey(nonce []byte, height uint64) []byte {
	return binary.BigEndian.AppendUint64(append([]byte{reusedPrefix}, nonce[1:]...), height)
}

// nonceUse is the latest use of a nonce that the index still has.
type nonceUse struct {
	height uint64 // 0 if there is none
	// remembered says that it forbids another use.
	remembered bool
}

// nonceUse judges a nonce for the block at a height and time. memory is in
// milliseconds. Pruning removes only entries that this would find expired, so
// pruned and archive nodes agree.
func (r records) nonceUse(nonce []byte, height uint64, at, memory int64) (nonceUse, error) {
	used, found, err := r.height(nonce)
	if !found || used >= height {
		return nonceUse{used, found}, err
	}
	l, err := r.linkAt(used)
	return nonceUse{used, at-l.Header.Time <= memory}, err
}

// useNonce enters a use at a height, over an expired one if there is any.
func useNonce(data *store.Overlay, nonce []byte, height uint64, last nonceUse) {
	if last.height > 0 {
		data.Put(reusedKey(nonce, height), binary.AppendUvarint(nil, last.height))
	}
	data.Put(nonce, binary.AppendUvarint(nil, height))
}

// releaseNonce takes back the use at a height.
func releaseNonce(data *store.Overlay, nonce []byte, height uint64) error {
	stored := records{data}
	earlier, reused, err := stored.height(reusedKey(nonce, height))
	if data.Delete(nonce); !reused {
		return err
	}
	data.Delete(reusedKey(nonce, height))
	k, err := stored.kept()
	if earlier >= k.bodies {
		data.Put(nonce, binary.AppendUvarint(nil, earlier))
	}
	return err
}

// forgetNonce removes the use at a height, and leaves any later one.
func forgetNonce(data *store.Overlay, nonce []byte, height uint64) error {
	stored := records{data}
	latest, _, err := stored.height(nonce)
	if err != nil {
		return err
	}
	if latest == height {
		data.Delete(nonce)
	}
	_, reused, err := stored.height(reusedKey(nonce, height))
	if reused {
		data.Delete(reusedKey(nonce, height))
	}
	return err
}

// useBefore returns the latest use of a nonce below a height.
func (r records) useBefore(nonce []byte, limit uint64) (height uint64, found bool, err error) {
	height, found, err = r.height(nonce)
	for found && height >= limit {
		later := height
		if height, found, err = r.height(reusedKey(nonce, later)); found && height >= later {
			return 0, false, damaged("the uses of nonce %x are out of order", nonce[1:])
		}
	}
	return height, found, err
}
