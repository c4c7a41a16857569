package ceremony

import (
	"bytes"
	"encoding/hex"
	"errors"
	"fmt"

	groth16 "github.com/consensys/gnark/backend/groth16/bn254"
	"github.com/consensys/gnark/backend/groth16/bn254/mpcsetup"

	"github.com/repute-net/repute/reputation/anon/zk"
)

// replay is the state of the setup after some steps.
type replay struct {
	*Ceremony
	first  *mpcsetup.Phase1
	second *mpcsetup.Phase2

	// The first seal yields these.
	commons     mpcsetup.SrsCommons
	evaluations mpcsetup.Phase2Evaluations

	// The second seal yields these.
	proving   *groth16.ProvingKey
	verifying *groth16.VerifyingKey
	setup     zk.Setup
}

// replayAll trusts nothing but the circuit.
func (c *Ceremony) replayAll(t Transcript) (*replay, error) {
	r := &replay{Ceremony: c, first: mpcsetup.NewPhase1(uint64(c.domain))}
	return r, r.follow(t)
}

// replayOpenPhase takes the start of phase 2 from the first seal's payload,
// which spares each contributor the slowest step. A false one can't expose a
// secret, and the second seal finds it.
func (c *Ceremony) replayOpenPhase(t Transcript) (*replay, error) {
	if t.Phase() == 1 {
		return c.replayAll(t)
	}
	seal := t[len(t)-len(t.Contributions())-1]
	payload, err := c.payload(seal)
	if err != nil {
		return nil, err
	}
	r := &replay{Ceremony: c, second: new(mpcsetup.Phase2)}
	if err := c.phase2.decode(payload, r.second); err != nil {
		return nil, &Fault{seal.Number, err.Error()}
	}
	return r, r.follow(t.Contributions())
}

func (r *replay) follow(steps []Step) error {
	for _, s := range steps {
		payload, err := r.payload(s)
		if err != nil {
			return err
		}
		if err := r.check(s.Header, payload); err != nil {
			return &Fault{s.Number, err.Error()}
		}
	}
	return nil
}

func (r *replay) check(h Header, payload []byte) (err error) {
	// gnark panics on what it does not expect, and payloads come from strangers.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("its payload can't be checked: %v", cause)
		}
	}()
	switch {
	case h.Kind == Opening:
		return nil
	case h.Kind == Seal:
		want, err := r.seal(h)
		if err == nil && !bytes.Equal(payload, want) {
			err = errors.New("its payload is not what its beacon and the contributions yield")
		}
		return err
	case h.Phase == 1:
		previous := r.first
		previous.Challenge, r.first = h.binding(), new(mpcsetup.Phase1)
		if err := r.phase1.decode(payload, r.first); err != nil {
			return err
		}
		return unproven(previous.Verify(r.first))
	default:
		previous := r.second
		previous.Challenge, r.second = h.binding(), new(mpcsetup.Phase2)
		if err := r.phase2.decode(payload, r.second); err != nil {
			return err
		}
		return unproven(previous.Verify(r.second))
	}
}

func unproven(err error) error {
	if err != nil {
		return fmt.Errorf("its proof does not hold for this name and the step before: %w", err)
	}
	return nil
}

// contribute mixes in secrets that exist only during gnark's call.
func (r *replay) contribute(h Header) (payload []byte, err error) {
	if h.Phase == 1 {
		r.first.Challenge = h.binding()
		r.first.Contribute()
		return encode(r.first)
	}
	r.second.Challenge = h.binding()
	r.second.Contribute()
	return encode(r.second)
}

// seal is deterministic. Its payload is the start of phase 2, or the keys blob.
func (r *replay) seal(h Header) (payload []byte, err error) {
	beacon, err := hex.DecodeString(h.Beacon)
	if err != nil {
		return nil, err
	}
	if h.Phase == 1 {
		r.commons, r.second = r.first.Seal(beacon), new(mpcsetup.Phase2)
		r.evaluations = r.second.Initialize(r.system, &r.commons)
		r.second.Challenge = h.binding()
		return encode(r.second)
	}
	proving, verifying := r.second.Seal(&r.commons, &r.evaluations, beacon)
	r.proving, r.verifying = proving.(*groth16.ProvingKey), verifying.(*groth16.VerifyingKey)
	r.setup, err = zk.Encode(r.proving, r.verifying, false)
	return r.setup.Keys, err
}
