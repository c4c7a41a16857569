package custody

import (
	"encoding/base64"
	"encoding/json"
	"regexp"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

// MaxCodeBytes bounds a code with the text around it. The longest is the act of
// an event of the greatest size.
const MaxCodeBytes = 32 << 10

// CodeKind says what a code holds. A code is "repute-KIND:" and then JSON in base64url.
type CodeKind string

// The kinds of code.
const (
	DeviceCode     CodeKind = "device"
	ActCode        CodeKind = "approval"
	RecoveryCode   CodeKind = "recovery"
	RevocationCode CodeKind = "revocation"
)

var (
	codeStart = regexp.MustCompile(`repute-(device|approval|recovery|revocation):`)
	codeUses  = map[CodeKind]string{
		DeviceCode: "repute device add", ActCode: "repute device approve",
		RecoveryCode: "repute recovery approve", RevocationCode: "repute revocation publish",
	}
)

// Code returns the offer as text to carry to the main key.
func (o Offer) Code() string { return encodeCode(DeviceCode, o) }

// code returns the act as text to carry to a device.
func (a Act) code() string { return encodeCode(ActCode, a) }

// Code returns the claim as text to carry to the guardians.
func (c Claim) Code() string { return encodeCode(RecoveryCode, c) }

// Code returns the statement as text to put away.
func (r Revocation) Code() string { return encodeCode(RevocationCode, r) }

// ParseOffer reads and verifies a device's code.
func ParseOffer(network params.ID, text string) (Offer, error) {
	return decodeSigned[Offer](network, DeviceCode, text)
}

// ParseClaim reads and verifies a recovery code.
func ParseClaim(network params.ID, text string) (Claim, error) {
	return decodeSigned[Claim](network, RecoveryCode, text)
}

// ParseRevocation reads and verifies a revocation statement.
func ParseRevocation(network params.ID, text string) (Revocation, error) {
	return decodeSigned[Revocation](network, RevocationCode, text)
}

// ParseAct reads the code that the refusal NeedsApproval gave.
func ParseAct(text string) (Act, error) { return decodeCode[Act](ActCode, text) }

// FindCode returns the kind of the one code in a text, and what follows its start.
// Words before it are passed over, as people paste whole messages.
func FindCode(text string) (kind CodeKind, rest string, err error) {
	if len(text) > MaxCodeBytes {
		return "", "", refusal.New(event.TooLarge, "a code may have at most %d bytes", MaxCodeBytes)
	}
	switch found := codeStart.FindAllStringSubmatchIndex(text, 2); len(found) {
	case 0:
		return "", "", refusal.New(event.Malformed, "there is no code here; one starts with repute-device:, repute-approval:, repute-recovery: or repute-revocation:")
	case 1:
		return CodeKind(text[found[0][2]:found[0][3]]), text[found[0][1]:], nil
	}
	return "", "", refusal.New(event.Malformed, "there is more than one code here; give one at a time")
}

func encodeCode[T any](kind CodeKind, content T) string {
	return "repute-" + string(kind) + ":" + base64.RawURLEncoding.EncodeToString(draft("", content).Body)
}

// Find is FindCode for a code that must be of this kind.
func (k CodeKind) Find(text string) (rest string, err error) {
	kind, rest, err := FindCode(text)
	if err == nil && kind != k {
		err = refusal.New(event.Malformed, "this code is for `%s`, and not for `%s`", codeUses[kind], codeUses[k])
	}
	return rest, err
}

func decodeCode[T any](kind CodeKind, text string) (content T, err error) {
	rest, err := kind.Find(text)
	if err != nil {
		return content, err
	}
	// Mail breaks and quotes long lines, and a sentence ends with a stop.
	rest = strings.ReplaceAll(strings.Join(strings.Fields(rest), ""), ">", "")
	raw, err := base64.RawURLEncoding.DecodeString(strings.TrimRight(rest, "\"'`.\x1a"))
	if err != nil || json.Unmarshal(raw, &content) != nil {
		return content, refusal.New(event.Malformed, "the code is cut short or damaged; copy all of it again, with nothing after it")
	}
	return content, nil
}

func decodeSigned[T interface{ Verify(params.ID) error }](network params.ID, kind CodeKind, text string) (T, error) {
	content, err := decodeCode[T](kind, text)
	if err != nil {
		return content, err
	}
	return content, content.Verify(network)
}
