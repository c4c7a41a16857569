package custody

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"strings"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

// Act is what devices approve: a high-value event without whatever differs from
// one try to the next. A device works the digest out of the same fields that it
// shows, so a code can't say one thing and approve another.
type Act struct {
	Account    identity.Account `json:"account"`
	Type       event.Type       `json:"type"`
	To         identity.Account `json:"to,omitzero"`
	Ctx        string           `json:"ctx,omitempty"`
	Epoch      string           `json:"epoch,omitempty"`
	PayloadCID string           `json:"payloadCID,omitempty"`
	Body       json.RawMessage  `json:"body,omitempty"`
}

// keyTerms stands in for the body of an event that brings in a key.
type keyTerms struct {
	Fingerprint identity.Account `json:"fingerprint"`
	Role        string           `json:"role,omitempty"`
	Name        string           `json:"name,omitempty"`
	Endpoint    string           `json:"endpoint,omitempty"`
}

// ActOf returns the act that an identity's event would be.
func ActOf(a identity.Account, d event.Draft) (act Act, err error) {
	act = Act{Account: a, Type: d.Type, Ctx: d.Ctx, Epoch: d.Epoch, PayloadCID: d.PayloadCID, Body: d.Body}
	if !d.To.IsZero() {
		act.To = d.To.Account()
	}
	if d.Type != TypeDeviceAdd && d.Type != TypeDeviceUpdate && d.Type != TypeRotate {
		return act, nil
	}
	var o Offer // a rotation has only the key
	if err := json.Unmarshal(d.Body, &o); err != nil {
		return act, refusal.New(event.Malformed, "in the body of the %s event, %v", d.Type, err)
	}
	act.Body, err = json.Marshal(keyTerms{Fingerprint: o.Key.Account(), Role: o.Role, Name: o.Name, Endpoint: o.Endpoint})
	return act, err
}

func (a Act) digest() (rule.Hex32, error) {
	raw, err := json.Marshal(a)
	if err == nil {
		raw, err = event.Canonicalize(raw)
	}
	if err != nil {
		return rule.Hex32{}, refusal.New(event.Malformed, "the act has no canonical form: %v", err)
	}
	return sha256.Sum256(raw), nil
}

// Describe says what the act does, as the end of "the identity wants to ...".
func (a Act) Describe(k *Keyring) string {
	var terms struct {
		keyTerms
		removalBody
		quorumBody
		Circle
	}
	if json.Unmarshal(a.Body, &terms) != nil {
		return a.spellOut()
	}
	switch a.Type {
	case TypeDeviceAdd:
		return fmt.Sprintf("add the %s device %q, whose key has the fingerprint %s", terms.Role, terms.Name, terms.Fingerprint)
	case TypeDeviceUpdate:
		return fmt.Sprintf("give the device %s the name %q and the endpoint %q", k.label(terms.Fingerprint), terms.Name, terms.Endpoint)
	case TypeDeviceRemove:
		return "remove the device " + k.label(terms.Device)
	case TypeQuorum:
		return fmt.Sprintf("change the number of devices that must approve high-value acts from %d to %d", k.Quorum, terms.Quorum)
	case TypeRotate:
		return fmt.Sprintf("replace its main key with the key that has the fingerprint %s", terms.Fingerprint)
	case TypeGuardians:
		return terms.describe()
	case credit.TypeTransfer:
		if text, ok := credit.DescribeTransfer(a.To, a.Body); ok {
			return text
		}
	}
	return a.spellOut()
}

// spellOut describes an act of another kind of evidence, field by field.
func (a Act) spellOut() string {
	text := fmt.Sprintf("send an event of type %q", a.Type)
	if a.To != (identity.Account{}) {
		text += fmt.Sprintf(", to the key with the fingerprint %s (%s)", a.To, a.To.Words())
	}
	for _, field := range [][2]string{{"context", a.Ctx}, {"epoch", a.Epoch}, {"payload", a.PayloadCID}, {"body", string(a.Body)}} {
		if field[1] != "" {
			text += fmt.Sprintf(", with the %s %s", field[0], field[1])
		}
	}
	return text
}

func (k *Keyring) label(fingerprint identity.Account) string {
	if seat := k.seat(fingerprint); seat != nil {
		return fmt.Sprintf("%q (%s)", seat.Name, fingerprint)
	}
	return fingerprint.String()
}

func (c Circle) describe() string {
	if len(c.Guardians) == 0 {
		return "have no guardians"
	}
	names := make([]string, len(c.Guardians))
	for i, guardian := range c.Guardians {
		names[i] = guardian.Words().String()
	}
	return fmt.Sprintf("let any %d of these guardians replace its key: %s", c.Threshold, strings.Join(names, ", "))
}
