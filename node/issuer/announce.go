package issuer

import (
	"context"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/blobs"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

// failurePause keeps a fault, such as a full quota, from being tried at every block.
const failurePause = time.Minute

// plan is the announcement that is due.
type plan struct {
	next credential.Announcement
	// fresh holds revocations that the chain has yet to hear of.
	fresh []int64
	// outdated is the edition that the state forgets with this one.
	outdated credential.Announcement
}

func (o *Office) announceAll(ctx context.Context) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, l := range o.lists {
		o.announceIfDue(ctx, l)
	}
}

func (o *Office) announceIfDue(ctx context.Context, l *list) {
	if time.Since(l.failedAt) < failurePause {
		return
	}
	p, err := o.plan(l)
	if _, mustWait := refusal.As(err); mustWait {
		return // `repute credential issued` shows a list that is behind
	}
	if err == nil && p != nil {
		_, err = o.send(ctx, l, p)
	}
	if err != nil && ctx.Err() == nil {
		l.failedAt = time.Now()
		o.config.Log.Warn("could not announce a status list; the node will try again", "issuer", l.Issuer.Label(), "error", err)
	}
}

// announce returns the CID of the event, or "" if none was due.
func (o *Office) announce(ctx context.Context, l *list) (string, error) {
	p, err := o.plan(l)
	if err != nil || p == nil {
		return "", err
	}
	return o.send(ctx, l, p)
}

func (o *Office) maySpeak(v *rule.View, key identity.PublicKey, i credential.Issuer) error {
	if !o.founded() {
		return refusal.New(rule.NoRootOfTrust, "this network has no founders, so credentials work here only off the chain")
	}
	return credential.MaySpeak(v, key, i)
}

// plan returns nil if nothing is due. It compares with the pending state afresh
// each time, so a revocation that a reorganization undid is sent again.
func (o *Office) plan(l *list) (p *plan, err error) {
	settled := o.config.Settled()
	err = o.node.Pending(func(v *rule.View) error {
		if err := o.maySpeak(v, o.config.Signer().Public(), l.Issuer); err != nil {
			return err
		}
		standing, err := credential.StandingOf(v, l.Issuer)
		if err != nil {
			return err
		}
		last, _, err := credential.Announced(v, l.Issuer, 0)
		if err != nil {
			return err
		}
		known, err := credential.Revocations(v, l.Issuer)
		if err != nil {
			return err
		}
		fresh := missing(l.revoked, known)
		_, uri := l.address(len(l.Origins)-1, "bitstring")
		// Half of the list's life is left for the announcement to reach a block.
		ageing := v.Block.Time >= (standing.AnnouncedAt+standing.StaleAt)/2 && l.lastExpiry > v.Block.Time/1000
		switch {
		case len(fresh) == 0 && !ageing && (last.URI == uri || last.Epoch > 0 && o.announcedElsewhere(last)):
			return nil
		case !standing.MayAnnounce:
			return refusal.New(rule.RateLimited, "%s has used up its announcements for now; the node sends it within %d s", l.Issuer.Label(), v.Params.AnnounceIntervalSeconds)
		case !settled:
			return refusal.New(Unavailable, "the node is not level with its peers; it sends the announcement once it is")
		}
		// The newest go first, so that the one just asked for is among them.
		fresh = fresh[max(int64(len(fresh))-v.Params.AnnounceMaxIndexes, 0):]
		slices.Sort(fresh)
		p = &plan{next: credential.Announcement{Epoch: last.Epoch + 1, URI: uri}, fresh: fresh}
		if old := p.next.Epoch - v.Params.StatusEpochsKept; old > 0 {
			p.outdated, _, err = credential.Announced(v, l.Issuer, old)
		}
		return err
	})
	return p, err
}

// announcedElsewhere reports whether another device of the identity made an edition.
// Two that differ in their addresses would otherwise outbid each other for ever.
func (o *Office) announcedElsewhere(a credential.Announcement) bool {
	c, err := blobid.Parse(a.CID)
	if err != nil {
		return true
	}
	held, err := o.node.Blobs().Stat(c)
	return err != nil || held.Kind != blobs.Own
}

func (o *Office) send(ctx context.Context, l *list, p *plan) (string, error) {
	data, err := o.sign(l)
	if err != nil {
		return "", err
	}
	store := o.node.Blobs()
	_, absent := store.Stat(blobid.Of(data))
	c, err := store.Put(ctx, data)
	if err != nil {
		return "", err
	}
	p.next.CID = c.String()
	id, err := o.node.Act(ctx, credential.AnnounceDraft(l.Issuer, p.next, p.fresh))
	if err != nil {
		if absent != nil {
			_ = store.Remove(c) // at worst a small blob is left over
		}
		return "", err
	}
	if old, err := blobid.Parse(p.outdated.CID); err == nil && old != c {
		_ = store.Remove(old) // its owner may have removed it already
	}
	o.config.Log.Info("announced a status list", "issuer", l.Issuer.Label(), "epoch", p.next.Epoch, "revoked", len(p.fresh))
	return id.String(), nil
}
