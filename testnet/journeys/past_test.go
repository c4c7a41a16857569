package journeys

import (
	"fmt"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
)

// history is a change of key and of ruleset, as an archive node tells them.
type history struct {
	archive *peer
	subject string
	links   []wire.KeyLink
	// height is that of a block after both.
	height uint64
}

// makeHistory has the founder adopt a ruleset, and the operator register and change its key.
func makeHistory(founder, operator *peer) history {
	w := founder.w
	operator.run("register").succeeds()
	next := params.StandardRuleset()
	next.ID = "v2"
	founder.insists([]string{"rules", "propose", w.file("v2.json", next.Encode()), "--yes"}, func() error {
		return founder.run("rules", "show", "v2").differs(0)
	})
	operator.awaits([]string{"authenticate", operator.did})

	h := history{archive: founder, subject: operator.did}
	operator.insists([]string{"key", "rotate"}, func() error { return operator.run("key", "history").differs(0, "New key") })
	w.eventually("the operator to use its new key", func() error {
		h.links = decode[[]wire.KeyLink](founder.run("key", "history", h.subject, "--json"))
		if operator.did = operator.status().DID; operator.did != h.links[len(h.links)-1].New {
			return fmt.Errorf("it has %s after %+v", operator.did, h.links)
		}
		return nil
	})
	h.height = founder.status().Height
	return h
}

// isKnownTo requires the archive's answers of a node that lacks the blocks.
func (h history) isKnownTo(p *peer) {
	w := p.w
	w.Helper()
	for _, args := range [][]string{{"key", "history", h.subject}, {"rules", "show", "v2"}} {
		w.eventually(fmt.Sprint(p.name, " to answer ", args, " as the archive does"), func() error {
			args := append(args, "--json")
			return p.run(args...).differs(0, h.archive.run(args...).succeeds().stdout)
		})
	}
	active := decode[wire.Ruleset](p.run("rules", "show", "--json"))
	if active.ID != "v2" || len(active.Signatures) != 1 || active.Signatures[0].Event == nil {
		w.Errorf("%s has ruleset %s, signed by %+v", p.name, active.ID, active.Signatures)
	}
	p.run("authenticate", h.subject).fails(exitDenied)
}
