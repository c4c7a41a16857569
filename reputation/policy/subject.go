package policy

import (
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
)

// Subject is what is known about one key at one moment.
type Subject struct {
	// Registered is false for an unknown key, whose Identity is zero.
	Registered bool
	Identity   reputation.Identity
	Params     params.Params
	Now        time.Time

	// What Gather found of each kind of evidence.
	trust      trustEvidence
	custody    custodyEvidence
	sponsor    sponsorEvidence
	credit     creditEvidence
	wot        wotEvidence
	pool       poolEvidence
	credential credentialEvidence
	vouch      vouchEvidence
	jury       juryEvidence
}

// gatherers each read one kind of evidence. They see unknown keys too.
var gatherers = []func(*Subject, *rule.View) error{
	(*Subject).gatherTrust,
	(*Subject).gatherCustody,
	(*Subject).gatherSponsor,
	(*Subject).gatherCredit,
	(*Subject).gatherWot,
	(*Subject).gatherCredential,
	(*Subject).gatherVouch,
	(*Subject).gatherJury,
}

// Gather reads all that a policy may ask about a key, and of the pools only
// those given.
func Gather(ledger *reputation.Ledger, key identity.PublicKey, now time.Time, pools ...string) (Subject, error) {
	s, err := subjectOf(ledger, key, now)
	if err != nil {
		return s, err
	}
	view := ledger.View()
	for _, gather := range gatherers {
		if err := gather(&s, view); err != nil {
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
	return s, nil
}
