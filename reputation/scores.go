package reputation

import (
	"context"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/score"
	"github.com/repute-net/repute/reputation/scoring"
)

func scoreStage(ctx context.Context, l *Ledger, columns period.Columns) error {
	return scoring.Fill(ctx, l.View(), l.people, columns)
}

func (l *Ledger) people(visit func(scoring.Person) error) error {
	return l.state.Scan([]byte{accountPrefix}, nil, func(_, raw []byte) (bool, error) {
		r, err := decodeRecord(raw)
		if err != nil {
			return false, err
		}
		return true, visit(l.person(r))
	})
}

// person takes presence for activity. The lease's end can't serve, as decay
// moves it; but only a present identity is ever challenged.
func (l *Ledger) person(r *record) scoring.Person {
	active := max(r.registeredAt, r.presenceAt, r.challengedAt)
	if l.present(r) {
		active = l.block.Time
	}
	return scoring.Person{Identity: score.Identity{Account: r.account, Since: r.registeredAt, Active: active}, Revoked: r.revoked}
}

// Explainer returns what explains an identity's scores in the table in force.
func (l *Ledger) Explainer(a identity.Account) (scoring.Explainer, error) {
	r, err := l.existing(a)
	if err != nil {
		return scoring.Explainer{}, err
	}
	t, err := tables.InForce(context.Background(), l.View())
	return scoring.Explainer{View: l.View(), Table: scoring.Table{Period: t}, Person: l.person(r)}, err
}
