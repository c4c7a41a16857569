package api

import (
	"context"
	"net/http"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/rule"
)

func (s *Server) addCreditRoutes(l *listener) {
	addJSON(l, s.credits(l), route{pattern: "GET /v1/credits/{id}", access: anyone,
		id: "get-credits", summary: "Get an identity's credits, the dividend and the supply"})
	addJSON(l, s.transferCredits, route{pattern: "POST /v1/transfers", access: tokenHolder, status: http.StatusAccepted,
		id: "transfer-credits", summary: "Pay credits to another identity"})
}

func (s *Server) transferCredits(ctx context.Context, in *withBody[wire.Transfer]) (wire.Submission, error) {
	amount, err := credit.Parse(in.Body.Amount)
	if err == nil {
		err = credit.CheckTransfer(amount)
	}
	if err != nil {
		return wire.Submission{}, malformed("amount: %v", err)
	}
	// The key goes as it was given, so that the rules refuse a frozen one.
	to, err := s.knownKeyNamed("to", in.Body.To)
	if err != nil {
		return wire.Submission{}, err
	}
	return s.act(ctx, credit.TransferDraft(to, amount))
}

type creditsInput struct {
	ID string `path:"id" doc:"Words or a key; on the owner's listener, also me."`
}

func (s *Server) credits(l *listener) func(context.Context, *creditsInput) (wire.Credits, error) {
	return func(_ context.Context, in *creditsInput) (answer wire.Credits, err error) {
		who, err := s.namedOrOwn(l, "id", in.ID)
		if err != nil {
			return answer, err
		}
		err = s.view(func(v *rule.View) (err error) {
			answer, err = describeCredits(v, who.Account)
			return err
		})
		return answer, err
	}
}

func describeCredits(v *rule.View, a identity.Account) (wire.Credits, error) {
	holding, err := credit.HoldingOf(v, a)
	if err != nil {
		return wire.Credits{}, err
	}
	totals, err := credit.TotalsOf(v)
	if err != nil {
		return wire.Credits{}, err
	}
	name, err := nameOf(v, a)
	return wire.Credits{
		Identity: name, Balance: holding.Balance.String(), Drawing: holding.Drawing,
		Spendable: holding.Spendable().String(), Maturing: holding.Maturing.String(),
		Dividend: totals.Dividend.String(), DividendSeconds: v.Params.DividendSeconds, NextDividendAt: totals.NextAt / 1000,
		Members: totals.Members, Supply: totals.Supply.String(), Escrowed: totals.Escrowed.String(),
		BlockReward: credit.Amount(v.Params.BlockReward).String(), RewardDelayBlocks: v.Params.RewardDelayBlocks,
	}, err
}
