package node

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/challenge"
	"github.com/repute-net/repute/node/history"
	"github.com/repute-net/repute/node/internal/wake"
	"github.com/repute-net/repute/reputation"
)

// recordBalance keeps the history of the node's own balance.
func (n *Node) recordBalance(ctx context.Context) {
	// Decay needs no block.
	for range wake.EachHead(ctx, n.chain.Changed, n.config.Genesis.Params.BlockInterval()) {
		if err := n.observeBalance(); err != nil {
			n.log.Error("could not record the balance", "error", err)
		}
	}
}

func (n *Node) observeBalance() error {
	// Old blocks read with today's clock would show a decay that never happened.
	if !n.Ready() {
		return nil
	}
	var point history.Point
	mine := n.self.Load()
	var account identity.Account
	err := n.Ledger(func(l *reputation.Ledger, head chain.Tip) error {
		self, err := l.Identity(n.Key())
		if err == nil {
			account = self.Account
			point = history.Point{
				Time: time.Now().Unix(), Height: head.Header.Height,
				Balance: self.Balance, Solved: self.Solved, Ignored: self.Ignored,
			}
		}
		return err
	})
	if refusal.CodeOf(err) == reputation.NotRegistered {
		return nil
	}
	if err != nil || account != mine.account {
		return err
	}
	return mine.history.Observe(point)
}

// BalanceHistory lists the changes of the node's balance, oldest first.
func (n *Node) BalanceHistory() []history.Point { return n.self.Load().history.Points() }

// Challenges lists the latest challenges from and to the node, oldest first.
func (n *Node) Challenges() []challenge.Outcome { return n.agent.Outcomes() }
