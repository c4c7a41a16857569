package period

import (
	"context"
	"slices"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/store"
)

// Fresh computes the table of the state after any block, outside the schedule.
func (r Recipe) Fresh(ctx context.Context, state store.Reader, p *params.Params, at *chain.BlockContext) (*Table, error) {
	columns, err := r.Compute(ctx, state, p, at)
	if err != nil {
		return nil, err
	}
	return newTable(at.Height, columns)
}

// RowKeys lists, in order, whatever has a row in any column.
func (t *Table) RowKeys() []identity.Account {
	var keys []identity.Account
	for _, c := range t.columns {
		for i := range c.size() {
			account, _ := c.row(i)
			keys = append(keys, identity.Account(account))
		}
	}
	slices.SortFunc(keys, identity.Account.Compare)
	return slices.Compact(keys)
}
