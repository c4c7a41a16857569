package reputation

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/pow"
	"github.com/repute-net/repute/reputation/rule"
)

type solutionBody struct {
	Challenge event.ID   `json:"challenge"`
	Nonce     pow.Nonce  `json:"pow_nonce"`
	Hash      rule.Hex32 `json:"solution_hash_hex"`
}

// SolutionDraft returns the answer to a challenge.
func SolutionDraft(challenge event.ID, s pow.Solution) event.Draft {
	return rule.Draft(TypeSolution, identity.PublicKey{}, solutionBody{Challenge: challenge, Nonce: s.Nonce, Hash: s.Hash})
}

func prepareSolution(g *params.Genesis, e *event.Event) (step, error) {
	p := &g.Params
	body, err := event.DecodeBody[solutionBody](e)
	if err != nil {
		return nil, err
	}
	if !pow.ForBits(int(p.ChallengeBits)).MetBy(body.Hash) {
		return nil, refusal.New(WrongSolution, "a solution needs %d bits of work", p.ChallengeBits)
	}
	return func(c *change) error { return c.solve(e.From, body) }, nil
}

// solve rewards an answer in time, which also shows that its sender is still
// present.
func (c *change) solve(key identity.PublicKey, body solutionBody) error {
	r, err := c.signer(key, rule.AnyDevice)
	switch {
	case err != nil:
		return err
	case r.closed == body.Challenge:
		return refusal.New(ChallengeClosed, "challenge %s has ended already", body.Challenge)
	case !r.challengeIs(body.Challenge):
		return refusal.New(NotYourChallenge, "challenge %s is not open for %s", body.Challenge, key)
	case c.Expired(r.challenge):
		return refusal.New(ChallengeExpired, "challenge %s expired before this answer reached a block", body.Challenge)
	case pow.Hash(r.challenge.Data, uint64(body.Nonce)) != body.Hash:
		return refusal.New(WrongSolution, "solution_hash_hex is not the hash of the challenge's data and pow_nonce")
	}
	t, err := c.totals()
	if err != nil {
		return err
	}
	interval, err := c.interval(r.account, t)
	if err != nil {
		return err
	}
	r.closeChallenge()
	r.balance += c.params.SolveReward
	r.solved++
	c.renewLease(r, t, interval)
	c.put(r)
	c.putTotals(t)
	return nil
}
