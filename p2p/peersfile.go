package p2p

import (
	"context"
	"encoding/json"
	"errors"
	"io/fs"
	"time"

	"github.com/libp2p/go-libp2p/core/peer"
	ma "github.com/multiformats/go-multiaddr"
)

const (
	maxPeersFileBytes = 2 << 20
	// saveSpacing keeps peers that come and go from causing a write each.
	saveSpacing = 10 * time.Second
)

// savedPeer is one entry of the peers file, which is a JSON list of them.
type savedPeer struct {
	ID        string   `json:"id"`
	Addrs     []string `json:"addrs"`
	Seen      int64    `json:"seen"`
	Reached   bool     `json:"reached"`
	TrustedAs string   `json:"trusted_as,omitempty"`
}

// loadPeers fills the book from the peers file. The file is only a hint, so a
// damaged one does not stop the node.
func (h *Host) loadPeers() {
	if h.cfg.PeersFile == "" {
		return
	}
	raw, err := readFile(h.cfg.PeersFile, maxPeersFileBytes)
	if err == nil {
		err = h.book.decode(raw)
	}
	if err != nil && !errors.Is(err, fs.ErrNotExist) {
		h.log.Warn("ignoring the list of known peers; it will be written anew", "file", h.cfg.PeersFile, "reason", err)
	}
}

func (h *Host) keepPeersSaved(ctx context.Context) {
	for h.cfg.PeersFile != "" {
		changed := h.PeersChanged()
		h.savePeers()
		select {
		case <-changed:
		case <-ctx.Done():
			return
		}
		h.savePeers()
		select {
		case <-time.After(saveSpacing):
		case <-ctx.Done():
			return
		}
	}
}

func (h *Host) savePeers() {
	if h.cfg.PeersFile == "" {
		return
	}
	saved, changed := h.book.snapshot()
	if !changed {
		return
	}
	raw, err := json.MarshalIndent(saved, "", " ")
	if err == nil {
		err = replaceFile(h.cfg.PeersFile, append(raw, '\n'))
	}
	if err != nil {
		h.log.Warn("cannot save the list of known peers", "file", h.cfg.PeersFile, "reason", err)
	}
}

// snapshot returns the known peers if they changed since the last call.
func (b *book) snapshot() (saved []savedPeer, changed bool) {
	b.mu.Lock()
	defer b.mu.Unlock()
	if !b.unsaved {
		return nil, false
	}
	b.unsaved = false
	saved = []savedPeer{}
	for _, c := range b.ranked() {
		entry := savedPeer{ID: c.id.String(), Seen: c.seen.Unix(), Reached: c.reached, TrustedAs: c.trustedAs}
		for _, addr := range c.addrs {
			if text := addr.String(); len(text) <= maxAddressBytes {
				entry.Addrs = append(entry.Addrs, text)
			}
		}
		saved = append(saved, entry)
	}
	return saved, true
}

// decode adds the usable entries of a peers file.
func (b *book) decode(raw []byte) error {
	var saved []savedPeer
	if err := json.Unmarshal(raw, &saved); err != nil {
		return err
	}
	b.mu.Lock()
	defer b.mu.Unlock()
	for _, entry := range saved[:min(len(saved), maxKnownPeers)] {
		id, err := peer.Decode(entry.ID)
		if err != nil {
			continue
		}
		c := &contact{id: id, seen: time.Unix(entry.Seen, 0), reached: entry.Reached, trustedAs: entry.TrustedAs}
		for _, text := range entry.Addrs[:min(len(entry.Addrs), maxAddrsPerPeer)] {
			if addr, err := ma.NewMultiaddr(text); err == nil && isRoute(addr) {
				c.addrs = append(c.addrs, addr)
			}
		}
		if len(c.addrs) > 0 {
			b.known[id] = c
		}
	}
	return nil
}
