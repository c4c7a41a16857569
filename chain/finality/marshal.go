package finality

import "encoding/hex"

// Messages are binary on the wire and in CBOR, and base64 in JSON.
// Keys and signatures are hexadecimal in JSON.

// String returns hexadecimal digits.
func (k PublicKey) String() string { return hex.EncodeToString(k[:]) }

// MarshalText returns hexadecimal digits.
func (k PublicKey) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, k[:]), nil }

// UnmarshalText reads hexadecimal digits.
func (k *PublicKey) UnmarshalText(text []byte) error { return fromHex(k[:], text) }

// String returns hexadecimal digits.
func (s Signature) String() string { return hex.EncodeToString(s[:]) }

// MarshalText returns hexadecimal digits.
func (s Signature) MarshalText() ([]byte, error) { return hex.AppendEncode(nil, s[:]), nil }

// UnmarshalText reads hexadecimal digits.
func (s *Signature) UnmarshalText(text []byte) error { return fromHex(s[:], text) }

// MarshalBinary never fails.
func (c Checkpoint) MarshalBinary() ([]byte, error) { return put(nil, c), nil }

// UnmarshalBinary checks the form only.
func (c *Checkpoint) UnmarshalBinary(raw []byte) error { return decode(c, raw, take[Checkpoint]) }

// MarshalBinary never fails.
func (l Link) MarshalBinary() ([]byte, error) { return put(nil, l), nil }

// UnmarshalBinary checks the form only.
func (l *Link) UnmarshalBinary(raw []byte) error { return decode(l, raw, take[Link]) }

// MarshalBinary never fails.
func (v Vote) MarshalBinary() ([]byte, error) { return put(nil, v), nil }

// UnmarshalBinary checks the form only.
func (v *Vote) UnmarshalBinary(raw []byte) error { return decode(v, raw, take[Vote]) }

// MarshalText returns the binary form in base64.
func (v Vote) MarshalText() ([]byte, error) { return toBase64(put(nil, v)), nil }

// UnmarshalText checks the form only.
func (v *Vote) UnmarshalText(text []byte) error { return fromBase64(v, text, take[Vote]) }

// MarshalBinary never fails.
func (c Certificate) MarshalBinary() ([]byte, error) { return put(nil, c), nil }

// UnmarshalBinary checks the form only.
func (c *Certificate) UnmarshalBinary(raw []byte) error { return decode(c, raw, take[Certificate]) }

// MarshalText returns the binary form in base64.
func (c Certificate) MarshalText() ([]byte, error) { return toBase64(put(nil, c)), nil }

// UnmarshalText checks the form only.
func (c *Certificate) UnmarshalText(text []byte) error { return fromBase64(c, text, take[Certificate]) }

// MarshalBinary never fails.
func (e Evidence) MarshalBinary() ([]byte, error) { return put(nil, e), nil }

// UnmarshalBinary checks the form only.
func (e *Evidence) UnmarshalBinary(raw []byte) error { return decode(e, raw, take[Evidence]) }

// MarshalText returns the binary form in base64.
func (e Evidence) MarshalText() ([]byte, error) { return toBase64(put(nil, e)), nil }

// UnmarshalText checks the form only.
func (e *Evidence) UnmarshalText(text []byte) error { return fromBase64(e, text, take[Evidence]) }

// MarshalBinary never fails.
func (c Committee) MarshalBinary() ([]byte, error) { return putCommittee(nil, c), nil }

// UnmarshalBinary checks the form only.
func (c *Committee) UnmarshalBinary(raw []byte) error { return decode(c, raw, takeCommittee) }

// MarshalText returns the binary form in base64.
func (c Committee) MarshalText() ([]byte, error) { return toBase64(putCommittee(nil, c)), nil }

// UnmarshalText checks the form only.
func (c *Committee) UnmarshalText(text []byte) error { return fromBase64(c, text, takeCommittee) }

// MarshalBinary never fails.
func (b Binding) MarshalBinary() ([]byte, error) { return putBinding(nil, b), nil }

// UnmarshalBinary checks the form only.
func (b *Binding) UnmarshalBinary(raw []byte) error { return decode(b, raw, takeBinding) }

// MarshalText returns the binary form in base64.
func (b Binding) MarshalText() ([]byte, error) { return toBase64(putBinding(nil, b)), nil }

// UnmarshalText checks the form only.
func (b *Binding) UnmarshalText(text []byte) error { return fromBase64(b, text, takeBinding) }

// MarshalBinary never fails.
func (f Final) MarshalBinary() ([]byte, error) { return putFinal(nil, f), nil }

// UnmarshalBinary checks the form only.
func (f *Final) UnmarshalBinary(raw []byte) error { return decode(f, raw, takeFinal) }

// MarshalText returns the binary form in base64.
func (f Final) MarshalText() ([]byte, error) { return toBase64(putFinal(nil, f)), nil }

// UnmarshalText checks the form only.
func (f *Final) UnmarshalText(text []byte) error { return fromBase64(f, text, takeFinal) }

// MarshalBinary never fails.
func (h Handover) MarshalBinary() ([]byte, error) { return putHandover(nil, h), nil }

// UnmarshalBinary checks the form only.
func (h *Handover) UnmarshalBinary(raw []byte) error { return decode(h, raw, takeHandover) }

// MarshalText returns the binary form in base64.
func (h Handover) MarshalText() ([]byte, error) { return toBase64(putHandover(nil, h)), nil }

// UnmarshalText checks the form only.
func (h *Handover) UnmarshalText(text []byte) error { return fromBase64(h, text, takeHandover) }

// MarshalBinary never fails.
func (t Trail) MarshalBinary() ([]byte, error) { return putTrail(nil, t), nil }

// UnmarshalBinary checks the form only.
func (t *Trail) UnmarshalBinary(raw []byte) error { return decode(t, raw, takeTrail) }

// MarshalText returns the binary form in base64.
func (t Trail) MarshalText() ([]byte, error) { return toBase64(putTrail(nil, t)), nil }

// UnmarshalText checks the form only.
func (t *Trail) UnmarshalText(text []byte) error { return fromBase64(t, text, takeTrail) }

// MarshalBinary never fails.
func (t Trusted) MarshalBinary() ([]byte, error) { return putTrusted(nil, t), nil }

// UnmarshalBinary checks the form only.
func (t *Trusted) UnmarshalBinary(raw []byte) error { return decode(t, raw, takeTrusted) }

// MarshalText returns the binary form in base64.
func (t Trusted) MarshalText() ([]byte, error) { return toBase64(putTrusted(nil, t)), nil }

// UnmarshalText checks the form only.
func (t *Trusted) UnmarshalText(text []byte) error { return fromBase64(t, text, takeTrusted) }
