package sponsor_test

import (
	"reflect"
	"strings"
	"testing"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/sponsor"
)

var someCode = sponsor.Code{0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15}

func TestACodeIsReadAsPeopleTypeIt(t *testing.T) {
	text := someCode.String()
	for _, typed := range []string{
		text, strings.ToLower(text), " " + strings.ReplaceAll(text, "-", " ") + "\r\n",
		strings.NewReplacer("0", "O", "1", "l", "-", "\u2013").Replace(text),
	} {
		if got, err := sponsor.ParseCode(typed); err != nil || got != someCode {
			t.Errorf("%q is read as %v, %v", typed, got, err)
		}
	}
}

func TestEveryWrongOrMissingCharacterIsCalledATypingError(t *testing.T) {
	text := strings.ReplaceAll(someCode.String(), "-", "")
	for i := range text {
		for _, wrong := range strings.Split("0123456789ABCDEFGHJKMNPQRSTUVWXYZé,", "") {
			for _, typed := range []string{text[:i] + wrong + text[i+1:], text[:i] + text[i+1:]} {
				if _, err := sponsor.ParseCode(typed); typed != text && (err == nil || !strings.Contains(err.Error(), "typing error")) {
					t.Fatalf("%q: %v", typed, err)
				}
			}
		}
	}
}

func TestAConsentSurvivesMailAndItsDamageIsNamed(t *testing.T) {
	key := identity.FromSeed(identity.MLDSA65, [32]byte{1})
	want := sponsor.Consent{Newcomer: key.Public(), Sponsor: accountOf(founder), Expires: 1_800_000_000, Signature: make([]byte, 3309)}
	code, err := want.Code()
	if err != nil {
		t.Fatal(err)
	}
	if got, err := sponsor.ParseConsent(" " + code[:70] + "\r\n" + code[70:] + "\n"); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("the consent came back changed: %v", err)
	}
	for text, advice := range map[string]string{
		code[:len(code)-8]:              "cut short",
		code[:7000] + "x" + code[7001:]: "typing error",
		"repute-consent-":               "cut short",
		"hello":                         "starts with",
		someCode.String():               "sponsor redeem",
		strings.Repeat("a", (15<<10)+1): "at most",
	} {
		if _, err := sponsor.ParseConsent(text); err == nil || !strings.Contains(err.Error(), advice) {
			t.Errorf("%.40q: got %v, want %q", text, err, advice)
		}
	}
	if _, err := sponsor.ParseCode(code); err == nil || !strings.Contains(err.Error(), "sponsor add") {
		t.Errorf("a consent given as an invitation: %v", err)
	}
}
