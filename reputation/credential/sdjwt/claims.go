package sdjwt

import (
	"encoding/json"
	"slices"
	"strings"
)

// Claim is the least that can be shown of a credential.
type Claim struct {
	// Name is a path such as address.city or languages.0, from the credential's
	// subject down. A dot or a backslash within a step has a backslash before it.
	Name  string
	Value json.RawMessage
	// needs lists the disclosures on the way to the claim, by their place.
	needs []int
}

// Optional reports whether a presentation can leave the claim out.
func (c Claim) Optional() bool { return len(c.needs) > 0 }

// Text returns the value for people to read: a string as it is, and else JSON.
func (c Claim) Text() string {
	var text string
	if c.Value[0] != '"' || json.Unmarshal(c.Value, &text) != nil {
		return string(c.Value)
	}
	return text
}

// within reports whether the claim is the one named, or a part of it.
func (c Claim) within(name string) bool { return c.Name == name || strings.HasPrefix(c.Name, name+".") }

// envelope names what describes a credential, and not its holder.
var envelope = []string{
	"iss", "iat", "nbf", "exp", "cnf", "status", "repute_class", "@context", "type", "issuer",
	"issuanceDate", "expirationDate", "validFrom", "validUntil", "credentialStatus",
}

var escapeStep = strings.NewReplacer(`\`, `\\`, ".", `\.`).Replace

func claimsOf(root node) []Claim {
	claims := gatherTop(nil, root)
	slices.SortStableFunc(claims, byName)
	return claims
}

// gatherTop looks through the wrappers of the W3C data model.
func gatherTop(claims []Claim, top node) []Claim {
	for _, n := range top.children {
		wrapper := n.from == nil && n.value[0] == '{'
		switch {
		case n.name == anchorClaim, n.from == nil && slices.Contains(envelope, n.name):
		case wrapper && n.name == "vc":
			claims = gatherTop(claims, n)
		case wrapper && n.name == "credentialSubject":
			for _, child := range n.children {
				claims = gather(claims, child, "", nil)
			}
		default:
			claims = gather(claims, n, "", nil)
		}
	}
	return claims
}

func gather(claims []Claim, n node, prefix string, needs []int) []Claim {
	name := prefix + escapeStep(n.name)
	if n.from != nil {
		needs = append(slices.Clone(needs), n.from.place)
	}
	if !n.divisible() {
		return append(claims, Claim{Name: name, Value: n.value, needs: needs})
	}
	for _, child := range n.children {
		claims = gather(claims, child, name+".", needs)
	}
	return claims
}

func (n node) divisible() bool {
	return slices.ContainsFunc(n.children, func(child node) bool { return child.from != nil || child.divisible() })
}
