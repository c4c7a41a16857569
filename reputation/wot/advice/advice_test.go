package advice_test

import (
	"testing"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/advice"
)

const now = 1_000_000

var view = &rule.View{Block: &chain.BlockContext{Time: now}, Params: &params.Params{Wot: params.Wot{MsValidity: 100, SigValidity: 600}}}

func TestARenewalIsDueFromHalfTermAndNeverAfterLeaving(t *testing.T) {
	for name, c := range map[string]struct {
		wot.Status
		due bool
	}{
		"early":       {wot.Status{Standing: wot.Member, ExpiresAt: now + 50_001}, false},
		"half term":   {wot.Status{Standing: wot.Member, ExpiresAt: now + 50_000}, true},
		"asked":       {wot.Status{Standing: wot.Member, ExpiresAt: now + 1, Asked: true, OpenUntil: now + 1}, false},
		"was away":    {wot.Status{Standing: wot.Former, Setback: wot.Setback{Reason: wot.NotRenewed}}, true},
		"uncertified": {wot.Status{Standing: wot.Former, Needed: 1, Setback: wot.Setback{Reason: wot.NotRenewed}}, false},
		"left":        {wot.Status{Standing: wot.Former, Setback: wot.Setback{Reason: wot.Left}}, false},
		"undeclared":  {wot.Status{Standing: wot.Undeclared}, false},
	} {
		if got := advice.RenewalDue(view, c.Status); got != c.due {
			t.Errorf("%s: due is %t", name, got)
		}
	}
}

func TestTheWarningComesInACertificationsLastSixth(t *testing.T) {
	for left, want := range map[int64]bool{100_001: false, 100_000: true} {
		if got := advice.Warning(view, wot.Status{Standing: wot.Member, CertifiedUntil: now + left}); (got != "") != want {
			t.Errorf("with %d ms left the warning is %q", left, got)
		}
	}
}
