package sybil

import (
	"context"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/wot/distance"
	"github.com/repute-net/repute/testnet/rulesim"
)

const (
	// degree is how many certifications each member of the starting web gives
	// and gets.
	degree = 7
	// The honest renew between these numbers of days before their term ends.
	shortestLead, longestLead = 30, 180
	// Colluders renew nearly as often as they may, to keep a full term in hand.
	colluderLead = 330 * day
)

// drawWeb returns whom each of the honest and the colluders certifies.
func drawWeb(o Options, random *rand.Rand) [][]uint32 {
	certifies := make([][]uint32, o.Honest+o.Colluders)
	// Each round follows a random cycle through all the honest, so the web is connected.
	for range degree {
		order := random.Perm(o.Honest)
		for i, issuer := range order {
			if receiver := uint32(order[(i+1)%o.Honest]); !slices.Contains(certifies[issuer], receiver) {
				certifies[issuer] = append(certifies[issuer], receiver)
			}
		}
	}
	var friends []int
	for colluder := o.Honest; colluder < len(certifies); colluder++ {
		if friends == nil || o.Scattered {
			friends = random.Perm(o.Honest)[:degree]
		}
		for _, friend := range friends {
			certifies[friend] = append(certifies[friend], uint32(colluder))
		}
		for _, receiver := range random.Perm(o.Honest)[:degree] {
			certifies[colluder] = append(certifies[colluder], uint32(receiver))
		}
	}
	return certifies
}

// weave makes the starting web by real events, under rules so loose that it
// takes no time. The runs hold it to the real ones at each renewal.
func weave(ctx context.Context, o Options) (*web, error) {
	loose := Limits{}.params()
	loose.SigQty = 1
	founder := rulesim.Key(0)
	world, err := rulesim.New(params.Standard(), []identity.PublicKey{founder.Public()})
	if err != nil {
		return nil, err
	}
	// A fork may take parameters beyond the bounds of a genesis.
	if world, err = world.Fork(loose); err != nil {
		return nil, err
	}
	random := rand.New(rand.NewPCG(o.Seed, 0))
	certifies := drawWeb(o, random)
	w := &web{world: world, actors: []actor{{key: founder, lead: longestLead * day}}, graph: &distance.Graph{}}
	w.graph.AddNode()
	err = w.nextBlock()
	for n := 1; err == nil && n < len(certifies); n++ {
		lead := time.Duration(shortestLead+random.IntN(longestLead-shortestLead)) * day
		if n >= o.Honest {
			lead = colluderLead
		}
		w.graph.AddNode()
		err = w.declare(lead)
	}
	if err != nil {
		return nil, err
	}
	return w, w.spread(ctx, certifies)
}

// spread has each member issue its certifications, outwards from the founder.
func (w *web) spread(ctx context.Context, certifies [][]uint32) error {
	queue, reached := []uint32{0}, map[uint32]bool{0: true}
	for ; len(queue) > 0 && ctx.Err() == nil; queue = queue[1:] {
		issuer := queue[0]
		for _, receiver := range certifies[issuer] {
			if err := w.certify(issuer, receiver); err != nil {
				return err
			}
			w.links = append(w.links, link{issuer, receiver})
			if !reached[receiver] {
				queue, reached[receiver] = append(queue, receiver), true
			}
		}
		if err := w.nextBlock(); err != nil {
			return err
		}
	}
	return ctx.Err()
}
