package reputation

import (
	"context"
	"encoding/binary"
	"log/slog"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/jury"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/scoring"
	"github.com/repute-net/repute/reputation/sponsor"
	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/reputation/trust"
	"github.com/repute-net/repute/reputation/vouch"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/store"
)

// edgeSources lists the kinds of evidence along which trust flows. Where
// two have an edge for one pair, the earlier wins.
var edgeSources = []trust.Source{
	trust.Ratings,
	wot.Certifications,
	vouch.Edges,
}

// stages fill a table in order, so each may read the columns of those before it.
var stages = []func(context.Context, *Ledger, period.Columns) error{
	trustStage,
	scoreStage,
}

var tables = period.Recipe{First: firstColumns, Compute: computeColumns}

// table joins the readers of a period's columns.
type table struct {
	trust.Table
	scores scoring.Table
}

func (t table) Convicted(a identity.Account) bool { return t.scores.Convicted(a) }

func (t table) Score(a identity.Account, ctx rule.Context) rule.Score { return t.scores.Score(a, ctx) }

// Table implements rule.Accounts.
func (l *Ledger) Table() (rule.Table, error) {
	if l.standIn != nil {
		return l.standIn, nil
	}
	t, err := tables.InForce(context.Background(), l.View())
	if err != nil {
		return nil, err
	}
	return table{trust.Table{Table: t}, scoring.Table{Period: t}}, nil
}

// NewTableKeeper returns the service that has each table ready before it is needed.
func NewTableKeeper(c *chain.Chain, log *slog.Logger) *period.Keeper {
	return &period.Keeper{Recipe: tables, Chain: c, Log: log, Read: func(head *chain.View) *rule.View {
		return Read(head.State(), &c.Genesis().Params, head.Next(time.Now())).View()
	}}
}

func firstColumns(v *rule.View) (period.Columns, error) {
	columns, err := trust.FirstColumns(v)
	if err != nil {
		return nil, err
	}
	return columns, scoring.FillFirst(v, columns)
}

func computeColumns(ctx context.Context, state store.Reader, p *params.Params, at *chain.BlockContext) (period.Columns, error) {
	columns := period.Columns{}
	for _, stage := range stages {
		if err := stage(ctx, Read(state, p, at), columns); err != nil {
			return nil, err
		}
	}
	return columns, nil
}

func trustStage(ctx context.Context, l *Ledger, columns period.Columns) error {
	revoked, err := l.revokedWords(ctx)
	if err != nil {
		return err
	}
	return trust.Method{
		Sources: edgeSources,
		Revoked: func(a identity.Account) bool { return revoked[a.Words()] },
		Charge:  chargeSponsors,
	}.Fill(ctx, l.View(), columns)
}

// chargeSponsors takes the convicted for abusive, beside the distrusted.
func chargeSponsors(v *rule.View, abusive []identity.Account) (map[identity.Account]int64, error) {
	err := jury.Each(v, func(a identity.Account, m jury.Mark) error {
		if m.Kind == jury.Conviction {
			abusive = append(abusive, a)
		}
		return nil
	})
	if err != nil {
		return nil, err
	}
	return sponsor.Charge(v, abusive)
}

// revokedWords reads only each record's flags: to decode its key as well would
// take longer than all the rest of a table.
func (l *Ledger) revokedWords(ctx context.Context) (map[identity.Words]bool, error) {
	t, err := l.totals()
	if err != nil || t.Revoked == 0 {
		return nil, err
	}
	revoked := make(map[identity.Words]bool, t.Revoked)
	return revoked, l.state.Scan([]byte{accountPrefix}, nil, func(key, raw []byte) (bool, error) {
		is, err := stored.IsRevoked(raw)
		if err != nil {
			return false, err
		}
		if is {
			revoked[identity.Words(binary.BigEndian.Uint64(key)^accountPrefix<<56)] = true
		}
		return true, ctx.Err()
	})
}
