package reputation

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/anon/commitment"
	"github.com/repute-net/repute/reputation/committee"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
	"github.com/repute-net/repute/reputation/scoring"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
)

// The types of event whose rules are in this package.
const (
	TypeRegister  event.Type = "identity_register"
	TypeSolution  event.Type = "reputation_mine"
	TypeIgnore    event.Type = "reputation_ignore"
	TypeChallenge event.Type = "rep_challenge"
	TypePresence  event.Type = "presence"
)

const defaultTopic = "transactions"

// features lists the kinds of evidence, in the order of their upkeep.
var features = []rule.Feature{
	ruleset.Feature,
	trust.Feature,
	scoring.Feature,
	tables.Feature(),
	custody.Feature,
	sponsor.Feature,
	credit.Feature,
	wot.Feature,
	pool.Feature,
	credential.Feature,
	vouch.Feature,
	jury.Feature,
	committee.Feature,
	commitment.Feature,
}

// kind is one row of the event table.
type kind struct {
	rule.Kind
	topic   string
	prepare func(*params.Genesis, *event.Event) (step, error)
}

var kinds = withFeatures(map[event.Type]kind{
	TypeRegister:  {rule.Kind{Code: 10}, defaultTopic, prepareRegister},
	TypeSolution:  {rule.Kind{Code: 11}, "solutions", prepareSolution},
	TypeIgnore:    {rule.Kind{Code: 12, To: rule.Required}, defaultTopic, prepareIgnore},
	TypeChallenge: {rule.Kind{Code: 13, To: rule.Required}, "challenges", prepareChallenge},
	TypePresence:  {rule.Kind{Code: 14}, defaultTopic, preparePresence},
})

func withFeatures(table map[event.Type]kind) map[event.Type]kind {
	for _, f := range features {
		for _, k := range f.Kinds {
			table[k.Type] = kind{k, defaultTopic, guarded(k)}
		}
	}
	return table
}

// Code returns the number by which Anonity's clients know a type of event.
func Code(t event.Type) int { return kinds[t].Code }
