package reputation

import (
	"errors"

	"github.com/repute-net/repute/reputation/rule"
)

// Table implements rule.Accounts.
func (l *Ledger) Table() (rule.Table, error) { return nil, errors.ErrUnsupported }
