package honeypot_test

import (
	"context"
	"errors"
	"log/slog"
	"testing"
	"testing/synctest"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/honeypot"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
	"github.com/repute-net/repute/reputation"
)

var (
	known    = standing.Peer{Peer: p2p.Peer{ID: "known"}, Key: forge.Key(2).Public()}
	unproved = standing.Peer{Peer: p2p.Peer{ID: "unproved"}}
	twin     = standing.Peer{Peer: p2p.Peer{ID: "twin"}, Key: forge.Key(1).Public()}
)

// recording returns the settings of a trap whose decoys go into sent.
func recording(g *params.Genesis, sent *[]*event.Event) honeypot.Config {
	return honeypot.Config{
		Genesis: g, Signer: func() *identity.PrivateKey { return forge.Key(1) }, Log: slog.New(slog.DiscardHandler),
		Peers: func() ([]standing.Peer, error) { return []standing.Peer{unproved, known, twin}, nil },
		Push: func(_ context.Context, _ p2p.PeerID, e *event.Event) (bool, error) {
			*sent = append(*sent, e)
			return false, nil
		},
	}
}

func TestEveryDecoyPassesTheStatelessChecksAndFitsNoBlock(t *testing.T) {
	g := nodetest.Genesis(t, 2)
	c := forge.Open(t, g, reputation.NewRules(g))
	view := c.View()
	defer view.Close()
	var sent []*event.Event
	trap := honeypot.New(recording(g, &sent))
	codes := map[honeypot.Flaw]refusal.Code{honeypot.Stale: chain.EventOutOfWindow, honeypot.UnknownIssuer: reputation.NotRegistered}
	flaws := map[honeypot.Flaw]bool{}
	for i := range 300 {
		d, _, err := trap.Probe(t.Context(), known)
		must(t, err)
		flaws[d.Flaw] = true
		checked, err := c.Check(sent[i].Bytes())
		must(t, err)
		// The earliest block there can be is the one that suits a stale decoy best.
		trial, err := view.Try(time.UnixMilli(g.Time))
		must(t, err)
		if err := trial.Apply(checked); refusal.CodeOf(err) != codes[d.Flaw] {
			t.Fatalf("a decoy with the flaw %s: %v", d.Flaw, err)
		}
	}
	if len(flaws) != len(codes) || trap.Total().Sent != 300 || trap.Of(known.ID).Sent != 256 {
		t.Errorf("flaws %v; %+v in all, %+v remembered", flaws, trap.Total(), trap.Of(known.ID))
	}
}

func TestAnAnonymousNodeSignsNoDecoyAndUnfitPeersGetNone(t *testing.T) {
	var sent []*event.Event
	config := recording(nodetest.Genesis(t, 2), &sent)
	config.Anonymous = true
	trap := honeypot.New(config)
	for i := range 40 {
		_, _, err := trap.Probe(t.Context(), known)
		must(t, err)
		if sent[i].From == forge.Key(1).Public() {
			t.Fatal("a decoy names the node")
		}
	}
	for want, p := range map[error]standing.Peer{honeypot.ErrUnproved: unproved, honeypot.ErrOwnKey: twin} {
		if _, _, err := trap.Probe(t.Context(), p); !errors.Is(err, want) {
			t.Errorf("probing %s: %v", string(p.ID), err)
		}
	}
}

func TestTheTimerIsRareAndCanBeTurnedOff(t *testing.T) {
	for manual, want := range map[bool][2]int{false: {10, 30}, true: {0, 0}} {
		synctest.Test(t, func(t *testing.T) {
			var sent []*event.Event
			config := recording(nodetest.Genesis(t, 2), &sent)
			config.Manual = manual
			ctx, cancel := context.WithTimeout(t.Context(), 91*time.Hour)
			defer cancel()
			trap := honeypot.New(config)
			trap.Run(ctx)
			if len(sent) < want[0] || len(sent) > want[1] || trap.Of(known.ID).Sent != len(sent) {
				t.Errorf("with Manual %v, %d decoys were sent, %d to the known peer", manual, len(sent), trap.Of(known.ID).Sent)
			}
		})
	}
}
