package wot

import (
	"crypto/sha256"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/mtibben/confusables"
	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
	"golang.org/x/text/unicode/rangetable"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The form of a pseudonym.
const (
	minPseudonym      = 2
	maxPseudonym      = 32
	maxPseudonymBytes = maxPseudonym * utf8.UTFMax
	maxMarks          = 3
)

// assigned is fixed, so that nodes built with newer tables accept no more than others.
var assigned = rangetable.Assigned("13.0.0")

// CheckPseudonym returns a pseudonym as it would be stored, or the refusal BadPseudonym.
func CheckPseudonym(text string) (string, error) {
	if len(text) > maxPseudonymBytes {
		return "", errLength
	}
	for _, r := range text {
		if !unicode.Is(assigned, r) {
			return "", errCharacter(r)
		}
	}
	text = norm.NFKC.String(text)
	if n := utf8.RuneCountInString(text); n < minPseudonym || n > maxPseudonym {
		return "", errLength
	}
	marks := 0
	for i, r := range text {
		switch {
		case unicode.In(r, unicode.Other_Default_Ignorable_Code_Point, unicode.Variation_Selector):
			return "", errCharacter(r)
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			marks = 0
		case !unicode.In(r, unicode.Mn, unicode.Mc) && !strings.ContainsRune("-_.", r):
			return "", errCharacter(r)
		case i == 0:
			return "", refusal.New(BadPseudonym, "a pseudonym starts with a letter or a digit")
		case unicode.IsMark(r):
			if marks++; marks > maxMarks {
				return "", refusal.New(BadPseudonym, "a pseudonym has at most %d combining marks on one letter", maxMarks)
			}
		}
	}
	return text, nil
}

var errLength = refusal.New(BadPseudonym, "a pseudonym has %d to %d characters", minPseudonym, maxPseudonym)

func errCharacter(r rune) error {
	return refusal.New(BadPseudonym, "a pseudonym can't hold the character %U; use letters, digits, and - _ or . with no spaces", r)
}

// strokes makes one letter of i and l: I is the capital of one, and looks like
// the other. A dot above either is as good as invisible.
var strokes = strings.NewReplacer("i\u0307", "l", "l\u0307", "l", "i", "l")

// shapes returns what a pseudonym looks like as written, in small letters and in
// capitals. Two collide if they share a shape. One would not do: Greek ν looks
// like v, and its capital like N.
func shapes(pseudonym string) (all [3][sha256.Size]byte) {
	fold := cases.Fold()
	small := fold.String(pseudonym)
	for i, text := range [...]string{pseudonym, small, strings.ToUpper(small)} {
		for range 2 {
			text = fold.String(confusables.Skeleton(text))
		}
		all[i] = sha256.Sum256([]byte(strokes.Replace(text)))
	}
	return all
}

// Lookup returns the identity that holds a pseudonym, or one that collides with
// it. Compare Status.Pseudonym to tell the two apart.
func Lookup(v *rule.View, pseudonym string) (identity.Account, bool, error) {
	pseudonym, invalid := CheckPseudonym(pseudonym)
	if invalid == nil {
		return holderOf(v, pseudonym)
	}
	return identity.Account{}, false, nil
}

func holderOf(v *rule.View, pseudonym string) (identity.Account, bool, error) {
	for _, shape := range shapes(pseudonym) {
		a, taken, err := pseudonyms.Get(v, shape[:])
		if err != nil {
			return a, false, err
		}
		if !taken {
			continue
		}
		if p, _, err := personOf(v, a); err != nil || p.JoinedAt != 0 || v.Block.Time < p.OpenUntil {
			return a, err == nil, err
		}
	}
	return identity.Account{}, false, nil
}

func (p *person) claim(c *rule.Change, pseudonym string) error {
	switch holder, taken, err := holderOf(c.View, pseudonym); {
	case err != nil:
		return err
	case taken:
		return refusal.New(PseudonymTaken, "the pseudonym %q is, or looks like, that of %s; choose another", pseudonym, holder.Words())
	}
	for _, shape := range shapes(pseudonym) {
		pseudonyms.Put(c, p.account, shape[:])
	}
	p.Pseudonym = pseudonym
	return nil
}

// release frees a pseudonym, but for what another has claimed since it lapsed.
func (p *person) release(c *rule.Change) error {
	for _, shape := range shapes(p.Pseudonym) {
		holder, _, err := pseudonyms.Get(c.View, shape[:])
		if err != nil {
			return err
		}
		if holder == p.account {
			pseudonyms.Delete(c, shape[:])
		}
	}
	p.Pseudonym = ""
	return nil
}
