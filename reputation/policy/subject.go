package policy

import (
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// Subject is what is known about one key at one moment.
type Subject struct {
	// Registered is false for an unknown key, whose Identity is zero.
	Registered bool
	Identity   reputation.Identity
	Params     params.Params
	Now        time.Time

	// noJuries is set for a revoked identity on a network without founders.
	noJuries bool

	// What Gather found of each kind of evidence.
	trust      trustEvidence
	custody    custodyEvidence
	sponsor    sponsorEvidence
	credit     creditEvidence
	wot        wotEvidence
	pool       poolEvidence
	credential credentialEvidence
	vouch      vouchEvidence
	jury       jury.Counts
}

// gatherers each read one kind of evidence, for the facts beside them. They see
// unknown keys too, and may use what an earlier one found. None may scan a state
// that is read through proofs, as no proof shows that a list is complete.
var gatherers = []struct {
	facts  []*fact
	gather func(*Subject, *rule.View) error
}{
	{slices.Concat(trustFacts, vouchFacts), (*Subject).gatherTrust},
	{custodyFacts, (*Subject).gatherCustody},
	{sponsorFacts, (*Subject).gatherSponsor},
	{creditFacts, (*Subject).gatherCredit},
	{wotFacts, (*Subject).gatherWot},
	{credentialFacts, (*Subject).gatherCredential},
	{vouchFacts, (*Subject).gatherVouch},
	{juryFacts, (*Subject).gatherJury},
}

// Gather reads all that a policy may ask about a key, and of the pools only
// those given.
func Gather(ledger *reputation.Ledger, key identity.PublicKey, now time.Time, pools ...string) (Subject, error) {
	s, err := subjectOf(ledger, key, now)
	if err != nil {
		return s, err
	}
	view := ledger.View()
	for _, kind := range gatherers {
		if err := kind.gather(&s, view); err != nil {
			return s, err
		}
	}
	err = s.gatherPools(view, pools)
	return s, err
}

// subjectOf reads the core facts.
func subjectOf(ledger *reputation.Ledger, key identity.PublicKey, now time.Time) (Subject, error) {
	s := Subject{Params: *ledger.View().Params, Now: now}
	if found, err := ledger.Identity(key); err == nil {
		s.Registered, s.Identity = true, *found
	} else if refusal.CodeOf(err) != reputation.NotRegistered {
		return s, err
	}
	if s.Identity.Revoked {
		err := trust.RequireRoot(ledger.View())
		if s.noJuries = refusal.CodeOf(err) != ""; !s.noJuries {
			return s, err
		}
	}
	return s, nil
}
