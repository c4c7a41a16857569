package identity

import (
	"crypto"
	"crypto/ecdsa"
	"crypto/elliptic"
	"crypto/sha256"
	"encoding/asn1"
	"errors"
	"math/big"
)

const p256ScalarSize = 32

var (
	p256Order     = elliptic.P256().Params().N
	p256HalfOrder = new(big.Int).Rsh(p256Order, 1)
)

var p256Scheme = scheme{
	keyType:     P256,
	codec:       "\x80\x24",
	keySize:     1 + p256ScalarSize,
	checkForm:   p256CheckForm,
	onCurve:     func(key []byte) bool { return p256Decompress(key) != nil },
	verify:      p256Verify,
	sign:        p256Sign,
	seedOf:      p256Scalar,
	fromSeed:    p256FromSeed,
	publicBytes: p256PublicBytes,

	marshalPKCS8: x509MarshalPKCS8,
}

func p256CheckForm(key string) error {
	if key[0] != 2 && key[0] != 3 {
		return errors.New("a compressed P-256 key starts with 02 or 03")
	}
	return nil
}

// p256Decompress returns nil for anything but the one encoding of a point.
func p256Decompress(key []byte) *ecdsa.PublicKey {
	x, y := elliptic.UnmarshalCompressed(elliptic.P256(), key)
	if x == nil {
		return nil
	}
	point := [1 + 2*p256ScalarSize]byte{4}
	x.FillBytes(point[1 : 1+p256ScalarSize])
	y.FillBytes(point[1+p256ScalarSize:])
	public, err := ecdsa.ParseUncompressedPublicKey(elliptic.P256(), point[:])
	if err != nil {
		return nil
	}
	return public
}

func p256Verify(key, msg, sig []byte) error {
	if len(sig) != 2*p256ScalarSize {
		return errBadSignature
	}
	r := new(big.Int).SetBytes(sig[:p256ScalarSize])
	s := new(big.Int).SetBytes(sig[p256ScalarSize:])
	public := p256Point(key)
	digest := sha256.Sum256(msg)
	if public == nil || !ecdsa.Verify(public, digest[:], r, s) {
		return errBadSignature
	}
	// Checked last, so that the advice to negate s is given only when it helps.
	if s.Cmp(p256HalfOrder) > 0 {
		return ErrHighS
	}
	return nil
}

// p256Sign passes no random source, which selects RFC 6979: a weak generator
// can't leak the key, and equal messages get equal signatures.
func p256Sign(secret crypto.Signer, msg []byte) ([]byte, error) {
	digest := sha256.Sum256(msg)
	der, err := secret.Sign(nil, digest[:], crypto.SHA256)
	if err != nil {
		return nil, err
	}
	var parts struct{ R, S *big.Int }
	if _, err := asn1.Unmarshal(der, &parts); err != nil {
		return nil, err
	}
	if parts.S.Cmp(p256HalfOrder) > 0 {
		parts.S.Sub(p256Order, parts.S)
	}
	sig := make([]byte, 2*p256ScalarSize)
	parts.R.FillBytes(sig[:p256ScalarSize])
	parts.S.FillBytes(sig[p256ScalarSize:])
	return sig, nil
}

// p256FromSeed takes the seed as the scalar. Zero, and the one seed in 2^32
// that is past the order, are hashed until they fit.
func p256FromSeed(seed [32]byte) crypto.Signer {
	for {
		if secret, err := ecdsa.ParseRawPrivateKey(elliptic.P256(), seed[:]); err == nil {
			return secret
		}
		seed = sha256.Sum256(seed[:])
	}
}

func p256PublicBytes(secret crypto.Signer) ([]byte, bool) {
	public, ok := secret.Public().(*ecdsa.PublicKey)
	if !ok || public.Curve != elliptic.P256() {
		return nil, false
	}
	point, err := public.Bytes()
	if err != nil {
		return nil, false
	}
	point[0] = 2 | point[len(point)-1]&1
	return point[:1+p256ScalarSize], true
}

func p256Scalar(secret crypto.Signer) []byte {
	scalar, err := secret.(*ecdsa.PrivateKey).Bytes()
	if err != nil {
		panic(err) // the key was valid when it was read
	}
	return scalar
}
