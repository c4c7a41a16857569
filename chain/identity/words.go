package identity

import (
	"encoding/binary"
	"fmt"
	"math/bits"
	"slices"
	"strings"
	"sync"
	"unicode"

	"github.com/sethvargo/go-diceware/diceware"
)

const (
	wordCount = 4
	// listSize is the EFF's long list less its four hyphenated words, which
	// could not be told from two.
	listSize  = 7772
	addresses = listSize * listSize * listSize * listSize
	// maxWordsBytes leaves room for stray spaces around the longest words.
	maxWordsBytes = 256
)

// Words is an identity's four-word address, as a number in base listSize. Its
// 51 bits make it a handle, and never a proof: a rich attacker can find another
// key with the same words.
type Words uint64

var wordList = sync.OnceValue(func() []string {
	source, list := diceware.WordListEffLarge(), make([]string, 0, listSize)
	for n := range 6 * 6 * 6 * 6 * 6 {
		// The library numbers its words by five throws of a die, as in 11111.
		throws := 0
		for place := 6 * 6 * 6 * 6; place > 0; place /= 6 {
			throws = throws*10 + n/place%6 + 1
		}
		if word := source.WordAt(throws); !strings.Contains(word, "-") {
			list = append(list, word)
		}
	}
	slices.Sort(list)
	return list
})

// Words returns the account's address. Addresses sort as their accounts do.
func (a Account) Words() Words {
	scaled, _ := bits.Mul64(binary.BigEndian.Uint64(a[:]), addresses)
	return Words(scaled)
}

// String returns the four words in lower case, joined by hyphens.
func (w Words) String() string {
	var words [wordCount]string
	for i := wordCount - 1; i >= 0; i-- {
		words[i], w = wordList()[w%listSize], w/listSize
	}
	return strings.Join(words[:], "-")
}

// LooksLikeWords tells text that was meant as an address, spelt right or not,
// from text that was meant as a key.
func LooksLikeWords(text string) bool {
	return len(text) <= maxWordsBytes && len(splitWords(text)) > 1 && !strings.ContainsAny(text, ":0123456789")
}

// ParseWords reads four words in any letter case, set apart by spaces, hyphens
// or dots.
func ParseWords(text string) (Words, error) {
	if len(text) > maxWordsBytes {
		return 0, fmt.Errorf("a four-word address has at most %d characters", maxWordsBytes)
	}
	words := splitWords(text)
	if len(words) != wordCount {
		return 0, fmt.Errorf("an address has four words, and %q has %d", text, len(words))
	}
	var w Words
	for _, word := range words {
		digit, found := slices.BinarySearch(wordList(), word)
		if !found {
			return 0, fmt.Errorf("%q is not a word that addresses use; check its spelling", word)
		}
		w = w*listSize + Words(digit)
	}
	return w, nil
}

// splitWords also splits at the dashes that editors put in place of hyphens.
func splitWords(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return r == '.' || unicode.IsSpace(r) || unicode.In(r, unicode.Pd, unicode.Cf)
	})
}
