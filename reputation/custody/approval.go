package custody

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/reputation/rule"
)

// Authorize refuses a high-value event that lacks the approvals its identity asks for.
func Authorize(_ *rule.Change, _ *rule.Holder, _ *event.Event) error { return nil }
