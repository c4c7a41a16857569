package sdjwt

import (
	"bytes"
	"cmp"
	"crypto"
	_ "crypto/sha512" // for _sd_alg
	"encoding/json"
	"maps"
	"slices"
	"strconv"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential/jws"
)

const (
	digestsKey = "_sd"
	elementKey = "..."
	hashKey    = "_sd_alg"
	usualHash  = "sha-256"
)

var hashes = map[string]crypto.Hash{usualHash: crypto.SHA256, "sha-384": crypto.SHA384, "sha-512": crypto.SHA512}

func digestOf(hash crypto.Hash, text string) string {
	h := hash.New()
	h.Write([]byte(text))
	return jws.Encode(h.Sum(nil))
}

type object = map[string]json.RawMessage

// disclosure is a member of an object if it is named, and else an array's element.
type disclosure struct {
	place int
	named bool
	name  string
	value json.RawMessage
}

func parseDisclosure(place int, text string) (disclosure, error) {
	d := disclosure{place: place}
	var parts []json.RawMessage
	raw, err := jws.Decode(text)
	if err != nil || jws.Unmarshal(raw, &parts) != nil || len(parts) < 2 || len(parts) > 3 || parts[0][0] != '"' {
		return d, refusal.New(BadDisclosure, "disclosure %d is not a salt, a name and a value in base64url", place+1)
	}
	d.named, d.value = len(parts) == 3, parts[len(parts)-1]
	if d.named && (parts[1][0] != '"' || jws.Unmarshal(parts[1], &d.name) != nil || d.name == digestsKey || d.name == elementKey) {
		return d, refusal.New(BadDisclosure, "disclosure %d has a name that no claim may have", place+1)
	}
	return d, nil
}

// node is a value of the processed payload.
type node struct {
	name  string
	value json.RawMessage
	// from is the disclosure that gave the value, if one did.
	from     *disclosure
	children []node
}

// discloser follows section 7.1 of RFC 9901.
type discloser struct {
	unused map[string]disclosure
	seen   map[string]bool
	values int
}

// disclose puts each disclosure where its digest is, and fills Payload and Claims.
func (c *Credential) disclose() error {
	var top object
	var name string
	if err := jws.Unmarshal(c.token.Payload, &top); err != nil || top == nil {
		return refusal.New(Malformed, "the issuer's JWT does not hold a JSON object with distinct names")
	}
	if raw, given := top[hashKey]; given && jws.Unmarshal(raw, &name) != nil || hashes[cmp.Or(name, usualHash)] == 0 {
		return refusal.New(BadAlgorithm, "the credential's _sd_alg is %.20s, and only sha-256, sha-384 and sha-512 are accepted", string(raw))
	}
	delete(top, hashKey)
	c.digest = func(text string) string { return digestOf(hashes[cmp.Or(name, usualHash)], text) }

	w := discloser{unused: map[string]disclosure{}, seen: map[string]bool{}}
	for place, text := range c.disclosures {
		d, err := parseDisclosure(place, text)
		if err != nil {
			return err
		}
		digest := c.digest(text)
		if first, repeated := w.unused[digest]; repeated {
			return refusal.New(BadDisclosure, "disclosure %d repeats disclosure %d", place+1, first.place+1)
		}
		w.unused[digest] = d
	}
	var root node
	if err := w.object(&root, top, 0); err != nil {
		return err
	}
	if len(w.unused) > 0 {
		first := slices.MinFunc(slices.Collect(maps.Values(w.unused)), func(a, b disclosure) int { return a.place - b.place })
		return refusal.New(BadDisclosure, "the issuer signed no digest of disclosure %d: it was altered, belongs to another credential, or lacks the claim that holds it", first.place+1)
	}
	c.Payload, c.Claims = root.value, claimsOf(root)
	return nil
}

// take returns the disclosure of a digest, or nil for a decoy or a hidden claim.
func (w *discloser) take(raw json.RawMessage, named bool) (*disclosure, error) {
	var digest string
	if raw[0] != '"' || jws.Unmarshal(raw, &digest) != nil {
		return nil, refusal.New(Malformed, "a digest in the credential is not a string")
	}
	if w.seen[digest] {
		return nil, refusal.New(BadDisclosure, "a digest occurs twice in the credential")
	}
	w.seen[digest] = true
	d, found := w.unused[digest]
	if !found {
		return nil, nil
	}
	delete(w.unused, digest)
	if d.named != named {
		return nil, refusal.New(BadDisclosure, "disclosure %d mixes up an array's element and an object's member", d.place+1)
	}
	return &d, nil
}

func (w *discloser) process(n *node, depth int) error {
	// Each claim's name repeats those above it, so both factors need a bound.
	if w.values++; w.values > maxValues || len(n.name) > maxNameBytes {
		return refusal.New(Malformed, "a credential may have at most %d values, with names of at most %d bytes", maxValues, maxNameBytes)
	}
	if depth > maxDepth {
		return refusal.New(Malformed, "the credential's claims are nested more than %d deep", maxDepth)
	}
	switch n.value[0] {
	case '{':
		var members object
		if err := jws.Unmarshal(n.value, &members); err != nil {
			return refusal.New(Malformed, "a claim can't be read: %v", err)
		}
		return w.object(n, members, depth)
	case '[':
		return w.array(n, depth)
	}
	return nil
}

func (w *discloser) object(n *node, members object, depth int) error {
	var digests []json.RawMessage
	if raw, has := members[digestsKey]; has && (raw[0] != '[' || jws.Unmarshal(raw, &digests) != nil) {
		return refusal.New(Malformed, "an _sd in the credential is not a list of digests")
	}
	if _, has := members[elementKey]; has {
		return refusal.New(Malformed, `the name "..." is kept for the digest of an array's element`)
	}
	delete(members, digestsKey)
	from := map[string]*disclosure{}
	for _, digest := range digests {
		d, err := w.take(digest, true)
		if err != nil {
			return err
		} else if d == nil {
			continue
		}
		if _, taken := members[d.name]; taken {
			return refusal.New(BadDisclosure, "disclosure %d gives the claim %.40q a second value", d.place+1, d.name)
		}
		members[d.name], from[d.name] = d.value, d
	}
	for _, name := range slices.Sorted(maps.Keys(members)) {
		child := node{name: name, value: members[name], from: from[name]}
		if err := w.process(&child, depth+1); err != nil {
			return err
		}
		members[name], n.children = child.value, append(n.children, child)
	}
	var err error
	n.value, err = marshal(members)
	return err
}

func (w *discloser) array(n *node, depth int) error {
	var elements []json.RawMessage
	err := jws.Unmarshal(n.value, &elements)
	if err != nil {
		return refusal.New(Malformed, "a claim can't be read: %v", err)
	}
	shown := []json.RawMessage{}
	for _, element := range elements {
		child := node{name: strconv.Itoa(len(shown)), value: element}
		var members object
		if element[0] == '{' && jws.Unmarshal(element, &members) == nil && len(members) == 1 && members[elementKey] != nil {
			if child.from, err = w.take(members[elementKey], false); err != nil {
				return err
			} else if child.from == nil {
				continue
			}
			child.value = child.from.value
		}
		if err := w.process(&child, depth+1); err != nil {
			return err
		}
		shown, n.children = append(shown, child.value), append(n.children, child)
	}
	n.value, err = marshal(shown)
	return err
}

// marshal is json.Marshal, except that it leaves <, > and & as users wrote them.
func marshal[T any](value T) (json.RawMessage, error) {
	var out bytes.Buffer
	encoder := json.NewEncoder(&out)
	encoder.SetEscapeHTML(false)
	err := encoder.Encode(value)
	return bytes.TrimSpace(out.Bytes()), err
}
