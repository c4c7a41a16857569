package pool

import (
	"crypto/sha3"
	"encoding/binary"
	"math"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool/bounty"
	"github.com/repute-net/repute/reputation/rule"
)

// Stage is where a proof stands, or how it ended.
type Stage string

// The stages, and then the ends.
const (
	Enrolling Stage = "enrolling" // members enroll, and the secret takes all deposits
	Closing   Stage = "closing"   // a pause, in which the secret is of no use
	Revealing Stage = "revealing" // a participant may claim
	Waiting   Stage = "waiting"   // it succeeded; another participant may replace the claim
	Paid      Stage = "paid"      // the last claimer was paid
	Stolen    Stage = "stolen"    // someone showed the secret early, and took the deposits
	Failed    Stage = "failed"    // fewer than two were valid; the claimer took the deposits
	Abandoned Stage = "abandoned" // nobody claimed, and the fund took the deposits
)

func (s Stage) undecided() bool { return s == Enrolling || s == Closing || s == Revealing }

// succeeded reports whether the proof has destroyed its valid participants' places.
func (s Stage) succeeded() bool { return s == Waiting || s == Paid }

// Ended reports whether nothing of the proof is left in escrow.
func (s Stage) Ended() bool { return !s.undecided() && s != Waiting }

// Proof is a Sybil proof. Times are Unix milliseconds.
type Proof struct {
	ID   rule.Hex32 `cbor:"-"`
	Pool string     `cbor:"1,keyasint"`
	// Number counts from 1 in its pool. A reorganization may change it, but not the ID.
	Number     uint64           `cbor:"2,keyasint,omitzero"`
	Initiator  identity.Account `cbor:"3,keyasint"`
	SecretHash rule.Hex32       `cbor:"4,keyasint"`
	StartedAt  int64            `cbor:"5,keyasint,omitzero"`
	Stage      Stage            `cbor:"6,keyasint"`
	// Until is when this stage ends, or when the proof ended.
	Until int64 `cbor:"7,keyasint,omitzero"`
	// Enrolled counts the participants, and Valid those that a claim bore out.
	Enrolled uint64 `cbor:"8,keyasint,omitzero"`
	Valid    uint64 `cbor:"9,keyasint,omitzero"`
	// Secret is zero until a claim or a theft shows it.
	Secret   rule.Hex32    `cbor:"10,keyasint,omitzero"`
	Deposits credit.Amount `cbor:"11,keyasint,omitzero"`
	// Fees and Reward left the fund when the proof succeeded. While it is
	// undecided, readers give what they would be if every participant were valid.
	Fees   credit.Amount `cbor:"12,keyasint,omitzero"`
	Reward credit.Amount `cbor:"13,keyasint,omitzero"`
	Claims uint64        `cbor:"14,keyasint,omitzero"`
	// Payee is the last claimer, or the thief.
	Payee identity.Account `cbor:"15,keyasint,omitzero"`
}

const (
	proofs     rule.Shelf[Proof]      = "pf" // by ID
	poolProofs rule.Shelf[rule.Hex32] = "pn" // by pool, then newest first
	proofQueue rule.Queue             = "pt" // ID
)

// SecretHash returns what an initiator commits to.
func SecretHash(secret rule.Hex32) rule.Hex32 { return sha3.Sum256(secret[:]) }

// EnrollmentHash returns what the holder of a place commits to.
func EnrollmentHash(identifier string, secret rule.Hex32) rule.Hex32 {
	return sha3.Sum256(append([]byte(identifier), secret[:]...))
}

// ProofID returns the ID that an initiation will get. It covers the initiator,
// so that whoever copies a hash only starts another proof.
func ProofID(name string, initiator identity.Account, secretHash rule.Hex32) rule.Hex32 {
	return sha3.Sum256(slices.Concat(within(name), initiator[:], secretHash[:]))
}

// Total returns the payment before any claim is replaced.
func (p Proof) Total() credit.Amount { return p.Deposits + p.Fees + p.Reward }

// Payment returns what the payee got or stands to get, or what a first claim would pay.
func (p Proof) Payment() credit.Amount {
	if p.Stage == Abandoned {
		return 0
	}
	return bounty.Scale(p.Total(), max(p.Claims, 1))
}

// NextPayment returns what one more claim would pay.
func (p Proof) NextPayment() credit.Amount { return bounty.Scale(p.Total(), p.Claims+1) }

func (p Proof) put(c *rule.Change) { proofs.Put(c, p, p.ID[:]) }

func stored(v *rule.View, id rule.Hex32) (Proof, error) {
	p, found, err := proofs.Get(v, id[:])
	if p.ID = id; err == nil && !found {
		err = refusal.New(NoSuchProof, "there is no proof %x", id[:])
	}
	return p, err
}

// ProofOf returns a proof, or the refusal NoSuchProof.
func ProofOf(v *rule.View, id rule.Hex32) (Proof, error) {
	p, err := stored(v, id)
	if err != nil || !p.Stage.undecided() || p.Enrolled < 2 {
		return p, err
	}
	pool, err := Named(v, p.Pool)
	if err == nil {
		p.Fees, p.Reward, err = pool.Quote(v, p.Enrolled)
	}
	return p, err
}

func newestFirst(number uint64) []byte {
	return binary.BigEndian.AppendUint64(nil, math.MaxUint64-number)
}

// Proofs returns up to limit of a pool's proofs whose Number is below before,
// newest first. 0 starts the list.
func Proofs(v *rule.View, name string, before uint64, limit int) ([]Proof, error) {
	var after []byte
	if before > 0 {
		after = newestFirst(before)
	}
	return page(v, poolProofs, within(name), after, limit, func(_ []byte, id rule.Hex32) (Proof, error) { return ProofOf(v, id) })
}
