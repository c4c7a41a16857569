package finalizer

import (
	"bytes"
	"encoding"
	"encoding/binary"
	"slices"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/store"
)

// The finalizer's local records.
const (
	bindingPrefix     = "finality/binding/"     // account
	handoverPrefix    = "finality/handover/"    // the next committee's number
	certificatePrefix = "finality/certificate/" // position in Engine.Certificates
	voteKey           = "finality/vote"         // the newest that this node signed
)

func numbered(prefix string, n uint64) string {
	return string(binary.BigEndian.AppendUint64([]byte(prefix), n))
}

// put stores a record durably, unless it is stored already.
func (f *Finalizer) put(key string, value encoding.BinaryMarshaler) error {
	raw, err := value.MarshalBinary()
	if err != nil {
		return err
	}
	if old, err := f.config.Local.Get([]byte(key)); err != nil || bytes.Equal(old, raw) {
		return err
	}
	return f.config.Local.Put([]byte(key), raw)
}

// RecordedVote returns the newest vote that a node has signed, or the zero value.
func RecordedVote(local *store.Local) (vote finality.Vote, err error) {
	raw, err := local.Get([]byte(voteKey))
	if err == nil && raw != nil {
		err = vote.UnmarshalBinary(raw)
	}
	return vote, err
}

// readAll decodes the records under a prefix, in the order of their keys.
func readAll[T any, P interface {
	*T
	encoding.BinaryUnmarshaler
}](f *Finalizer, prefix string) (list []T, err error) {
	err = f.config.Local.Scan([]byte(prefix), nil, func(_, raw []byte) (bool, error) {
		var value T
		err := P(&value).UnmarshalBinary(raw)
		list = append(list, value)
		return true, err
	})
	return list, err
}

// load checks every record again, so that a damaged one can't make a block final.
func (f *Finalizer) load() (err error) {
	if f.bindings, err = readAll[finality.Binding](f, bindingPrefix); err != nil {
		return err
	}
	founders, err := finality.Trust(f.genesis, f.bindings)
	if err != nil {
		return err
	}
	f.start(founders)
	handovers, err := readAll[finality.Handover](f, handoverPrefix)
	if err != nil {
		return err
	}
	for _, h := range handovers {
		if err := f.advance(h); err != nil {
			return err
		}
	}
	certificates, err := readAll[finality.Certificate](f, certificatePrefix)
	for _, certificate := range certificates {
		_, _ = f.addCertificate(certificate) // the last committee's are refused, and not needed
	}
	if f.known != nil && f.known.Checkpoint.Block == f.config.Chain.Final().Hash {
		f.latest.Store(f.known)
	}
	return err
}

// knowledge is what the finalizer has learned, at one moment.
type knowledge struct {
	bindings     []finality.Binding
	handovers    []finality.Handover
	certificates []finality.Certificate
	final        *finality.Final
	justified    finality.Checkpoint
}

func (f *Finalizer) knowledge() knowledge {
	f.mu.Lock()
	defer f.mu.Unlock()
	return knowledge{slices.Clone(f.bindings), f.handovers, f.engine.Certificates(), f.known, f.engine.Justified()}
}

// persist stores all that has been learned, and returns it.
func (f *Finalizer) persist() (knowledge, error) {
	f.saving.Lock()
	defer f.saving.Unlock()
	k := f.knowledge()
	err := f.save(k, f.saved)
	if err == nil {
		f.saved = k
	}
	return k, err
}

// record stores a vote after what proves its source. A member may never go back
// to a lower source, so one that can't prove its own is lost to the quorum.
func (f *Finalizer) record(vote finality.Vote) error {
	if _, err := f.persist(); err != nil {
		return err
	}
	return f.put(voteKey, vote)
}

// save stores what is new since saved, each record after those that prove it.
func (f *Finalizer) save(k, saved knowledge) error {
	for i, b := range k.bindings {
		if i < len(saved.bindings) && saved.bindings[i].Key == b.Key {
			continue
		}
		if err := f.put(bindingPrefix+string(b.Account[:]), b); err != nil {
			return err
		}
	}
	for _, h := range k.handovers[len(saved.handovers):] {
		if err := f.put(numbered(handoverPrefix, h.Next.Number), h); err != nil {
			return err
		}
	}
	// The highest goes first, since the other may overwrite its only copy.
	for i, certificate := range slices.Backward(k.certificates) {
		if err := f.put(numbered(certificatePrefix, uint64(i)), certificate); err != nil {
			return err
		}
	}
	return nil
}
