package p2p

import (
	"net/netip"
	"slices"
)

// surplus returns the peers that must go so that no block or region has more
// than its share of those that stay. Peers come oldest first, and the oldest
// stay. It returns none if too few would be left: a network that lives in one
// data centre must still work.
func (a admission) surplus(peers []joiner) []joiner {
	// Shares are of those that stay, so cutting repeats until it changes nothing.
	for size := len(peers); size >= a.DiverseFrom; {
		over, blocks := a.overShare(peers, size)
		if left := len(peers) - len(over); left < size {
			size = left
			continue
		}
		if blocks < a.MinBlocks {
			return nil
		}
		return over
	}
	return nil
}

// overShare applies the shares of a set of the given size, and counts the blocks left.
func (a admission) overShare(peers []joiner, size int) (over []joiner, blocks int) {
	perBlock, perRegion := max(1, size*a.BlockPercent/100), max(1, size*a.RegionPercent/100)
	inBlock, inRegion := map[netip.Prefix]int{}, map[netip.Prefix]int{}
	for _, p := range peers {
		block, region := blockScope.of(p.ip), regionScope.of(p.ip)
		if inBlock[block] >= perBlock || inRegion[region] >= perRegion {
			over = append(over, p)
			continue
		}
		inBlock[block]++
		inRegion[region]++
	}
	return over, len(inBlock)
}

// anchors returns the oldest peer in each of the first MinBlocks blocks.
func (a admission) anchors(peers []joiner) []PeerID {
	var blocks []netip.Prefix
	var ids []PeerID
	for _, p := range peers {
		if block := blockScope.of(p.ip); len(ids) < a.MinBlocks && !slices.Contains(blocks, block) {
			blocks, ids = append(blocks, block), append(ids, p.id)
		}
	}
	return ids
}
