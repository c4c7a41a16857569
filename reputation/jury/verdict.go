package jury

import (
	"cmp"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// verdict needs a quorum of revealed votes, and more than half of those to
// change anything. The severity is the highest that more than half would give.
func (k *Case) verdict() Vote {
	r := k.Round()
	revealed := r.count(Seat.revealed)
	if revealed < r.Quorum {
		return Vote{Outcome: NoQuorum}
	}
	for severity := int64(MaxSeverity); severity > 0; severity-- {
		if 2*r.count(func(s Seat) bool { return s.Vote.Severity >= severity }) > revealed {
			return Vote{Guilty, severity}
		}
	}
	switch {
	case 2*r.tally(Malicious) > revealed:
		return Vote{Outcome: Malicious}
	case 2*r.tally(Reinstate) > revealed:
		return Vote{Outcome: Reinstate}
	case k.Plea:
		return Vote{Outcome: Uphold}
	}
	return Vote{Outcome: NotGuilty}
}

// decide ends the latest round.
func (k *Case) decide(c *rule.Change) error {
	r := k.Round()
	r.Verdict, r.DecidedAt = k.verdict(), c.Block.Time
	hearing.Delete(c, k.place())
	for _, s := range r.Seats {
		awaited.Delete(c, s.Juror[:], k.place())
	}
	err := k.payJury(c)
	switch {
	case k.Number() == 0:
		err = cmp.Or(err, k.occupy(c, -1), k.impose(c, r.Verdict))
	case r.Verdict.Outcome != NoQuorum && r.Verdict != k.Verdict:
		err = cmp.Or(err, k.overturn(c, r.Verdict))
	}
	if err != nil {
		return err
	}
	if k.Plea || k.Number() > 0 || r.Verdict.Outcome == NoQuorum {
		k.close(c)
		return nil
	}
	rules, err := ruleset.Active(c.View)
	if err != nil {
		return err
	}
	loser := k.Loser()
	awaited.Put(c, k.ID, loser[:], k.place())
	return k.enter(c, Appealable, rules.Adjudication.AppealWindowDays*c.Params.DaySeconds, c.Params.JuryWindowBlocks)
}

func (k *Case) mark(c *rule.Change, a identity.Account, kind MarkKind, severity int64) error {
	return Brand(c, a, Mark{Case: k.ID, Context: k.Context, At: c.Block.Time, Severity: severity, Kind: kind})
}

func (k *Case) unmark(c *rule.Change, a identity.Account, kind MarkKind) error {
	marks.Delete(c, a[:], k.ID[:])
	return countMarks(c, a, kind, -1)
}

func (v Vote) weight() int64 { return v.Severity * rule.One / MaxSeverity }

// impose puts a verdict in force.
func (k *Case) impose(c *rule.Change, verdict Vote) error {
	k.Verdict = verdict
	switch verdict.Outcome {
	case Guilty:
		return cmp.Or(k.mark(c, k.Target, Conviction, verdict.weight()), credential.Blame(c, k.Target))
	case Malicious:
		added, err := c.Adjust(k.Reporter, -c.Params.MaliciousCost, 0)
		k.Fine = -added
		return cmp.Or(err, k.mark(c, k.Reporter, MaliciousReport, c.Params.MaliciousSeverity))
	case Reinstate:
		return c.Reinstate(k.Target, c.Params.ReinstateBalance)
	default:
		return nil
	}
}

// overturn puts an appeal's verdict in the place of the first, and pays the
// first jury as if it had been measured against that.
func (k *Case) overturn(c *rule.Change, verdict Vote) (err error) {
	switch k.Verdict.Outcome {
	case verdict.Outcome:
		// Only the severity differs. The mark keeps its date, and so its decay.
		k.Verdict = verdict
		return update(c, marks, func(m *Mark) { m.Severity = verdict.weight() }, k.Target[:], k.ID[:])
	case Guilty:
		err = cmp.Or(k.unmark(c, k.Target, Conviction), credential.Unblame(c, k.Target))
	case Malicious:
		_, err = c.Adjust(k.Reporter, k.Fine, 0)
		k.Fine, err = 0, cmp.Or(err, k.unmark(c, k.Reporter, MaliciousReport))
	}
	for i := range k.Rounds[0].Seats {
		if s := &k.Rounds[0].Seats[i]; s.revealed() {
			err = cmp.Or(err, s.settle(c, s.wage(c.Params, verdict)))
		}
	}
	return cmp.Or(err, k.impose(c, verdict))
}

// payJury charges nobody for a turn that never came, and no founder for
// leaving alone a seat that it did not ask for.
func (k *Case) payJury(c *rule.Change) error {
	r := k.Round()
	for i := range r.Seats {
		var due int64
		s := &r.Seats[i]
		switch {
		case s.revealed():
			due = s.wage(c.Params, r.Verdict)
		case k.Stage == Revealing && s.Committed(),
			(k.Stage == Committing || k.Stage == Revealing) && !s.Committed() && !s.Filled:
			due = -c.Params.JurorAbsence
		}
		if err := s.settle(c, due); err != nil {
			return err
		}
	}
	return nil
}

// wage counts not guilty and malicious as one side, since both clear the target.
func (s Seat) wage(p *params.Params, verdict Vote) int64 {
	side := func(o Outcome) bool { return o == Guilty || o == Uphold }
	switch {
	case verdict.Outcome == NoQuorum:
		return 0
	case side(s.Vote.Outcome) == side(verdict.Outcome):
		return p.JurorReward
	}
	return -p.JurorDissent
}

// settle brings what the juror has been paid for the seat to what is due.
func (s *Seat) settle(c *rule.Change, due int64) error {
	added, err := c.Adjust(s.Juror, due-s.Paid, c.Params.JurorFloor)
	s.Paid += added
	return err
}
