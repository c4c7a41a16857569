package jury

import (
	"cmp"
	"fmt"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/trust"
)

// appealBody names a case, or has the work of a plea.
type appealBody struct {
	Case *event.ID `json:"case_id,omitempty"`
	Work *Work     `json:"work,omitempty"`
}

// AppealDraft takes a verdict to a second jury. evidence is the CID of a blob
// that the first did not have, or empty.
func AppealDraft(id event.ID, evidence string) event.Draft {
	return appealBody{Case: &id}.draft(evidence)
}

// PleaDraft appeals the signer's revocation, with the work of a PleaPuzzle.
func PleaDraft(evidence string, w Work) event.Draft { return appealBody{Work: &w}.draft(evidence) }

func (b appealBody) draft(evidence string) event.Draft {
	d := rule.Draft(TypeAppeal, identity.PublicKey{}, b)
	d.PayloadCID = evidence
	return d
}

func prepareAppeal(e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[appealBody](e)
	if err != nil {
		return nil, err
	}
	if (body.Case == nil) == (body.Work == nil) {
		return nil, refusal.New(event.Malformed, "an appeal has either the case_id of a verdict, or the work to appeal a revocation")
	}
	return func(c *rule.Change, _ *rule.Holder) error {
		from, err := c.Resolve(e.From)
		if err != nil {
			return err
		}
		if body.Case != nil {
			return appeal(c, from, *body.Case, e.PayloadCID)
		}
		p, err := pleaPuzzle(c.View, from, chain.Hash(body.Work.Seed))
		if err != nil {
			return err
		}
		if err := body.Work.pay(c, p); err != nil {
			return err
		}
		k := &Case{ID: e.ID(), Plea: true, Reporter: from.Account, Target: from.Account}
		return k.file(c, e.PayloadCID)
	}, checkEvidence(e.PayloadCID)
}

// permitAppellant asks of a key what any active one must pass, but lets its
// identity be revoked.
func permitAppellant(from rule.Holder) error {
	if from.Retired {
		return refusal.New(CannotAppeal, "%s revoked itself, which no jury can undo", &from)
	}
	from.Revoked = false
	return from.Permit(rule.ActiveKey)
}

func appeal(c *rule.Change, from *rule.Holder, id event.ID, evidence string) error {
	k, err := Get(c.View, id)
	switch err = cmp.Or(permitAppellant(*from), err); {
	case err != nil:
		return err
	case k.Plea || k.Number() > 0:
		return refusal.New(CannotAppeal, "case %s has had its one appeal", id)
	case k.Stage != Appealable:
		return refusal.New(WrongStage, "case %s is %s; a verdict can be appealed from when it is given until its window ends", id, k.Stage)
	case from.Account != k.Loser():
		return refusal.New(CannotAppeal, "only %s, who lost case %s, can appeal it", k.Loser().Words(), id)
	case evidence != "" && evidence == k.Round().Evidence:
		return refusal.New(CannotAppeal, "the case has that evidence already; give something new, or nothing")
	}
	awaited.Delete(c, from.Account[:], k.place())
	return k.openRound(c, evidence)
}

// PleaPuzzle returns the work that it costs a revoked identity to appeal now,
// or the refusal that it would meet whatever its work.
func PleaPuzzle(v *rule.View, from *rule.Holder) (Puzzle, error) {
	if err := trust.RequireRoot(v); err != nil {
		return Puzzle{}, err
	}
	return pleaPuzzle(v, from, v.Block.Parent)
}

// pleaPuzzle raises the price with the pleas that are open. Anyone can get an
// identity revoked, and a fixed limit would let a crowd of them shut others out.
func pleaPuzzle(v *rule.View, from *rule.Holder, seed chain.Hash) (Puzzle, error) {
	if err := permitAppellant(*from); err != nil {
		return Puzzle{}, err
	}
	if !from.Revoked {
		return Puzzle{}, refusal.New(CannotAppeal, "%s is not revoked; to appeal a verdict, name its case", from)
	}
	f, _, err := filings.Get(v, from.Account[:], from.Account[:])
	if err != nil {
		return Puzzle{}, err
	}
	t, _, err := counts.Get(v)
	return f.puzzle(from.Account, from.Account, seed, v.Params.ReportBits+t.OpenPleas/v.Params.PleasPerBit),
		cmp.Or(err, f.wait(v, v.Params.PleaIntervalSeconds, fmt.Sprintf("the last appeal by %s of its revocation", from)))
}
