package node

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/node/signatures"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

// Signatures returns what holds the signed events of rulesets.
func (n *Node) Signatures() *signatures.Keeper { return n.signatures }

func (n *Node) newSignatures() *signatures.Keeper {
	return signatures.New(signatures.Config{
		Chain: n.chain, Host: n.config.Host, Local: n.config.DB.Local(), Log: n.log,
		Named: func() (named []event.ID, err error) {
			err = n.View(func(v *rule.View) (err error) {
				named, err = ruleset.SignatureEvents(v)
				return err
			})
			return named, err
		},
	})
}
