package reputation

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/stored"
)

// Challenge is a puzzle that an identity has been asked to solve.
type Challenge = stored.Challenge

type challengeBody struct {
	Data      rule.Hex32 `json:"challenge_data_hex"`
	Bits      int64      `json:"difficulty_bits"`
	ExpiresIn int64      `json:"expires_in"`
}

// ChallengeDraft returns a challenge on the network's terms.
func ChallengeDraft(p *params.Params, to identity.PublicKey, data [32]byte) event.Draft {
	return rule.Draft(TypeChallenge, to, challengeBody{Data: data, Bits: p.ChallengeBits, ExpiresIn: p.ChallengeWindowSeconds})
}

// Expired reports whether the time to answer is over.
func (l *Ledger) Expired(c *Challenge) bool { return l.windowsPassed(c, 1) }

// lapsed reports whether the time to file an ignore is over too.
func (l *Ledger) lapsed(c *Challenge) bool { return l.windowsPassed(c, 2) }

// windowsPassed asks for both seconds and blocks: a chain that stalls, or one
// that races, must not take away the chance to answer.
func (l *Ledger) windowsPassed(c *Challenge, windows int64) bool {
	return l.block.Time >= c.OpenedAt+windows*l.params.ChallengeWindowSeconds*1000 &&
		l.block.Height >= c.Height+uint64(windows*l.params.ChallengeWindowBlocks)
}

func (l *Ledger) open(r *record) *Challenge {
	if r.challenge == nil || l.lapsed(r.challenge) {
		return nil
	}
	return r.challenge
}

func (r *record) challengeIs(id event.ID) bool { return r.challenge != nil && r.challenge.ID == id }

func (r *record) closeChallenge() { r.closed, r.challenge = r.challenge.ID, nil }

// SavedChallenges returns how many challenges an identity may issue now.
func (l *Ledger) SavedChallenges(key identity.PublicKey) (int64, error) {
	r, err := l.signer(key, rule.ActiveKey)
	if err != nil {
		return 0, err
	}
	t, err := l.totals()
	if err != nil {
		return 0, err
	}
	interval, err := l.interval(r.account, t)
	savings := l.params.ChallengeSavings
	return l.forgiven(r.issueAllowance, interval, savings).Saved(l.block.Time, interval, savings), err
}

func (l *Ledger) checkTarget(r *record, t *totals) error {
	if !l.present(r) {
		return refusal.New(TargetAbsent, "%s is absent, and only a present identity can be challenged", r.key)
	}
	if l.open(r) != nil {
		return refusal.New(ChallengePending, "%s has a pending challenge already", r.key)
	}
	interval, err := l.interval(r.account, t)
	if err != nil {
		return err
	}
	if wait := r.challengedAt + interval/l.params.ChallengesPerTarget - l.block.Time; wait > 0 {
		return refusal.New(TooSoon, "it is too soon to challenge %s again; try in %d s", r.key, rule.Seconds(wait))
	}
	return nil
}

func prepareChallenge(g *params.Genesis, e *event.Event) (step, error) {
	p := &g.Params
	body, err := event.DecodeBody[challengeBody](e)
	switch {
	case err != nil:
		return nil, err
	case e.From == e.To:
		return nil, refusal.New(SelfChallenge, "an identity can't challenge itself")
	case body.Bits != p.ChallengeBits || body.ExpiresIn != p.ChallengeWindowSeconds:
		return nil, refusal.New(AlteredTerms, "on this network difficulty_bits must be %d and expires_in must be %d",
			p.ChallengeBits, p.ChallengeWindowSeconds)
	}
	return func(c *change) error { return c.challenge(e, body.Data) }, nil
}

// challenge opens a challenge. It counts from this block and not from its
// issuedAt, so an issuer gains nothing by holding it back.
func (c *change) challenge(e *event.Event, data [32]byte) error {
	issuer, err := c.signer(e.From, rule.ActiveKey)
	if err != nil {
		return err
	}
	target, err := c.signer(e.To, rule.AnyDevice)
	if err != nil {
		return err
	}
	if issuer.account == target.account {
		return refusal.New(SelfChallenge, "an identity can't challenge itself")
	}
	t, err := c.totals()
	if err != nil {
		return err
	}
	if err := c.checkTarget(target, t); err != nil {
		return err
	}
	interval, err := c.interval(issuer.account, t)
	if err != nil {
		return err
	}
	issuer.issueAllowance = c.forgiven(issuer.issueAllowance, interval, c.params.ChallengeSavings)
	if wait := issuer.issueAllowance.Spend(c.block.Time, interval, c.params.ChallengeSavings); wait > 0 {
		return refusal.New(NoAllowance, "it is too soon for %s to issue another challenge; it earns the next in %d s", e.From, rule.Seconds(wait))
	}
	target.challengedAt = c.block.Time
	target.challenge = &Challenge{ID: e.ID(), Data: data, Issuer: e.From, OpenedAt: c.block.Time, Height: c.block.Height}
	c.put(issuer)
	c.put(target)
	return nil
}

// Closes returns the challenge that a solution or an ignore ends.
func Closes(e *event.Event) (event.ID, bool) {
	switch e.Type {
	case TypeSolution:
		body, err := event.DecodeBody[solutionBody](e)
		return body.Challenge, err == nil
	case TypeIgnore:
		body, err := event.DecodeBody[ignoreBody](e)
		return body.Challenge, err == nil
	}
	return event.ID{}, false
}
