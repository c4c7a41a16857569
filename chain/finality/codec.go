package finality

import (
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

// Sizes of the binary encodings.
const (
	checkpointBytes  = 4*8 + 8*32
	linkBytes        = 32 + 2*checkpointBytes
	VoteBytes        = linkBytes + 1 + len(Signature{})
	CertificateBytes = linkBytes + len(Signers{}) + len(Signature{})
	// MaxHandovers is the most in one trail.
	MaxHandovers = 1024
	// MaxTrailBytes exceeds every trail, and so every other encoding.
	MaxTrailBytes = 6 << 20

	maxBindingSignature = 4096
)

// fixed is a value of constant size: its fields in order, big-endian.
type fixed interface {
	uint16 | uint64 | [32]byte | identity.Account | PublicKey | Signature | Seat | Checkpoint | Link | Vote | Certificate | Evidence
}

func put[T fixed](raw []byte, v T) []byte {
	raw, err := binary.Append(raw, binary.BigEndian, v)
	if err != nil {
		panic(err) // every type in fixed has a constant size
	}
	return raw
}

// putList writes a count too large for its field as one that no reader takes.
func putList[T any](raw []byte, list []T, each func([]byte, T) []byte) []byte {
	raw = put(raw, uint16(min(len(list), 0xffff))) //nolint:gosec // clamped
	for _, v := range list {
		raw = each(raw, v)
	}
	return raw
}

// reader remembers a failure, so that a decoder checks once at its end.
type reader struct {
	rest   []byte
	failed bool
}

func take[T fixed](r *reader) (v T) {
	n, err := binary.Decode(r.rest, binary.BigEndian, &v)
	r.rest, r.failed = r.rest[n:], r.failed || err != nil
	return v
}

func takeList[T any](r *reader, limit int, each func(*reader) T) (list []T) {
	n := int(take[uint16](r))
	r.failed = r.failed || n > limit
	for ; n > 0 && !r.failed; n-- {
		list = append(list, each(r))
	}
	return list
}

func takeByte(r *reader) (b byte) {
	if len(r.rest) == 0 {
		r.failed = true
		return 0
	}
	b, r.rest = r.rest[0], r.rest[1:]
	return b
}

func decode[T any](into *T, raw []byte, read func(*reader) T) error {
	r := reader{rest: raw}
	v := read(&r)
	if r.failed || len(r.rest) > 0 {
		return refusal.New(Malformed, "these %d bytes are not a %T: cut short, too long or over a limit", len(raw), v)
	}
	*into = v
	return nil
}

func toBase64(raw []byte) []byte { return base64.StdEncoding.AppendEncode(nil, raw) }

func fromBase64[T any](into *T, text []byte, read func(*reader) T) error {
	if len(text) > base64.StdEncoding.EncodedLen(MaxTrailBytes) {
		return refusal.New(Malformed, "a %T has at most %d bytes", *into, MaxTrailBytes)
	}
	raw, err := base64.StdEncoding.Strict().AppendDecode(nil, text)
	if err != nil {
		return refusal.New(Malformed, "a %T is written in base64: %v", *into, err)
	}
	return decode(into, raw, read)
}

func fromHex(into, text []byte) error {
	raw, err := hex.AppendDecode(nil, text[:min(len(text), 2*len(into))])
	if err != nil || len(text) != 2*len(into) {
		return refusal.New(Malformed, "expected %d hexadecimal digits", 2*len(into))
	}
	copy(into, raw)
	return nil
}

func putCommittee(raw []byte, c Committee) []byte {
	return putList(put(raw, c.Number), c.Seats, put[Seat])
}

func takeCommittee(r *reader) Committee {
	return Committee{take[uint64](r), takeList(r, MaxSeats, take[Seat])}
}

func putBinding(raw []byte, b Binding) []byte {
	raw = put(put(put(raw, b.Account), b.Key), b.Possession)
	return putList(raw, b.Signature, func(raw []byte, b byte) []byte { return append(raw, b) })
}

func takeBinding(r *reader) Binding {
	return Binding{take[identity.Account](r), take[PublicKey](r), take[Signature](r), takeList(r, maxBindingSignature, takeByte)}
}

// putFinal leaves out the checkpoint, which is the certificate's source.
func putFinal(raw []byte, f Final) []byte {
	f.Certificate.Link.Source = f.Checkpoint
	return put(raw, f.Certificate)
}

func takeFinal(r *reader) Final {
	c := take[Certificate](r)
	return Final{c.Link.Source, c}
}

func putHandover(raw []byte, h Handover) []byte { return putCommittee(putFinal(raw, h.Final), h.Next) }

func takeHandover(r *reader) Handover { return Handover{takeFinal(r), takeCommittee(r)} }

func putTrail(raw []byte, t Trail) []byte {
	return putFinal(putList(putList(raw, t.Bindings, putBinding), t.Handovers, putHandover), t.Final)
}

func takeTrail(r *reader) Trail {
	return Trail{takeList(r, MaxSeats, takeBinding), takeList(r, MaxHandovers, takeHandover), takeFinal(r)}
}

func putTrusted(raw []byte, t Trusted) []byte {
	return putCommittee(put(putCommittee(put(raw, t.Network), t.Committee), t.Root), t.Previous)
}

func takeTrusted(r *reader) Trusted {
	return Trusted{take[[32]byte](r), takeCommittee(r), take[Checkpoint](r), takeCommittee(r)}
}
