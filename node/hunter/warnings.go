package hunter

import (
	"fmt"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/pool/bounty"
	"github.com/repute-net/repute/reputation/rule"
)

func lasting(seconds int64) time.Duration { return time.Duration(seconds) * time.Second }

// stakes says what anyone who pays a deposit risks.
func stakes(v *rule.View, p pool.Pool, size uint64) ([]string, error) {
	fees, reward, err := p.Quote(v, size)
	return []string{
		fmt.Sprintf("This pays a deposit of %s credits, which you can't take back.", credit.Amount(v.Params.ProofDeposit)),
		"During enrollment, anyone who knows the secret can take all deposits. If nobody claims in time, the pool's fund gets them.",
		fmt.Sprintf("With %d valid participants, the proof would now pay the deposits, %s credits of fees and a reward of %s, all to the last claimer.", size, fees, reward),
	}, err
}

func destruction(place pool.Place) string {
	return fmt.Sprintf("If the proof succeeds, your place %q in %s is destroyed for good, and sites that need it refuse you. Everyone sees which identities took part.", place.Identifier, place.Pool)
}

// StartWarning says what starting a proof means for an identity.
func StartWarning(v *rule.View, p pool.Pool, own identity.Account) ([]string, error) {
	lines, err := stakes(v, p, p.MaxSize())
	if err != nil {
		return nil, err
	}
	place, placed, err := pool.PlaceOf(v, p.Name, own)
	fate := fmt.Sprintf("You have no place in %s, so you are no participant, and can claim only for one that is linked to you.", p.Name)
	if placed && !place.Destroyed {
		fate = destruction(place)
	}
	return append(lines, fate, fmt.Sprintf("Enrollment lasts %s, for at most %d participants.", lasting(v.Params.ProofEnrollSeconds), p.MaxSize())), err
}

// EnrollWarning says what enrolling a place means.
func EnrollWarning(v *rule.View, proof pool.Proof, place pool.Place) ([]string, error) {
	if proof.Stage != pool.Enrolling {
		return nil, refusal.New(pool.WrongStage, "it is too late to enroll: this proof's stage is %s", proof.Stage)
	}
	p, err := pool.Named(v, proof.Pool)
	if err != nil {
		return nil, err
	}
	lines, err := stakes(v, p, max(proof.Enrolled+1, bounty.MinSize))
	origin := fmt.Sprintf("%s started this proof. Go on only if that is you: anyone can copy the hash of a secret into a proof of their own, and claim its payment.", proof.Initiator.Words())
	return append(lines, origin, destruction(place)), err
}

// StealWarning says what showing the secret during enrollment means.
func StealWarning(proof pool.Proof) ([]string, error) {
	if proof.Stage != pool.Enrolling {
		return nil, refusal.New(pool.WrongStage, "the deposits can be taken only during enrollment, and this proof's stage is %s", proof.Stage)
	}
	return []string{
		fmt.Sprintf("This publishes the secret, ends the proof, and pays you all its deposits: %s credits.", proof.Deposits),
		"No fees and no reward are paid, and no place is destroyed.",
		"Anyone who sees the event before it is in a block can copy the secret, and may get the deposits instead of you.",
	}, nil
}

// ClaimWarning says what a claim pays and destroys. With the secret in hand it
// knows which enrollments are valid before the chain does.
func ClaimWarning(v *rule.View, proof pool.Proof, secret rule.Hex32) ([]string, error) {
	wait := fmt.Sprintf("You are paid after %s, unless another participant replaces your claim; you then get nothing, and can't claim again for this place.", lasting(v.Params.ProofWaitSeconds))
	switch proof.Stage {
	case pool.Waiting:
		return []string{fmt.Sprintf("This cancels the claim of %s and cuts the payment from %s to %s credits. The fund gets the difference.",
			proof.Payee.Words(), proof.Payment(), proof.NextPayment()), wait}, nil
	case pool.Revealing:
	default:
		return nil, refusal.New(pool.WrongStage, "a claim needs the stage revealing or waiting, and this proof's stage is %s", proof.Stage)
	}
	entries, err := pool.Participants(v, proof.ID, identity.Account{}, int(proof.Enrolled))
	if err != nil {
		return nil, err
	}
	var size uint64
	for _, entry := range entries {
		if valid(entry, secret) {
			size++
		}
	}
	if size < bounty.MinSize {
		return []string{fmt.Sprintf("This publishes the secret, and the proof fails, as fewer than two participants are valid. You get the deposits, %s credits, and no place is destroyed.", proof.Deposits)}, nil
	}
	p, err := pool.Named(v, proof.Pool)
	if err != nil {
		return nil, err
	}
	proof.Fees, proof.Reward, err = p.Quote(v, size)
	return []string{
		fmt.Sprintf("This publishes the secret and destroys %d places in %s for good. Sites that need those places refuse their holders.", size, p.Name),
		fmt.Sprintf("As the pool stands, the payment is %s credits: %s of deposits, %s of fees and a reward of %s.", proof.Total(), proof.Deposits, proof.Fees, proof.Reward),
		wait,
	}, err
}
