package api

import (
	"cmp"
	"context"
	"fmt"
	"net/url"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/scoring"
)

// scorePoint is 1 on the scale from 0 to 100, in millionths.
const scorePoint = rule.One / 100

type scoreInput struct {
	DID string `query:"did" doc:"A did:key, a key in hex or four words; on the owner's listener also me."`
	Ctx string `query:"ctx" doc:"general (the default), commerce or hiring."`
}

func parseScoreContext(text string) (rule.Context, error) {
	ctx, err := rule.ParseContext(cmp.Or(text, rule.General.String()))
	if err != nil {
		return ctx, malformed("ctx: %v", err)
	}
	return ctx, nil
}

func (h vouchHandlers) score(_ context.Context, in *scoreInput) (record wire.ScoreRecord, err error) {
	ctx, err := parseScoreContext(in.Ctx)
	if err != nil {
		return record, err
	}
	if in.DID == "" {
		return record, malformed("did is missing; give a did:key or four words")
	}
	who, err := h.subject("did", in.DID)
	if err != nil {
		return record, err
	}
	finality := h.server.readFinality()
	err = h.server.node.Ledger(func(ledger *reputation.Ledger, _ chain.Tip) error {
		explainer, err := ledger.Explainer(who.Account)
		if err != nil {
			return err
		}
		found, err := explainer.Explain(ctx, h.heightOf)
		if err == nil {
			record, err = describeScore(ledger.View(), found)
		}
		return err
	})
	record.Finality = finality
	record.Name, record.Ctx = wire.Name{Words: who.String(), DID: who.Key.DID()}, ctx.String()
	record.Proofs.Bundle = bundlePath + "?id=" + url.QueryEscape(record.Words)
	return record, err
}

// heightOf takes an event that a reorganization has just removed for one yet to come.
// On a node that joined by snapshot, it is more likely one from before the index.
func (h vouchHandlers) heightOf(id event.ID) (uint64, error) {
	view := h.server.node.Chain().View()
	defer view.Close()
	if height, confirmed, err := view.EventHeight(id); confirmed && height > 0 || err != nil {
		return height, err
	}
	if indexed, err := view.IndexedFrom(); err != nil || indexed.Header.Height > 1 {
		return indexed.Header.Height - 1, err
	}
	return view.Head().Header.Height + 1, nil
}

func describeScore(v *rule.View, e scoring.Explanation) (r wire.ScoreRecord, err error) {
	caps := e.Ruleset.Caps
	r = wire.ScoreRecord{
		Score:     float64(e.Value) / scorePoint,
		Factors:   wire.Factors{K: trustFraction(e.K), A: trustFraction(e.A), V: trustFraction(e.V), R: trustFraction(e.R), T: trustFraction(e.T)},
		Points:    scorePoints(e.Ruleset.Weights, e.Score),
		MaxPoints: scorePoints(e.Ruleset.Weights, rule.Score{K: int64(caps.K), A: int64(caps.A), V: int64(caps.V), R: int64(caps.R), T: int64(caps.T)}),
		Ruleset:   wire.ScoreRuleset{ID: e.Ruleset.ID, Hash: fmt.Sprintf("%s%x", rulesetHashPrefix, e.Ruleset.Hash())},
		Flags:     e.Flags.Names(), Changes: append([]string{}, e.Changes...), Truncated: append([]string{}, e.Truncated...),
	}
	if e.Reason != "" {
		r.Reason = &e.Reason
	}
	if r.Evidence, err = describeScoreItems(v, e.Evidence); err != nil {
		return r, err
	}
	if r.Pending, err = describeScoreItems(v, e.Pending); err != nil {
		return r, err
	}
	r.Table, err = describeTrustTable(v)
	return r, err
}

func scorePoints(w params.Weights, s rule.Score) wire.Factors {
	points := func(weight params.Decimal, factor int64) float64 {
		return float64(int64(weight)*factor/rule.One) / scorePoint
	}
	return wire.Factors{K: points(w.Alpha, s.K), A: points(w.Beta, s.A), V: points(w.Gamma, s.V), R: points(-w.Delta, s.R), T: points(w.Tau, s.T)}
}

func describeScoreItems(v *rule.View, items []scoring.Item) ([]wire.ScoreItem, error) {
	described := make([]wire.ScoreItem, len(items))
	for i, item := range items {
		described[i] = wire.ScoreItem{Factor: item.Factor, What: item.What, Weight: trustFraction(item.Weight)}
		if !item.Event.IsZero() {
			described[i].CID = new(item.Event.String())
		}
		if item.Why != "" {
			described[i].Why = &item.Why
		}
		if item.From != (identity.Account{}) {
			from, err := nameOf(v, item.From)
			if err != nil {
				return nil, err
			}
			described[i].From = &from
		}
	}
	return described, nil
}
