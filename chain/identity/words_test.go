package identity_test

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/identity"
)

func TestWordsSurviveBeingWrittenAndSortAsAccountsDo(t *testing.T) {
	random := rand.NewChaCha8([32]byte{1})
	var last identity.Account
	for range 2000 {
		var account identity.Account
		must(random.Read(account[:]))
		words := account.Words()
		if got, err := identity.ParseWords(words.String()); got != words || err != nil {
			t.Fatalf("%s came back as %s, %v", words, got, err)
		}
		if (bytes.Compare(last[:], account[:]) < 0) != (last.Words() < words) {
			t.Fatalf("%s and %s sort differently from their words", last, account)
		}
		last = account
	}
}

// A change to the list or to the derivation would rename every identity.
func TestWordListAndDerivationArePinned(t *testing.T) {
	list := sha256.New()
	for n := range identity.Words(7772) {
		fmt.Fprintln(list, strings.Split(n.String(), "-")[3])
	}
	if got := fmt.Sprintf("%x", list.Sum(nil)); got != "18586c092f641ecd1a471dd6ab35618ab69f0aa7483486424f7caf0996d06259" {
		t.Errorf("the list hashes to %s", got)
	}
	for fill, want := range map[byte]string{0: "abacus-abacus-abacus-abacus", 0x5a: "frighten-baggage-crave-negation", 0xff: "zoom-zoom-zoom-zoom"} {
		if got := identity.Account(bytes.Repeat([]byte{fill}, 20)).Words().String(); got != want {
			t.Errorf("an account of %#x is %s", fill, got)
		}
	}
}

func TestWordsAreReadAsPeopleTypeThem(t *testing.T) {
	want := must(identity.ParseWords("zebra-acorn-mango-ocean"))
	for _, text := range []string{
		"zebra acorn mango ocean", "zebra.acorn.mango.ocean", "ZEBRA-Acorn-mAnGo-ocean",
		"  zebra - acorn.\tmango\u00a0ocean.\r\n", "\ufeffzebra\u2013acorn\u2014mango\u2011ocean",
	} {
		if got, err := identity.ParseWords(text); got != want || !identity.LooksLikeWords(text) {
			t.Errorf("%q gave %s, %v", text, got, err)
		}
	}
	if must(identity.ParseWords("acorn zebra mango ocean")) == want {
		t.Error("the order of the words does not count")
	}
}

func TestBadWordsGetAShortErrorThatNamesTheFault(t *testing.T) {
	for text, want := range map[string]string{
		"zebra acorn mnago ocean":       `"mnago"`,
		"zebra acorn mango \x1b[2J":     `"\x1b[2j"`,
		"zebra acorn mango":             "has 3",
		"zebra acorn mango ocean ocean": "has 5",
		"":                              "has 0",
		strings.Repeat("zebra ", 1000):  "at most 256",
	} {
		if _, err := identity.ParseWords(text); err == nil || !strings.Contains(err.Error(), want) || len(err.Error()) > 300 {
			t.Errorf("%.40q: got %v, want %s", text, err, want)
		}
	}
}

func TestNoKeyLooksLikeWords(t *testing.T) {
	for _, keyType := range keyTypes {
		key := testKey(keyType, 1).Public()
		for _, text := range []string{key.DID(), key.String(), key.Hex()[:8] + " " + key.Hex()[8:]} {
			if identity.LooksLikeWords(text) {
				t.Errorf("%.80q looks like words", text)
			}
		}
	}
}
