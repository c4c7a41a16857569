// Package pool lets anyone issue places in an identity pool, and pays whoever
// holds several places in one pool to prove it. Funds, fees that await an
// answer and deposits all lie in the escrow of package credit.
package pool

import (
	"regexp"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// The types of event.
const (
	typeCreate   event.Type = "pool_create"
	typeRequest  event.Type = "pool_request"
	typeAccept   event.Type = "pool_accept"
	typeReject   event.Type = "pool_reject"
	typeWithdraw event.Type = "pool_withdraw"
	typeLink     event.Type = "pool_link"
	typeUnlink   event.Type = "pool_unlink"
	typeInitiate event.Type = "proof_initiate"
	typeEnroll   event.Type = "proof_enroll"
	typeSteal    event.Type = "proof_steal"
	typeClaim    event.Type = "proof_claim"
)

// The codes with which these rules refuse an event.
const (
	NoSuchPool       refusal.Code = "no_such_pool"
	PoolExists       refusal.Code = "pool_exists"
	BadFee           refusal.Code = "bad_fee"
	NotOperator      refusal.Code = "not_operator"
	PoolClosed       refusal.Code = "pool_closed"
	HasPlace         refusal.Code = "has_place"
	NoSuchRequest    refusal.Code = "no_such_request"
	IdentifierIssued refusal.Code = "identifier_issued"
	NoPlace          refusal.Code = "no_place"
	PlaceInProof     refusal.Code = "place_in_proof"
	NoSuchProof      refusal.Code = "no_such_proof"
	ProofExists      refusal.Code = "proof_exists"
	ProofFull        refusal.Code = "proof_full"
	WrongStage       refusal.Code = "wrong_stage"
	WrongSecret      refusal.Code = "wrong_secret"
	NotParticipant   refusal.Code = "not_participant"
	AlreadyClaimed   refusal.Code = "already_claimed"
	BadLinkConsent   refusal.Code = "bad_link_consent"
	AlreadyLinked    refusal.Code = "already_linked"
	NotLinked        refusal.Code = "not_linked"
	TooManyLinks     refusal.Code = "too_many_links"
)

// Feature is what this package adds to the state machine. What takes credits
// from its signer is high-value, or a stolen device could pay them to its own pool.
// So is accepting, or it could issue places to Sybils and collect the fund.
// A link hands over bounties, and its rule asks for the approvals of both sides.
var Feature = rule.Feature{
	Kinds: []rule.Kind{
		{Type: typeCreate, Code: 60, Signer: rule.ActiveKey, Mature: true, Prepare: prepare[createBody]},
		{Type: typeRequest, Code: 61, Signer: rule.ActiveKey, HighValue: true, Prepare: prepare[requestBody]},
		{Type: typeAccept, Code: 62, Signer: rule.ActiveKey, HighValue: true, Prepare: prepare[acceptBody]},
		{Type: typeReject, Code: 63, Signer: rule.ActiveKey, Prepare: prepare[rejectBody]},
		{Type: typeWithdraw, Code: 64, Signer: rule.ActiveKey, Prepare: prepare[withdrawBody]},
		{Type: typeLink, Code: 65, To: rule.Required, Signer: rule.ActiveKey, Prepare: prepareLink},
		{Type: typeUnlink, Code: 66, Signer: rule.ActiveKey, Prepare: prepare[unlinkBody]},
		{Type: typeInitiate, Code: 67, Signer: rule.ActiveKey, HighValue: true, Prepare: prepare[initiateBody]},
		{Type: typeEnroll, Code: 68, Signer: rule.ActiveKey, HighValue: true, Prepare: prepare[enrollBody]},
		{Type: typeSteal, Code: 69, Signer: rule.ActiveKey, Prepare: prepare[stealBody]},
		{Type: typeClaim, Code: 70, Signer: rule.ActiveKey, Prepare: prepare[claimBody]},
	},
	Upkeep: func(c *rule.Change) error {
		if err := expireRequests(c); err != nil {
			return err
		}
		return advanceProofs(c)
	},
}

// body is an event's body that holds all that its rule needs.
type body interface {
	// check makes the checks that need no state.
	check() error
	apply(*rule.Change, *rule.Holder) error
}

// The longest name of a pool and the longest identifier, in bytes.
const (
	maxName       = 32
	maxIdentifier = 64
)

var (
	namePattern       = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)
	identifierPattern = regexp.MustCompile(`^[!-~]+$`)
)

// CheckName refuses what can't be a pool's name. Policies trust a pool by its
// name, so it has no letters that only look like others.
func CheckName(name string) error {
	if len(name) > maxName || !namePattern.MatchString(name) {
		return refusal.New(event.Malformed, "%.40q is not a pool's name; use 1 to %d lower-case ASCII letters and digits, with single hyphens between them", name, maxName)
	}
	return nil
}

// CheckIdentifier refuses what can't identify a place.
func CheckIdentifier(identifier string) error {
	if len(identifier) > maxIdentifier || !identifierPattern.MatchString(identifier) {
		return refusal.New(event.Malformed, "%.70q is not an identifier; use 1 to %d printable ASCII characters, and no spaces", identifier, maxIdentifier)
	}
	return nil
}

// within starts the keys of a pool's records. No name has a zero, so no pool's
// keys start with another's.
func within(name string) []byte { return append([]byte(name), 0) }

// budget is what an identity has used of its rate limits.
type budget struct {
	Pools rule.Allowance `cbor:"1,keyasint,omitzero"`
	Acts  rule.Allowance `cbor:"2,keyasint,omitzero"`
}

const budgets rule.Shelf[budget] = "pb" // by account

// chargeAct limits what would be free to repeat, since its credits can come back.
func chargeAct(c *rule.Change, from *rule.Holder) error {
	b, _, err := budgets.Get(c.View, from.Account[:])
	if err == nil {
		err = b.Acts.Charge(c.View, from, "pool requests, links and proofs", c.Params.PoolActIntervalSeconds, c.Params.PoolActSavings)
	}
	budgets.Put(c, b, from.Account[:])
	return err
}

func prepare[B body](_ *params.Genesis, e *event.Event) (rule.Rule, error) {
	b, err := event.DecodeBody[B](e)
	if err != nil {
		return nil, err
	}
	return b.apply, b.check()
}
