package api

import (
	"cmp"
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/juror"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/rule"
)

func (h juryHandlers) report(ctx context.Context, in *withBody[wire.JuryReport]) (filed wire.JuryFiled, err error) {
	asked := in.Body
	within, err := rule.ParseContext(cmp.Or(asked.Context, rule.General.String()))
	if err != nil {
		return filed, malformed("ctx: %v", err)
	}
	target, err := h.server.namedOrOwn(h.listener, "target", asked.Target)
	if err != nil {
		return filed, err
	}
	filing, err := h.server.node.Juror().Report(target.Account, within, asked.Reason)
	if err != nil {
		return filed, juryRefused(err)
	}
	return h.file(ctx, jury.TypeReport, filing, asked.JuryFiling,
		fmt.Sprintf("This accuses %s of %s, in the context %s. It is public, in your name, and can't be withdrawn.", target.Account.Words(), asked.Reason, within),
		fmt.Sprintf("If the jury finds the report malicious, you lose %d of your balance and your score falls.", h.server.node.Genesis().Params.MaliciousCost))
}

func (h juryHandlers) appeal(ctx context.Context, in *withBody[wire.JuryAppeal]) (filed wire.JuryFiled, err error) {
	if strings.TrimSpace(in.Body.Case) == "" {
		return h.plead(ctx, in.Body.JuryFiling)
	}
	id, err := parseCaseID("case", in.Body.Case)
	if err != nil {
		return filed, err
	}
	filing, err := h.server.node.Juror().Appeal(id)
	if err != nil {
		return filed, juryRefused(err)
	}
	filed, err = h.file(ctx, jury.TypeAppeal, filing, in.Body.JuryFiling,
		"This is the case's one appeal. The verdict stands until a second jury decides, and theirs is final, even if it is worse for you.")
	filed.Case = id.String()
	return filed, err
}

func (h juryHandlers) plead(ctx context.Context, asked wire.JuryFiling) (wire.JuryFiled, error) {
	filing, err := h.server.node.Juror().Plea()
	if err != nil {
		return wire.JuryFiled{}, juryRefused(err)
	}
	p := &h.server.node.Genesis().Params
	return h.file(ctx, jury.TypeAppeal, filing, asked, fmt.Sprintf(
		"This asks a jury to end your revocation, and to give you a balance of %d. The next such appeal can follow no sooner than %s after it.",
		max(p.ReinstateBalance, p.AuthThreshold), time.Duration(p.PleaIntervalSeconds)*time.Second))
}

func (h juryHandlers) file(ctx context.Context, t event.Type, filing juror.Filing, asked wire.JuryFiling, warnings ...string) (wire.JuryFiled, error) {
	filed := wire.JuryFiled{Warnings: warnings, Bits: filing.Bits()}
	if asked.DryRun {
		return filed, nil
	}
	id, err := h.server.node.Juror().File(ctx, filing, asked.Evidence)
	if err != nil {
		return filed, juryRefused(err)
	}
	sent := h.server.receipt(id, t, h.server.node.Key())
	filed.Case, filed.Sent = sent.CID, &sent
	return filed, nil
}
