package chainsync

import (
	"testing"

	"github.com/repute-net/repute/chain/params"
)

func TestAnOldProgramSyncsUpToNewerRulesAndBansNobody(t *testing.T) {
	simulate(t, func(t *testing.T, w *world) {
		ahead := w.passive()
		ahead.mine(8)
		// The copy keeps the ID, so the peer's blocks from 6 on stand for those of an upgraded one.
		scheduled := *w.genesis
		scheduled.Rules = []params.Activation{{Version: 1}, {Version: params.KnownVersion + 1, Height: 6}}
		w.genesis = &scheduled
		old := w.active()
		old.connect(ahead)
		w.soon("the old program has the last block that it can judge", func() bool { return old.chain.Head().Header.Height == 5 })
		if !old.connectedTo(ahead) {
			t.Error("it dropped the peer")
		}
	})
}
