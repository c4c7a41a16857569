package identity

import (
	"bytes"
	"crypto/hkdf"
	"crypto/sha256"
	"encoding/pem"
	"errors"
	"slices"
)

const (
	secretLabel = "REPUTE SECRET"
	// secretCheckBytes of a hash follow a carried secret, as any 32 bytes would pass for one.
	secretCheckBytes = 4
)

var errDamagedSecret = errors.New("its " + secretLabel + " block is damaged, cut short or repeated")

// Secret returns what the identity's anonymous proofs rest on: the secret that
// the key carries, or else its own.
func (k *PrivateKey) Secret() [32]byte {
	if k.carried != nil {
		return *k.carried
	}
	return k.OwnSecret()
}

// OwnSecret is derived from the private key, so every copy of the key has it.
func (k *PrivateKey) OwnSecret() [32]byte {
	secret, err := hkdf.Key(sha256.New, k.scheme.seedOf(k.secret), nil, "repute/identity/secret/1 "+string(k.scheme.keyType), 32)
	if err != nil {
		panic(err) // it fails only for a length beyond the hash's reach
	}
	return [32]byte(secret)
}

// Carrying returns the same key with another secret, which its file then holds too.
func (k *PrivateKey) Carrying(secret [32]byte) *PrivateKey {
	with := *k
	if with.carried = &secret; secret == k.OwnSecret() {
		with.carried = nil
	}
	return &with
}

func checkedSecret(secret [32]byte) []byte {
	sum := sha256.Sum256(secret[:])
	return slices.Concat(secret[:], sum[:secretCheckBytes])
}

// secretPEM is empty unless the key carries a secret.
func (k *PrivateKey) secretPEM() []byte {
	if k.carried == nil {
		return nil
	}
	return pem.EncodeToMemory(&pem.Block{Type: secretLabel, Bytes: checkedSecret(*k.carried)})
}

// withSecretIn refuses a block that pem.Decode would skip, or the key would fall
// back on its own secret without a word.
func (k *PrivateKey) withSecretIn(text []byte) (*PrivateKey, error) {
	marks := bytes.Count(text, []byte(secretLabel+"-"))
	if marks == 0 {
		return k, nil
	}
	for block, rest := pem.Decode(text); block != nil && marks == 2; block, rest = pem.Decode(rest) {
		if raw := block.Bytes; block.Type == secretLabel && len(raw) > 32 && bytes.Equal(raw, checkedSecret([32]byte(raw))) {
			return k.Carrying([32]byte(raw)), nil
		}
	}
	return nil, errDamagedSecret
}
