package params

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"
)

const (
	// MaxRulesetBytes is the largest canonical ruleset. In base64url it fits one
	// event beside an ML-DSA key and signature.
	MaxRulesetBytes = 6144
	// maxJurySeats bounds the work of drawing and counting one jury.
	maxJurySeats = 51

	maxRulesetDays   = 3650
	leastAccredited  = 200_000
	maxWebDIDLength  = 256
	maxPoolNameBytes = 32
)

var (
	rulesetID = regexp.MustCompile(`^[A-Za-z0-9][A-Za-z0-9._-]{0,31}$`)
	webDID    = regexp.MustCompile(`^did:web:[a-z0-9]([a-z0-9.-]*[a-z0-9])?(%3A[0-9]{1,5})?(:[A-Za-z0-9._-]+)*$`)
	// blobCID is the one spelling of a CID of version 1, raw, with SHA-256.
	blobCID  = regexp.MustCompile(`^bafkrei[a-h][a-z2-7]{50}[aeimquy4]$`)
	poolName = regexp.MustCompile(`^[a-z0-9]+(-[a-z0-9]+)*$`)
)

func within[N Decimal | int64](name string, value, least, most N) error {
	if value < least || value > most {
		return fmt.Errorf("%s must be between %v and %v, not %v", name, least, most, value)
	}
	return nil
}

func share(name string, value Decimal) error { return within(name, value, 0, million) }

func days(name string, value int64) error { return within(name, value, 1, maxRulesetDays) }

func only(name, value, want string) error {
	if value != want {
		return fmt.Errorf("%s must be %q, the only kind that these rules know, not %.40q", name, want, value)
	}
	return nil
}

// validate names the first constant that is out of bounds. The bounds keep a
// score within 0 to 100, its products inside an int64, and a jury's work small.
func (r *Ruleset) validate() error {
	if !rulesetID.MatchString(r.ID) || r.ID == "active" {
		return fmt.Errorf("id must be a version such as v1.4: 1 to 32 letters, digits, points, hyphens or underscores, other than \"active\"; not %.40q", r.ID)
	}
	w, c, v, d, a := r.Weights, r.Caps, r.Vouch, r.Detections, r.Adjudication
	err := cmp.Or(
		share("weights.alpha", w.Alpha), share("weights.beta", w.Beta), share("weights.gamma", w.Gamma),
		share("weights.delta", w.Delta), share("weights.tau", w.Tau),
		share("the sum of the weights alpha, beta, gamma and tau", w.Alpha+w.Beta+w.Gamma+w.Tau),
		share("caps.K", c.K), share("caps.A", c.A), share("caps.V", c.V), share("caps.R", c.R), share("caps.T", c.T),
		within("vouch.budget_base", v.BudgetBase, 0, 20*million),
		within("vouch.budget_lambda", v.BudgetLambda, 0, 5*million),
		share("vouch.max_impact", v.MaxImpact),
		only("vouch.agg", v.Aggregation, "sqrt"), only("vouch.per_epoch", v.Epoch, "monthly"),
		only("vouch.bond.type", v.BondType, "reputation"),
		share("vouch.bond.decay_on_abuse", v.BondDecay), days("vouch.bond.window_days", v.BondWindowDays),
		days("decay.half_life_days.V", r.HalfLives.V), days("decay.half_life_days.R", r.HalfLives.R), days("decay.half_life_days.T", r.HalfLives.T),
		share("diversity.community_overlap_penalty", r.Diversity.OverlapPenalty),
		share("diversity.overlap_threshold", r.Diversity.OverlapThreshold),
		within("diversity.min_clusters", r.Diversity.MinClusters, 1, 16),
		days("detections.window_days", d.WindowDays),
		// A detection lowers a vouch, and never voids it.
		within("detections.core_penalty", d.CorePenalty, 0, 900_000),
		within("detections.cycle_penalty", d.CyclePenalty, 0, 900_000),
		within("detections.burst_penalty", d.BurstPenalty, 0, 900_000),
		within("detections.core_min_size", d.CoreMinSize, 2, 16),
		within("detections.burst_min_out", d.BurstMinOut, 2, 1000),
		within("detections.burst_max_in", d.BurstMaxIn, 0, 1000),
		within("adjudication.pool_size", a.PoolSize, 1, maxJurySeats),
		within("adjudication.quorum, a majority of pool_size,", a.Quorum, a.PoolSize/2+1, a.PoolSize),
		within("adjudication.appeal_pool_size, no less than pool_size,", a.AppealPoolSize, a.PoolSize, maxJurySeats),
		within("adjudication.appeal_quorum, a majority of appeal_pool_size,", a.AppealQuorum, a.AppealPoolSize/2+1, a.AppealPoolSize),
		days("adjudication.appeal_window_days", a.AppealWindowDays),
		within("adjudication.min_score", a.MinScore, 0, 100*million),
		share("wot_weight", r.WotWeight), days("status_ttl_days", r.StatusTTLDays), share("stale_factor", r.StaleFactor),
		within("timeLockDays", r.TimeLockDays, 1, 365),
		r.validateIssuers(), r.validatePools(), r.validateAnonymousKeys(),
	)
	if err != nil {
		return err
	}
	if size := len(r.Canonical()); size > MaxRulesetBytes {
		return fmt.Errorf("this ruleset has %d bytes without spacing, and may have %d; accredit fewer issuers or pools", size, MaxRulesetBytes)
	}
	return nil
}

func (r *Ruleset) validateAnonymousKeys() error {
	if r.AnonymousKeys != "" && !blobCID.MatchString(r.AnonymousKeys) {
		return fmt.Errorf("anonymous_keys must be the CID of a ceremony's keys, which has 59 characters and starts with bafkrei; not %.80q", r.AnonymousKeys)
	}
	return nil
}

func (r *Ruleset) validateIssuers() error {
	for at, i := range r.Issuers {
		err := i.validate()
		if slices.ContainsFunc(r.Issuers[:at], func(other Issuer) bool { return other.DID == i.DID || other.Key == i.Key }) {
			err = cmp.Or(err, errors.New("it, or its key, is listed twice"))
		}
		if err != nil {
			return fmt.Errorf("issuer %.70q: %w", i.DID, err)
		}
	}
	return nil
}

func (i Issuer) validate() error {
	known := CredentialClasses()
	switch {
	case i.isKey() && (i.Key.IsZero() || i.Key.DID() != i.DID):
		return errors.New("its key is not the one in its DID")
	case !i.isKey() && (len(i.DID) > maxWebDIDLength || !webDID.MatchString(i.DID)):
		return fmt.Errorf("did must be a did:key, or a did:web of at most %d bytes with its host in lower case", maxWebDIDLength)
	case i.Key.IsZero():
		return errors.New("a did:web needs the field key, the did:key that it signs with, because no rule fetches")
	case len(i.Classes) == 0:
		return fmt.Errorf("classes must name at least one of %s", strings.Join(known, ", "))
	}
	for at, class := range i.Classes {
		if !slices.Contains(known, class) || slices.Contains(i.Classes[:at], class) {
			return fmt.Errorf("the class %.40q is unknown or repeated; the classes are %s", class, strings.Join(known, ", "))
		}
	}
	return within("weight", i.Weight, leastAccredited, million)
}

func (r *Ruleset) validatePools() error {
	for at, p := range r.Pools {
		if len(p.Name) > maxPoolNameBytes || !poolName.MatchString(p.Name) {
			return fmt.Errorf("%.40q is not a pool's name; use 1 to %d lower-case ASCII letters and digits, with single hyphens between them", p.Name, maxPoolNameBytes)
		}
		if slices.ContainsFunc(r.Pools[:at], func(other AccreditedPool) bool { return other.Name == p.Name }) {
			return fmt.Errorf("pool %s is listed twice", p.Name)
		}
		if err := within("the weight of pool "+p.Name, p.Weight, leastAccredited, million); err != nil {
			return err
		}
	}
	return nil
}
