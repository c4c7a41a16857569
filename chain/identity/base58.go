package identity

import (
	"math/big"

	"github.com/mr-tron/base58"
)

// longKeyBytes parts the elliptic-curve keys from those of ML-DSA.
const longKeyBytes = 64

// fromBigDigit maps math/big's digits to those of base58btc.
var fromBigDigit = func() (table [256]byte) {
	const (
		bigDigits = "0123456789abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUV"
		btcDigits = "123456789ABCDEFGHJKLMNPQRSTUVWXYZabcdefghijkmnopqrstuvwxyz"
	)
	for i := range len(bigDigits) {
		table[bigDigits[i]] = btcDigits[i]
	}
	return table
}()

// encodeBase58 takes a binary key, which never starts with a zero. The base58
// package divides the whole number once for every ten digits; math/big halves
// it recursively, which wins for a long key.
func encodeBase58(binary []byte) string {
	if len(binary) <= longKeyBytes {
		return base58.Encode(binary)
	}
	digits := new(big.Int).SetBytes(binary).Append(nil, 58)
	for i, digit := range digits {
		digits[i] = fromBigDigit[digit]
	}
	return string(digits)
}
