package issuer

import (
	"context"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

// Revocation is one that is stored.
type Revocation struct {
	// Event is the CID of the announcement that was sent for it, or "".
	Event string
	// Warning says why the chain has not been told.
	Warning string
}

// Revoke revokes a credential for good. Doing so again changes nothing.
func (o *Office) Revoke(ctx context.Context, index int64) (done Revocation, err error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	r, err := o.recordAt(index)
	if err != nil {
		return done, err
	}
	if r.RevokedAt == 0 {
		r.RevokedAt = time.Now().Unix()
		if err := o.keep(r); err != nil {
			return done, err
		}
	}
	done.Event, err = o.announce(ctx, o.lists[r.Issuer])
	if why, refused := refusal.As(err); refused {
		done.Warning = "this node's own status list shows it, but the chain has not been told: " + why.Message
		return done, nil
	}
	return done, err
}

// recordAt also makes a record for an index that only the chain knows: one that
// was lost with a disk, or issued by another device or by a thief.
func (o *Office) recordAt(index int64) (Record, error) {
	if r := o.byIndex[index]; r != nil {
		return *r, nil
	}
	names, err := o.names(o.config.Signer().Public())
	if err != nil {
		return Record{}, err
	}
	for _, name := range names {
		r, found := Record{Index: index, Issuer: name}, false
		err := o.node.View(func(v *rule.View) (err error) {
			var e credential.Evidence
			r.Holder, e, found, err = credential.At(v, name, index)
			r.Class, r.Expires = e.Class, e.Expires
			return err
		})
		if err != nil {
			return r, err
		}
		if found && o.lists[name] == nil {
			return r, o.keepList(list{Issuer: name, Origins: []string{""}})
		} else if found {
			return r, nil
		}
	}
	return Record{}, refusal.New(NotFound, "this node has issued no credential %d; `repute credential issued` lists those that it has", index)
}
