package blobs

import (
	"context"
	"maps"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/node/standing"
	"github.com/repute-net/repute/p2p"
)

const (
	// repeatAfter is the age at which a provider record or a push is sent again.
	repeatAfter = p2p.ProviderLifetime / 4
	// Rounds come at intervals that double, and start over when peers change.
	firstRound = 5 * time.Second
	lastRound  = time.Hour
	// wellHeld is the number of holders from which a change of peers is no
	// reason to announce again.
	wellHeld     = 8
	wantedCopies = 3
	// sendSpacing keeps a round within the peers' rate limits.
	sendSpacing = 200 * time.Millisecond
)

// spread is how far a blob has got since the node started.
type spread struct {
	announced time.Time
	holders   int
	// pushes is replaced, never changed.
	pushes map[identity.Account]push
}

type push struct {
	at       time.Time
	accepted bool
}

func (s spread) copies() (count int) {
	for _, p := range s.pushes {
		if p.accepted {
			count++
		}
	}
	return count
}

func (b *Blobs) spreadOf(d digest) spread {
	b.mu.Lock()
	defer b.mu.Unlock()
	return b.spread[d]
}

// Run keeps the node's blobs announced, and its own copied to keepers, until ctx
// ends. It costs nothing while there are none.
func (b *Blobs) Run(ctx context.Context) {
	delay, due := firstRound, time.Now()
	var changedAt time.Time
	peersChanged := b.config.Host.PeersChanged()
	for ctx.Err() == nil {
		if !time.Now().Before(due) {
			if b.round(ctx, changedAt) == 0 {
				select {
				case <-b.wake:
				case <-ctx.Done():
				}
				continue
			}
			due, delay = time.Now().Add(delay), min(2*delay, lastRound)
		}
		select {
		case <-b.wake:
			due, delay = time.Now(), firstRound
		case <-peersChanged:
			peersChanged, changedAt, delay = b.config.Host.PeersChanged(), time.Now(), firstRound
			if soon := changedAt.Add(delay); soon.Before(due) {
				due = soon
			}
		case <-time.After(time.Until(due)):
		case <-ctx.Done():
		}
	}
}

// round does what is due for each blob, and returns how many there are. It ends
// early for a new blob, which must not wait for thousands of others.
func (b *Blobs) round(ctx context.Context, changedAt time.Time) int {
	if err := b.held.expire(); err != nil {
		b.config.Log.Warn("cannot erase expired blobs", "reason", err)
	}
	entries := b.held.all()
	b.mu.Lock()
	maps.DeleteFunc(b.spread, func(d digest, _ spread) bool { return entries[d].Kind == partial })
	b.mu.Unlock()
	if len(entries) == 0 || len(b.config.Host.Peers()) == 0 {
		return len(entries)
	}
	keepers, err := b.config.Standing.Keepers()
	if err != nil {
		b.config.Log.Debug("cannot choose keepers for blobs", "reason", err)
	}
	keepers = slices.DeleteFunc(keepers, func(p standing.Peer) bool { return p.Account == b.config.Self() })
	order := newestFirst(entries)
	// What others push must not hold up the owner's blobs.
	slices.SortStableFunc(order, func(x, y digest) int { return int(entries[y].Kind/Own) - int(entries[x].Kind/Own) })
	for _, d := range order {
		s, sent := b.spreadOf(d), false
		if time.Since(s.announced) > s.patience() || s.holders < wellHeld && s.announced.Before(changedAt) {
			s.announced, sent = time.Now(), true
			s.holders = b.providers.Announce(ctx, p2p.RecordKey(d))
		}
		if e := entries[d]; e.Kind == Own && e.Size <= maxKeptBytes {
			var pushed bool
			keepers, pushed = b.push(ctx, d, e.Size, &s, keepers)
			sent = sent || pushed
		}
		b.mu.Lock()
		b.spread[d] = s
		b.mu.Unlock()
		if sent && (!pause(ctx, sendSpacing) || len(b.wake) > 0) {
			break
		}
	}
	return len(entries)
}

// patience is how long an announcement stands.
func (s spread) patience() time.Duration {
	if s.holders == 0 {
		return time.Minute
	}
	return repeatAfter
}

// push offers a blob to keepers until enough have it. It returns the keepers
// without those that did not answer, which this round asks no more.
func (b *Blobs) push(ctx context.Context, d digest, size int, s *spread, keepers []standing.Peer) (answering []standing.Peer, sent bool) {
	pushes := map[identity.Account]push{}
	for account, p := range s.pushes {
		if time.Since(p.at) < repeatAfter {
			pushes[account] = p
		}
	}
	s.pushes = pushes
	for _, keeper := range keepers {
		if _, asked := pushes[keeper.Account]; !asked && s.copies() < wantedCopies {
			sent = true
			answer, err := b.config.Host.Request(ctx, keeper.ID, keepProtocol, numbered(d, size))
			if err != nil {
				b.config.Log.Debug("a keeper took no copy of a blob", "peer", keeper.ID, "cid", d.cid(), "reason", err)
				continue
			}
			pushes[keeper.Account] = push{time.Now(), slices.Equal(answer, []byte{accepted})}
		}
		answering = append(answering, keeper)
	}
	return answering, sent
}
