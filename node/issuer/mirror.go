package issuer

import (
	"cmp"
	"context"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/rule"
)

const (
	mirrorsAtOnce = 4
	// mirrorRenewal is how often a copy is made new, and the longest wait between tries.
	mirrorRenewal = 10 * time.Minute
)

// mirror keeps a copy of each accredited issuer's latest edition.
type mirror struct {
	office *Office
	tries  map[string]*try // by CID
}

type try struct {
	next  time.Time
	pause time.Duration
}

func (m *mirror) refresh(ctx context.Context) {
	o, wanted := m.office, map[string]*try{}
	err := o.node.View(func(v *rule.View) error {
		accredited, err := credential.Accredited(v)
		for _, a := range accredited {
			latest, found, err := credential.Announced(v, a.Issuer, 0)
			if err != nil {
				return err
			}
			if found {
				wanted[latest.CID] = cmp.Or(m.tries[latest.CID], &try{pause: v.Params.BlockInterval()})
			}
		}
		return err
	})
	if err != nil {
		o.config.Log.Warn("could not read which status lists to mirror", "error", err)
		return
	}
	m.tries = wanted
	var copying errgroup.Group
	copying.SetLimit(mirrorsAtOnce)
	for cid, t := range wanted {
		if time.Now().Before(t.next) {
			continue
		}
		copying.Go(func() error {
			if err := m.copy(ctx, cid); err != nil {
				o.config.Log.Debug("could not mirror a status list", "cid", cid, "error", err)
				t.pause = min(2*t.pause, mirrorRenewal)
			} else {
				t.pause = mirrorRenewal
			}
			t.next = time.Now().Add(t.pause)
			return nil
		})
	}
	_ = copying.Wait() // one failure stops no other copy
}

func (m *mirror) copy(ctx context.Context, cid string) error {
	c, err := blobid.Parse(cid)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, fetchPatience)
	defer cancel()
	return m.office.node.Blobs().MirrorAtMost(ctx, c, MaxEditionBytes)
}
