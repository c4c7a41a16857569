package api

import (
	"context"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

const (
	rulesetHashPrefix = "sha256:"
	rulesetsListed    = 100
	// maxRulesetBody leaves room for the escapes of a file inside a JSON string.
	maxRulesetBody = 3 * params.MaxRulesetFileBytes
)

func (s *Server) addRulesetRoutes(l *listener) {
	addJSON(l, s.rulesets(l), route{pattern: "GET /v1/rules", access: anyone, cost: 25,
		id: "list-rulesets", summary: "List the proposed and adopted rulesets"})
	addJSON(l, s.activeRuleset, route{pattern: "GET /v1/rules/active", access: anyone, cost: 25,
		id: "get-active-ruleset", summary: "Get the ruleset in force, with its signatures"})
	addJSON(l, s.namedRuleset, route{pattern: "GET /v1/rules/{id}", access: anyone, cost: 25,
		id: "get-ruleset", summary: "Get a proposed or adopted ruleset, with its signatures"})
	addJSON(l, s.previewRuleset, route{pattern: "POST /v1/ruleset/preview", access: tokenHolder, maxBody: maxRulesetBody,
		id: "preview-ruleset", summary: "Check a ruleset, and say what it would change"})
	addJSON(l, s.proposeRuleset, route{pattern: "POST /v1/ruleset/propose", access: tokenHolder, maxBody: maxRulesetBody, status: http.StatusAccepted,
		id: "propose-ruleset", summary: "Propose a ruleset, as its first signer"})
	addJSON(l, s.signRuleset, route{pattern: "POST /v1/ruleset/sign", access: tokenHolder, status: http.StatusAccepted,
		id: "sign-ruleset", summary: "Sign a proposed ruleset"})
}

func rulesetHash(hash rule.Hex32) string { return fmt.Sprintf("%s%x", rulesetHashPrefix, hash[:]) }

func rulesetVersion(v *rule.View, r ruleset.Version) (wire.RulesetVersion, error) {
	status, err := r.Status(v)
	described := wire.RulesetVersion{
		ID: r.ID, Hash: rulesetHash(r.Hash), Status: string(status),
		AdoptedAt: r.AdoptedAt / 1000, ExpiresAt: r.ExpiresAt / 1000, Signed: len(r.Signatures),
	}
	if r.AdoptedAt != 0 && !r.Cancelled {
		described.ValidFrom = time.UnixMilli(r.ValidFrom).UTC().Format(time.RFC3339Nano)
	}
	if err == nil && status == ruleset.Proposed {
		described.Signed, err = ruleset.Support(v, r.Signatures)
	}
	return described, err
}

func (s *Server) rulesets(l *listener) func(context.Context, *none) (wire.Rulesets, error) {
	return func(context.Context, *none) (answer wire.Rulesets, err error) {
		err = s.view(func(v *rule.View) error {
			proposals, err := ruleset.Proposals(v)
			if err != nil {
				return err
			}
			adopted, err := ruleset.History(v, rulesetsListed)
			if err != nil {
				return err
			}
			for _, r := range append(proposals, adopted...) {
				described, err := rulesetVersion(v, r)
				if err != nil {
					return err
				}
				answer.Versions = append(answer.Versions, described)
			}
			if answer.Template, err = rulesetTemplate(v, adopted[0]); err != nil {
				return err
			}
			if answer.Signers, answer.Needed, err = ruleset.Majority(v); err != nil || l.guard.public {
				return err
			}
			answer.CanSign, err = ruleset.IsSigner(v, s.node.Account())
			return err
		})
		return answer, err
	}
}

// rulesetTemplate counts up the number that ends a version's ID until the ID is unused.
func rulesetTemplate(v *rule.View, latest ruleset.Version) (string, error) {
	document, err := ruleset.Document(v, latest.Hash)
	if err != nil {
		return "", err
	}
	next, stem := *document, strings.TrimRight(latest.ID, "0123456789")
	number, _ := strconv.ParseUint(latest.ID[len(stem):], 10, 16) // without one, it starts from 0
	for err == nil {
		number++
		next.ID = fmt.Sprintf("%.26s%d", stem, number)
		_, err = ruleset.Named(v, next.ID)
	}
	if refusal.CodeOf(err) != ruleset.NoSuchRuleset {
		return "", err
	}
	return string(next.Encode()), nil
}

type rulesetInput struct {
	ID string `path:"id" pattern:"^ *[A-Za-z0-9._-]{1,32} *$" patternDescription:"a ruleset's version, such as v1.4"`
}

func (s *Server) activeRuleset(ctx context.Context, _ *none) (wire.Ruleset, error) {
	return s.namedRuleset(ctx, &rulesetInput{ID: "active"})
}

func (s *Server) namedRuleset(_ context.Context, in *rulesetInput) (answer wire.Ruleset, err error) {
	var found ruleset.Version
	err = s.node.View(func(v *rule.View) error {
		active, err := ruleset.Active(v)
		if err != nil {
			return err
		}
		id := strings.TrimSpace(in.ID)
		if id == "active" {
			id = active.ID
		}
		if found, err = ruleset.Named(v, id); err == nil {
			answer, err = describeRuleset(v, found)
		}
		return err
	})
	if err != nil {
		return answer, refused(err, nil, http.StatusNotFound)
	}
	answer.Network = s.node.Genesis().HexID()
	for i, signature := range found.Signatures {
		// A reorganization since the read above can have taken an event away,
		// and a node that joined by snapshot may be yet to fetch it.
		if answer.Signatures[i].Event, err = s.node.Signatures().Event(signature.Event); err != nil {
			return answer, err
		}
	}
	return answer, nil
}

func describeRuleset(v *rule.View, r ruleset.Version) (answer wire.Ruleset, err error) {
	document, err := ruleset.Document(v, r.Hash)
	if err != nil {
		return answer, err
	}
	answer.Document, answer.Signatures, answer.Changes = document.Canonical(), []wire.RulesetSignature{}, []wire.RulesetChange{}
	for _, signature := range r.Signatures {
		signer, err := nameOf(v, signature.Signer)
		if err != nil {
			return answer, err
		}
		answer.Signatures = append(answer.Signatures, wire.RulesetSignature{Signer: signer, CID: signature.Event.String()})
	}
	if answer.RulesetVersion, err = rulesetVersion(v, r); err != nil {
		return answer, err
	}
	if status := ruleset.Status(answer.Status); status == ruleset.Proposed || status == ruleset.Locked {
		if answer.RulesetEffect, err = rulesetEffect(v, document); err != nil {
			return answer, err
		}
	}
	_, answer.Needed, err = ruleset.Majority(v)
	return answer, err
}
