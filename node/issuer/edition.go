package issuer

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/statuslist"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruleset"
)

const (
	// MaxEditionBytes holds lists that don't compress at all, for maxOrigins.
	MaxEditionBytes = 5 << 20
	fetchPatience   = 15 * time.Second
	// draftLife keeps strangers' requests from making the node sign without end.
	draftLife = 5 * time.Second
)

// Bundle is the blob that an announcement names.
type Bundle struct {
	// Bitmap is as StatusList 2021 encodes it.
	Bitmap string `json:"bitmap"`
	// Lists holds the signed lists, by the last step of their addresses.
	Lists map[string]string `json:"lists"`
}

// Edition is a status list at one time. Its Epoch is 0 if it was not announced.
type Edition struct {
	credential.Announcement
	Bundle
}

// sign returns a Bundle of the revocations that the node or the chain knows.
func (o *Office) sign(l *list) ([]byte, error) {
	var announced []int64
	life := o.node.Genesis().Ruleset.StatusTTLDays
	err := o.node.Pending(func(v *rule.View) error {
		if !o.founded() {
			return nil
		}
		rules, err := ruleset.Active(v)
		if err == nil {
			life = rules.StatusTTLDays
			announced, err = credential.Revocations(v, l.Issuer)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	bits := statuslist.New(credential.ListSize)
	for _, index := range slices.Concat(announced, l.revoked) {
		if err := bits.Set(int(index), true); err != nil {
			return nil, err
		}
	}
	key, now := o.config.Signer(), time.Now().Unix()
	signed := statuslist.Credential{Issuer: didOf(l.Issuer, key), IssuedAt: now, Expires: now + life*o.node.Genesis().Params.DaySeconds, List: bits}
	bundle := Bundle{Bitmap: bits.Encode(statuslist.List2021), Lists: map[string]string{}}
	for origin := range l.Origins {
		for short, kind := range kinds {
			name, uri := l.address(origin, short)
			signed.Kind, signed.URL = kind, uri
			if bundle.Lists[name], err = signed.Sign(key); err != nil {
				return nil, err
			}
		}
	}
	return json.Marshal(bundle)
}

// Edition returns an edition of any issuer's list, or for epoch 0 the latest. Unless
// anyIssuer is set, it asks peers only for an accredited issuer's.
func (o *Office) Edition(ctx context.Context, i credential.Issuer, epoch int64, anyIssuer bool) (e Edition, err error) {
	if epoch == 0 {
		if own, err := o.ahead(i); err != nil {
			return e, err
		} else if own != nil {
			return *own, nil
		}
	}
	var found bool
	var standing credential.Standing
	err = o.node.View(func(v *rule.View) (err error) {
		if standing, err = credential.StandingOf(v, i); err == nil {
			e.Announcement, found, err = credential.Announced(v, i, epoch)
		}
		return err
	})
	switch {
	case err != nil:
		return e, err
	case standing.Epoch == 0:
		return e, refusal.New(NotFound, "%s has announced no status list", i.Label())
	case !found:
		return e, refusal.New(NotFound, "the status list of %s is at epoch %d, and nodes keep the last %d", i.Label(), standing.Epoch, o.node.Genesis().Params.StatusEpochsKept)
	}
	c, err := blobid.Parse(e.CID)
	if err != nil {
		return e, err
	}
	if _, absent := o.node.Blobs().Stat(c); absent != nil && !anyIssuer && len(standing.Classes) == 0 {
		return e, refusal.New(NotFound, "%s is not accredited, so this node does not mirror its list; ask %s", i.Label(), e.URI)
	}
	ctx, cancel := context.WithTimeout(ctx, fetchPatience)
	defer cancel()
	data, err := o.node.Blobs().GetAtMost(ctx, c, MaxEditionBytes)
	if err != nil {
		return e, refusal.New(Unavailable, "this node could not get the list %s from its peers; try again, or ask %s", e.CID, e.URI)
	}
	if json.Unmarshal(data, &e.Bundle) != nil || len(e.Lists) == 0 {
		return e, refusal.New(Unavailable, "%s announced %s, which is not a status list", i.Label(), e.CID)
	}
	return e, nil
}

// ahead returns a newly signed edition of one of the node's own lists if the
// chain's lacks something, and else nil.
func (o *Office) ahead(i credential.Issuer) (*Edition, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	l := o.lists[i]
	if l == nil {
		return nil, nil
	}
	_, uri := l.address(len(l.Origins)-1, "bitstring")
	if current, err := o.chainHasAll(l, uri); err != nil || current {
		return nil, err
	}
	if l.draft == nil || time.Since(l.draftedAt) >= draftLife {
		data, err := o.sign(l)
		if err != nil {
			return nil, err
		}
		draft := &Edition{Announcement: credential.Announcement{URI: uri, CID: blobid.Of(data).String()}}
		if err := json.Unmarshal(data, &draft.Bundle); err != nil {
			return nil, err
		}
		l.draft, l.draftedAt = draft, time.Now()
	}
	return l.draft, nil
}

func (o *Office) chainHasAll(l *list, uri string) (current bool, err error) {
	err = o.node.View(func(v *rule.View) error {
		standing, err := credential.StandingOf(v, l.Issuer)
		if err != nil || standing.Stale {
			return err
		}
		last, _, err := credential.Announced(v, l.Issuer, 0)
		if err != nil || last.URI != uri {
			return err
		}
		known, err := credential.Revocations(v, l.Issuer)
		current = len(missing(l.revoked, known)) == 0
		return err
	})
	return current, err
}

// missing returns the indexes that known, which is in rising order, lacks.
func missing(indexes, known []int64) []int64 {
	return slices.DeleteFunc(slices.Clone(indexes), func(index int64) bool {
		_, found := slices.BinarySearch(known, index)
		return found
	})
}
