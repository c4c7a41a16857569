package params

import (
	"encoding/json"
	"fmt"
	"slices"
	"strings"

	"github.com/repute-net/repute/chain/identity"
)

// Ruleset holds the constants of the score and of juries, and says whose word
// on a person counts. Unlike Params, a network's signers can replace it. Its
// days last Params.DaySeconds.
//
// A field that is added later must be tagged omitzero, so that a ruleset
// without it keeps its hash.
type Ruleset struct {
	ID           string     `json:"id"`
	Weights      Weights    `json:"weights"`
	Caps         Caps       `json:"caps"`
	Vouch        VouchRules `json:"vouch"`
	Decay        `json:"decay"`
	Diversity    Diversity    `json:"diversity"`
	Detections   Detections   `json:"detections"`
	Adjudication Adjudication `json:"adjudication"`
	// WotWeight is what membership of the web of trust adds to K.
	WotWeight Decimal `json:"wot_weight"`
	// A status list older than StatusTTLDays leaves its credentials StaleFactor of their weight.
	StatusTTLDays int64            `json:"status_ttl_days"`
	StaleFactor   Decimal          `json:"stale_factor"`
	Issuers       []Issuer         `json:"issuers,omitempty"`
	Pools         []AccreditedPool `json:"pools,omitempty"`
	// TimeLockDays is how long the next ruleset waits after its adoption.
	TimeLockDays int64 `json:"timeLockDays"`
	// AnonymousKeys is the CID of the keys for anonymous proofs, if the network has chosen any.
	AnonymousKeys string `json:"anonymous_keys,omitzero"`
}

// Weights multiply the factors K, A, V, R and T, in this order.
type Weights struct {
	Alpha Decimal `json:"alpha"`
	Beta  Decimal `json:"beta"`
	Gamma Decimal `json:"gamma"`
	Delta Decimal `json:"delta"`
	Tau   Decimal `json:"tau"`
}

// Caps are the most that each factor can be.
type Caps struct {
	K Decimal `json:"K"`
	A Decimal `json:"A"`
	V Decimal `json:"V"`
	R Decimal `json:"R"`
	T Decimal `json:"T"`
}

// VouchRules say how many vouches an identity has, and what one is worth.
type VouchRules struct {
	BudgetBase   Decimal `json:"budget_base"`
	BudgetLambda Decimal `json:"budget_lambda"`
	MaxImpact    Decimal `json:"max_impact"`
	// Aggregation and Epoch each have one value, which the document states.
	Aggregation string `json:"agg"`
	Epoch       string `json:"per_epoch"`
	Bond        `json:"bond"`
}

// Bond is what a voucher loses when someone it vouched for is convicted.
type Bond struct {
	BondType       string  `json:"type"`
	BondDecay      Decimal `json:"decay_on_abuse"`
	BondWindowDays int64   `json:"window_days"`
}

// Decay says how evidence fades.
type Decay struct {
	HalfLives HalfLives `json:"half_life_days"`
}

// HalfLives are in days.
type HalfLives struct {
	V int64 `json:"V"`
	R int64 `json:"R"`
	T int64 `json:"T"`
}

// Diversity lowers vouches that come from one circle.
type Diversity struct {
	OverlapPenalty   Decimal `json:"community_overlap_penalty"`
	OverlapThreshold Decimal `json:"overlap_threshold"`
	MinClusters      int64   `json:"min_clusters"`
}

// Detections describe the patterns of collusion. A penalty is the share of its
// weight that an implicated vouch loses.
type Detections struct {
	// WindowDays is the time within which a core or a burst counts as sudden.
	WindowDays int64 `json:"window_days"`
	// A dense core is at least CoreMinSize vouchers who share at least as many subjects.
	CorePenalty Decimal `json:"core_penalty"`
	CoreMinSize int64   `json:"core_min_size"`
	// A cycle is vouches that lead back to their voucher.
	CyclePenalty Decimal `json:"cycle_penalty"`
	// A burst is at least BurstMinOut vouches given, with at most BurstMaxIn received.
	BurstPenalty Decimal `json:"burst_penalty"`
	BurstMinOut  int64   `json:"burst_min_out"`
	BurstMaxIn   int64   `json:"burst_max_in"`
}

// Adjudication sizes the juries.
type Adjudication struct {
	PoolSize         int64 `json:"pool_size"`
	Quorum           int64 `json:"quorum"`
	AppealPoolSize   int64 `json:"appeal_pool_size"`
	AppealQuorum     int64 `json:"appeal_quorum"`
	AppealWindowDays int64 `json:"appeal_window_days"`
	// MinScore is the score that a juror needs, of 100: 65 is 65,000,000 millionths.
	MinScore Decimal `json:"min_score"`
}

// Issuer is an accredited issuer of credentials.
type Issuer struct {
	DID string `json:"did"`
	// Key is the key in a did:key. A did:web pins one, because no rule fetches.
	Key     identity.PublicKey `json:"key,omitzero"`
	Classes []string           `json:"classes"`
	Weight  Decimal            `json:"weight"`
}

// AccreditedPool is a pool whose verification counts as personhood.
type AccreditedPool struct {
	Name   string  `json:"name"`
	Weight Decimal `json:"weight"`
}

// CredentialClasses returns every class that an issuer can be accredited for.
func CredentialClasses() []string {
	return []string{"personhood", "kyc", "education", "employment", "other"}
}

// StandardRuleset returns the first ruleset of a network that names no other.
// It accredits nobody.
func StandardRuleset() Ruleset {
	return Ruleset{
		ID:      "v1.3",
		Weights: Weights{Alpha: 400_000, Beta: 200_000, Gamma: 250_000, Delta: 100_000, Tau: 50_000},
		Caps:    Caps{K: million, A: 800_000, V: 900_000, R: 900_000, T: 200_000},
		Vouch: VouchRules{
			BudgetBase: 2 * million, BudgetLambda: 1_200_000, MaxImpact: 50_000, Aggregation: "sqrt", Epoch: "monthly",
			Bond: Bond{BondType: "reputation", BondDecay: 50_000, BondWindowDays: 90},
		},
		Decay:     Decay{HalfLives{V: 120, R: 180, T: 90}},
		Diversity: Diversity{OverlapPenalty: 150_000, OverlapThreshold: 600_000, MinClusters: 3},
		Detections: Detections{
			WindowDays: 7, CorePenalty: 500_000, CoreMinSize: 3, CyclePenalty: 300_000,
			BurstPenalty: 300_000, BurstMinOut: 5, BurstMaxIn: 1,
		},
		Adjudication: Adjudication{PoolSize: 9, Quorum: 6, AppealPoolSize: 15, AppealQuorum: 10, AppealWindowDays: 14, MinScore: 65 * million},
		WotWeight:    million, StatusTTLDays: 30, StaleFactor: 500_000, TimeLockDays: 7,
	}
}

// KeyIssuer returns a did:key issuer that is accredited for every class.
func KeyIssuer(key identity.PublicKey, weight Decimal) Issuer {
	return Issuer{DID: key.DID(), Key: key, Classes: CredentialClasses(), Weight: weight}
}

// Issuer returns the accredited issuer with a DID.
func (r *Ruleset) Issuer(did string) (Issuer, bool) {
	at := slices.IndexFunc(r.Issuers, func(i Issuer) bool { return i.DID == did })
	if at < 0 {
		return Issuer{}, false
	}
	return r.Issuers[at], true
}

// issuerFields is Issuer without its methods.
type issuerFields Issuer

func (i Issuer) isKey() bool { return strings.HasPrefix(i.DID, "did:key:") }

// MarshalJSON leaves out a key that the DID already spells.
func (i Issuer) MarshalJSON() ([]byte, error) {
	if i.isKey() {
		i.Key = identity.PublicKey{}
	}
	return json.Marshal(issuerFields(i))
}

// UnmarshalJSON takes a did:key's key from the DID.
func (i *Issuer) UnmarshalJSON(raw []byte) (err error) {
	if err = json.Unmarshal(raw, (*issuerFields)(i)); err != nil || !i.isKey() {
		return err
	}
	if !i.Key.IsZero() {
		return fmt.Errorf("issuer %.70q is its own key; only a did:web has the field key", i.DID)
	}
	if i.Key, err = identity.Parse(i.DID); err != nil {
		return fmt.Errorf("issuer %.70q: %w", i.DID, err)
	}
	i.DID = i.Key.DID()
	return nil
}
