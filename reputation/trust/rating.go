package trust

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/eigentrust"
	"github.com/repute-net/repute/reputation/rule"
)

// TypeRating sets, changes or withdraws what one identity thinks of another.
const TypeRating event.Type = "rating"

// The refusals of a rating.
const (
	SelfRating     refusal.Code = "self_rating"
	NoSuchRating   refusal.Code = "no_such_rating"
	TooManyRatings refusal.Code = "too_many_ratings"
)

type ratingBody struct {
	Value *int64 `json:"value"`
}

// RatingDraft rates an identity from -10 to 10, where 0 withdraws a rating.
func RatingDraft(to identity.PublicKey, value int64) event.Draft {
	return rule.Draft(TypeRating, to, ratingBody{&value})
}

func prepareRating(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[ratingBody](e)
	switch {
	case err != nil:
		return nil, err
	case body.Value == nil || *body.Value < -eigentrust.MaxRating || *body.Value > eigentrust.MaxRating:
		return nil, refusal.New(event.Malformed, "a rating's value is a whole number from -%d to %[1]d, where 0 withdraws it", eigentrust.MaxRating)
	case len(g.Founders) == 0:
		return nil, errNoRoot
	}
	return func(c *rule.Change, from *rule.Holder) error { return rate(c, from, e.To, int8(*body.Value)) }, nil
}

func rate(c *rule.Change, from *rule.Holder, target identity.PublicKey, value int8) error {
	to, err := c.Target(target)
	// A rating of a revoked identity still takes one of its rater's places.
	if err != nil && (value != 0 || refusal.CodeOf(err) != rule.Revoked) {
		return err
	}
	if to.Account == from.Account {
		return refusal.New(SelfRating, "%s can't rate itself", from)
	}
	old, err := ratingOf(c.View, from.Account, to.Account)
	if err != nil {
		return err
	}
	r, _, err := raters.Get(c.View, from.Account[:])
	switch {
	case err != nil:
		return err
	case old == 0 && value == 0:
		return refusal.New(NoSuchRating, "%s has no rating of %s to withdraw", from, to)
	case old == 0 && r.Given >= c.Params.MaxRatings:
		return refusal.New(TooManyRatings, "%s has rated %d identities, which is the limit; withdraw a rating first, by rating 0", from, r.Given)
	case old == 0:
		r.Given++
	case value == 0:
		r.Given--
	}
	if err := r.Allowance.Charge(c.View, from, "ratings", c.Params.RatingIntervalSeconds, c.Params.RatingSavings); err != nil {
		return err
	}
	raters.Put(c, r, from.Account[:])
	putRating(c, from.Account, to.Account, value)
	return nil
}
