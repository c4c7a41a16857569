package snapshot

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/p2p"
)

const (
	// maxPeers is how many peers are asked for headers, checkpoints or chunks.
	maxPeers = 8
	// A peer has headerGrace for its headers, and headerPace more for each batch.
	headerGrace = 30 * time.Second
	headerPace  = 2 * time.Second
)

// peerOffer is an offer with its maker.
type peerOffer struct {
	peer p2p.PeerID
	offer
}

// askAll puts one question to several peers at once, and returns the answers that came.
func askAll[T any](peers []p2p.PeerID, ask func(p2p.PeerID) (T, error)) (answers []T) {
	var mu sync.Mutex
	var asking sync.WaitGroup
	for _, peer := range peers {
		asking.Go(func() {
			if answer, err := ask(peer); err == nil {
				mu.Lock()
				defer mu.Unlock()
				answers = append(answers, answer)
			}
		})
	}
	asking.Wait()
	return answers
}

// offers returns what the peers say of their chains, the heaviest first.
func (j *joining) offers(ctx context.Context) []peerOffer {
	var peers []p2p.PeerID
	for _, peer := range j.config.Host.Peers() {
		if !j.failed[peer.ID] {
			peers = append(peers, peer.ID)
		}
	}
	offers := askAll(peers, func(peer p2p.PeerID) (peerOffer, error) {
		raw, err := j.request(ctx, peer, offerProtocol, offerRequest)
		if err != nil {
			return peerOffer{}, err
		}
		o, err := decode[offer](raw)
		return peerOffer{peer, o}, err
	})
	slices.SortFunc(offers, func(a, b peerOffer) int { return b.work().Cmp(a.work()) })
	return offers
}

// leastHeight returns the lowest snapshot that is better than replay, or false
// if none on offer is.
func (j *joining) leastHeight(offers []peerOffer) (uint64, bool) {
	head := j.config.Chain.Head().Header.Height
	replayable := slices.ContainsFunc(offers, func(o peerOffer) bool { return o.Oldest <= head+1 && o.Height >= head+j.schedule.stride })
	least := head + 1
	if replayable {
		least = head + j.schedule.stride/2 + 1
	}
	return least, (head < j.schedule.stride || !replayable) &&
		slices.ContainsFunc(offers, func(o peerOffer) bool { return o.Snapshots[0].Height >= least })
}

// newestFinal returns the highest checkpoint that any peer can prove final.
func (j *joining) newestFinal(ctx context.Context, offers []peerOffer) (newest Checkpoint, err error) {
	var peers []p2p.PeerID
	for _, o := range offers {
		if o.Snapshots[0].Height > 0 && len(peers) < maxPeers {
			peers = append(peers, o.peer)
		}
	}
	for _, final := range askAll(peers, func(peer p2p.PeerID) (Checkpoint, error) { return j.config.Final(ctx, peer) }) {
		if final.Height > newest.Height {
			newest = final
		}
	}
	if newest.Height == 0 {
		err = errors.New("no peer could prove a final checkpoint")
	}
	return newest, err
}

// anchor verifies the heaviest header chain that holds the final checkpoint, and
// returns it with the height up to which its states may be believed.
func (j *joining) anchor(ctx context.Context, offers []peerOffer) (headers *chain.Adoption, settled uint64, err error) {
	var final Checkpoint
	if j.schedule.committee {
		if final, err = j.newestFinal(ctx, offers); err != nil {
			return nil, 0, err
		}
	}
	for _, o := range offers[:min(len(offers), maxPeers)] {
		if headers, err = j.readHeaders(ctx, o, final); err == nil {
			if headers.Final = j.schedule.committee; headers.Final {
				return headers, final.Height, nil
			}
			return headers, j.schedule.deep(headers.Tip().Header.Height), nil
		}
		j.failed[o.peer] = true
		j.punish(o.peer, err)
	}
	return nil, 0, fmt.Errorf("no peer's headers bore out its claim; the last: %w", err)
}

func (j *joining) readHeaders(ctx context.Context, o peerOffer, final Checkpoint) (*chain.Adoption, error) {
	view := j.config.Chain.View()
	locator, err := view.Locator()
	view.Close()
	if err != nil {
		return nil, err
	}
	var a *chain.Adoption
	deadline := time.Now().Add(headerGrace)
	for more := true; more && (a == nil || a.Tip().Work.Cmp(o.work()) < 0); deadline = deadline.Add(headerPace) {
		if time.Now().After(deadline) {
			return nil, errors.New("its headers came too slowly")
		}
		var batch []chain.Header
		if batch, more, err = j.config.Syncer.Headers(ctx, o.peer, locator); err != nil {
			return nil, err
		}
		if a == nil {
			if a, err = j.config.Chain.BeginAdoption(batch[0].Parent); err != nil {
				return nil, err
			}
		}
		if err := appendHeaders(ctx, a, batch); err != nil {
			return nil, err
		}
		locator = []chain.Hash{a.Tip().Hash}
		j.prove(a.Tip())
		j.step("headers", a.Tip().Header.Height, max(o.Height, a.Tip().Header.Height))
	}
	if err := a.Close(ctx); err != nil {
		return nil, err
	}
	// A peer may have reorganized since its offer, but not by much.
	if tip := a.Tip(); tip.Work.Add(tip.Header.Difficulty).Cmp(o.work()) < 0 {
		return nil, errors.New("its headers fall short of the work that it claimed")
	}
	// The maker of a heavier chain may have failed us, but that chain still exists.
	if tip := a.Tip(); final.Height == 0 && tip.Work.Add(tip.Header.Difficulty).Cmp(j.proved) < 0 {
		return nil, errors.New("a heavier chain than its own has been proved")
	}
	if final.Height > 0 && !holds(a, final) {
		return nil, fmt.Errorf("its chain lacks block %d, which is final", final.Height)
	}
	return a, nil
}

func appendHeaders(ctx context.Context, a *chain.Adoption, batch []chain.Header) error {
	for _, header := range batch {
		err := a.Append(ctx, header)
		if code := refusal.CodeOf(err); code == chain.EarlyBlock {
			return nil
		} else if code != "" {
			return lied("its header at height %d is invalid: %w", header.Height, err)
		} else if err != nil {
			return err
		}
	}
	return nil
}

func holds(a *chain.Adoption, block Checkpoint) bool {
	header, err := a.Header(block.Height)
	return err == nil && header.Hash() == block.Block
}

// choose returns the snapshot on a verified chain, within two heights, that the
// most peers offer, and of those the newest.
func (j *joining) choose(a *chain.Adoption, offers []peerOffer, least, settled uint64) (best Checkpoint, peers []p2p.PeerID) {
	makers := map[Checkpoint][]p2p.PeerID{}
	for _, o := range offers {
		for _, s := range slices.Compact(o.Snapshots[:]) {
			if !j.failed[o.peer] && least <= s.Height && s.Height <= settled && s.Height%j.schedule.stride == 0 && holds(a, s) {
				makers[s] = append(makers[s], o.peer)
			}
		}
	}
	for s, those := range makers {
		if len(those) > len(peers) || len(those) == len(peers) && s.Height > best.Height {
			best, peers = s, those
		}
	}
	return best, peers[:min(len(peers), maxPeers)]
}
