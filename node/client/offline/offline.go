// Package offline checks what a node says about an identity without trusting
// the node. It needs only the network's genesis and a clock, and imports neither
// libp2p nor badger.
//
//	bundle, err := offline.Parse(file)
//	proved, err := offline.Verify(genesis, bundle, offline.Options{Subject: did})
//	if err == nil && proved.Identity != nil && proved.Identity.Authenticated() { ... }
package offline

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/stored"
)

const (
	// MaxBundleBytes holds the longest trail and the largest proofs, in base64.
	MaxBundleBytes = 10 << 20
	// DefaultMaxAge is six checkpoints of a standard network.
	DefaultMaxAge = time.Hour

	maxStateProofs = 3
	// clockSlack is how far the verifier's clock may be behind the network's.
	clockSlack = 5 * time.Minute
)

// Ways in which a bundle fails, beside ErrUnproved and the refusals of package finality.
var (
	ErrMalformed    = errors.New("this is not an identity's bundle")
	ErrOtherNetwork = errors.New("the bundle is of another network")
	ErrOtherSubject = errors.New("the bundle is about another identity")
	ErrStale        = errors.New("the checkpoint is too old")
	ErrFuture       = errors.New("the checkpoint is dated in the future")
	// ErrNewerRules says nothing of whether the bundle is true.
	ErrNewerRules = errors.New("upgrade repute to check this bundle")
)

// Options say what a verifier expects. The zero value is ready.
type Options struct {
	// Subject is the key or words that the caller asked about. If it is empty,
	// the caller must look at Proved.Subject.
	Subject string
	// MaxAge limits the age of the checkpoint's block; DefaultMaxAge if zero.
	MaxAge time.Duration
	// Now is the present if zero.
	Now time.Time
	// Known is an earlier Proved.Trusted. It saves checking the trail up to
	// there, and refuses the committees before it.
	Known *finality.Trusted
}

// Proved is what a bundle shows. It was so at the checkpoint, and may have changed since.
type Proved struct {
	// Subject lacks a post-quantum Key that neither Options nor the record shows;
	// it then has only its Hash.
	Subject    Subject
	Checkpoint finality.Checkpoint
	Age        time.Duration
	// Identity is nil if the subject was not registered. Its balance has decayed
	// up to the checkpoint.
	Identity *Identity
	Standing stored.Standing
	// Trusted is the committee at the end of the trail.
	Trusted finality.Trusted
}

// Parse reads a bundle's JSON. It verifies nothing.
func Parse(raw []byte) (b wire.Bundle, err error) {
	if len(raw) > MaxBundleBytes {
		return b, fmt.Errorf("%w: it has more than %d bytes", ErrMalformed, MaxBundleBytes)
	}
	decoder := json.NewDecoder(bytes.NewReader(raw))
	decoder.DisallowUnknownFields()
	if err := decoder.Decode(&b); err != nil {
		return wire.Bundle{}, fmt.Errorf("%w: %.200s", ErrMalformed, err.Error())
	}
	if _, err := decoder.Token(); !errors.Is(err, io.EOF) {
		return wire.Bundle{}, fmt.Errorf("%w: more follows its end", ErrMalformed)
	}
	return b, nil
}

// Verify follows a bundle's committees from the genesis to its checkpoint, and
// checks its proofs against that checkpoint's roots.
func Verify(g *params.Genesis, b wire.Bundle, o Options) (*Proved, error) {
	subject, err := heading(g, b, o.Subject)
	if err != nil {
		return nil, err
	}
	var trail finality.Trail
	if err := trail.UnmarshalBinary(b.Trail); err != nil {
		return nil, fmt.Errorf("%w: its trail can't be read: %w", ErrMalformed, err)
	}
	p := &Proved{Subject: subject, Checkpoint: trail.Final.Checkpoint}
	// This comes first, as newer rules may also make a true trail look false.
	if version := g.VersionAt(p.Checkpoint.Height); version > params.KnownVersion {
		return nil, fmt.Errorf("the bundle's block %d follows rule version %d, and this program knows only up to %d; %w", p.Checkpoint.Height, version, params.KnownVersion, ErrNewerRules)
	}
	if o.Known != nil {
		p.Trusted, err = o.Known.Follow(g, trail)
	} else {
		p.Trusted, err = trail.Verify(g)
	}
	if err != nil {
		return nil, fmt.Errorf("no committee that can be traced from the genesis made its checkpoint final: %w", err)
	}
	if p.Age, err = o.age(p.Checkpoint, &g.Params); err != nil {
		return nil, err
	}
	if err := p.read(&g.Params, b); err != nil {
		return nil, err
	}
	return p, nil
}

func heading(g *params.Genesis, b wire.Bundle, expected string) (Subject, error) {
	if b.Kind != wire.BundleKind {
		return Subject{}, fmt.Errorf("%w: its kind is %.60q, not %q", ErrMalformed, b.Kind, wire.BundleKind)
	}
	if b.Network != g.HexID() {
		return Subject{}, fmt.Errorf("%w: %.64q, where the genesis is of %s", ErrOtherNetwork, b.Network, g.HexID())
	}
	subject, err := parseLabel(b.Subject)
	if err != nil {
		return Subject{}, fmt.Errorf("%w: subject: %w", ErrMalformed, err)
	}
	if expected == "" {
		return subject, nil
	}
	want, err := ParseSubject(expected)
	if err == nil && !subject.is(want) {
		err = fmt.Errorf("%w, or names it in another way: its subject is %.80s", ErrOtherSubject, subject)
	}
	return want, err
}

func (o Options) age(c finality.Checkpoint, p *params.Params) (time.Duration, error) {
	if o.Now.IsZero() {
		o.Now = time.Now()
	}
	age, limit := o.Now.Sub(time.UnixMilli(c.Time)), cmp.Or(o.MaxAge, DefaultMaxAge)
	switch {
	case age > limit:
		return 0, fmt.Errorf("%w: block %d was made %s ago, and the limit is %s; get a new bundle", ErrStale, c.Height, age.Round(time.Millisecond), limit)
	case age < -clockSlack-time.Duration(p.MaxDriftSeconds)*time.Second:
		return 0, fmt.Errorf("%w, by %s; check this machine's clock", ErrFuture, -age.Round(time.Second))
	}
	return max(age, 0), nil
}

// read checks every proof, needed or not, so that a valid bundle holds nothing false.
func (p *Proved) read(rules *params.Params, b wire.Bundle) (err error) {
	if len(b.State) > maxStateProofs {
		return fmt.Errorf("%w: it has more than %d proofs of state", ErrMalformed, maxStateProofs)
	}
	values := included{}
	for _, raw := range b.State {
		proof, err := decodeProof(raw)
		if err != nil {
			return err
		}
		if values[string(proof.key())], err = proof.value(p.Checkpoint.StateRoot, proof.key()); err != nil {
			return err
		}
	}
	p.Identity, err = values.lookup(p.Subject)
	switch {
	case err != nil:
		return err
	case p.Identity == nil && len(b.Score) > 0:
		return fmt.Errorf("%w: it gives a score to a subject that is not registered", ErrUnproved)
	case p.Identity == nil:
		return nil
	}
	i := p.Identity
	if shown := (Subject{Key: i.Key}); p.Subject.is(shown) {
		p.Subject = shown
	}
	i.Balance, i.LeaseEnd = stored.Decayed(rules, i.Balance, i.LeaseEnd, p.Checkpoint.Time)
	p.Standing, err = Standing(p.Checkpoint.ScoresRoot, i.Account, b.Score)
	return err
}
