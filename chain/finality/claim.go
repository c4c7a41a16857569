package finality

import (
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
)

func claimMessage(network params.ID, key PublicKey, a identity.Account) []byte {
	return slices.Concat([]byte("repute/finality/claim/1\x00"), network[:], key[:], a[:])
}

// Claim says whose the key is. A proof of possession names nobody, so whoever
// saw one could publish the key as their own.
func (k *SecretKey) Claim(network params.ID, a identity.Account) Signature {
	return k.sign(signatureTag, claimMessage(network, k.public, a))
}

// VerifyClaim checks that the key's holder named this account.
func (k PublicKey) VerifyClaim(network params.ID, a identity.Account, claim Signature) error {
	return verifyAggregate(signatureTag, claimMessage(network, k, a), claim, k)
}
