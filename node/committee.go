package node

import (
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/member"
)

// Member returns the node's part in choosing the committee.
func (n *Node) Member() *member.Member { return n.member }

// CommitteeKey returns the node's durable BLS secret, which no other node has.
// The node may vote for a seat only if the seat has this key.
func (n *Node) CommitteeKey() (*finality.SecretKey, error) { return n.member.Key() }

func (n *Node) newMember() *member.Member {
	return member.New(member.Config{
		Node: n, Local: n.config.DB.Local(), FirstKey: n.keys.founding, Unasked: !n.config.NoCommittee, Log: n.log,
		Current: func() bool { return n.Ready() && n.InTouch() && n.outbox.reviewed.Load() },
	})
}

// founding returns the key that an account is named after, or nil if the lineage lacks it.
func (l *lineage) founding(a identity.Account) *identity.PrivateKey {
	if l.first.Account() != a {
		return nil
	}
	return l.private(l.first)
}
