package api

import (
	"cmp"
	"fmt"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

func planCreate(in wire.NewPool, plan *poolPlan) error {
	if err := pool.CheckName(in.Name); err != nil {
		return err
	}
	fee, err := credit.Parse(in.Fee)
	if err != nil {
		return malformed("fee: %v", err)
	}
	share, err := parseShare(cmp.Or(in.Share, "0"))
	plan.draft = pool.CreateDraft(in.Name, fee, share)
	plan.summary = fmt.Sprintf("You operate the pool %s.", in.Name)
	plan.warning = []string{
		fmt.Sprintf("This creates the pool %s, with a fee of %s credits. You get %s%% of each fee, and the rest funds bounties.", in.Name, fee, sharePercent(share)),
		"Its name, fee, share and operator can never change, and it can't be deleted.",
	}
	return err
}

func (s *Server) planRequest(in wire.PoolChoice, plan *poolPlan) error {
	return s.asOwner(func(v *rule.View, _ identity.Account) error {
		p, err := pool.Named(v, in.Pool)
		plan.draft = pool.RequestDraft(p.Name, p.Fee)
		plan.summary = fmt.Sprintf("You have asked %s for a place, and %s credits are in escrow.", p.Name, p.Fee)
		plan.warning = []string{
			fmt.Sprintf("This puts the fee of %s credits in escrow. If the operator, %s, accepts, it is spent, and your place is public.", p.Fee, p.Operator.Words()),
			fmt.Sprintf("You get all of it back if the operator rejects you, if you withdraw first, or after %s with no answer.", time.Duration(v.Params.PoolRequestSeconds)*time.Second),
		}
		return err
	})
}

func planWithdraw(in wire.PoolChoice, plan *poolPlan) error {
	plan.draft, plan.summary = pool.WithdrawDraft(in.Pool), "The request is withdrawn, and its fee refunded."
	return pool.CheckName(in.Pool)
}

func (s *Server) planAccept(in wire.PoolAnswer, plan *poolPlan) error {
	if err := pool.CheckIdentifier(in.Identifier); err != nil {
		return err
	}
	asker, err := s.named("identity", in.Identity)
	if err != nil {
		return err
	}
	return s.asOwner(func(v *rule.View, _ identity.Account) error {
		p, err := pool.Named(v, in.Pool)
		words := asker.Account.Words()
		plan.draft = pool.AcceptDraft(p.Name, asker.Account, in.Identifier)
		plan.summary = fmt.Sprintf("%s has a place in %s.", words, p.Name)
		plan.warning = []string{
			fmt.Sprintf("This gives %s a place in %s, which you can't take back. You get %s credits of its fee, and the fund %s.", words, p.Name, p.OperatorsCut(), p.Fee-p.OperatorsCut()),
			fmt.Sprintf("The identifier %q stays public on the chain for ever. Don't use a personal detail, such as a name, an address or a document's number, nor a plain hash of one.", in.Identifier),
		}
		return err
	})
}

func (s *Server) planReject(in wire.PoolAnswer, plan *poolPlan) error {
	asker, err := s.named("identity", in.Identity)
	if err != nil {
		return err
	}
	plan.draft = pool.RejectDraft(in.Pool, asker.Account)
	plan.summary = fmt.Sprintf("The request of %s is rejected, and its fee refunded.", asker.Account.Words())
	return pool.CheckName(in.Pool)
}
