package directory

import (
	"context"
	"slices"
	"time"
)

const (
	// renewAfter is the age at which a record is signed anew.
	renewAfter = 12 * time.Hour
	// Holders forget records when they restart, so the record is sent again at
	// intervals that double from firstResend, and start over when peers change.
	firstResend = 2 * time.Second
	lastResend  = time.Hour
	// wellHeld is the number of holders from which a change of peers is no hurry.
	wellHeld       = 8
	leisurelyStart = 5 * time.Minute
)

// Run keeps the node's record published until ctx ends. It costs nothing while
// there is none.
func (d *Directory) Run(ctx context.Context) {
	delay, due := firstResend, time.Now()
	peersChanged := d.node.Host().PeersChanged()
	for ctx.Err() == nil {
		if !d.Own().current() {
			select {
			case <-d.wake:
			case <-ctx.Done():
			}
			continue
		}
		chainChanged := d.node.Chain().Changed()
		resend := !time.Now().Before(due)
		d.upkeep(ctx, resend)
		if resend {
			due, delay = time.Now().Add(delay), min(2*delay, lastResend)
		}
		select {
		case <-peersChanged:
			peersChanged, delay = d.node.Host().PeersChanged(), firstResend
			if d.Own().Holders >= wellHeld {
				delay = leisurelyStart
			}
			if soon := time.Now().Add(delay); soon.Before(due) {
				due = soon
			}
		case <-chainChanged:
		case <-time.After(time.Until(due)):
		case <-ctx.Done():
		}
	}
}

// current reports whether there is a record to spread. A tombstone is one until
// it expires, by when every version before it has.
func (o Own) current() bool {
	return o.Published || o.Record != nil && time.Now().Unix() < o.Record.Expires
}

func (d *Directory) upkeep(ctx context.Context, resend bool) {
	d.publishing.Lock()
	defer d.publishing.Unlock()
	own := d.Own()
	// After a failure, only the timer tries again, and not every block.
	if !own.current() || own.Problem != "" && !resend {
		return
	}
	wanted, err := d.draft(own)
	switch {
	case err != nil:
	case own.Published && own.Record.outdatedBy(wanted):
		err = d.issue(ctx, own)
	case resend:
		if err = d.send(ctx); own.Published && d.overtaken(ctx) {
			err = d.issue(ctx, own)
		}
	}
	problem := ""
	if err != nil && own.Published && ctx.Err() == nil {
		if problem = err.Error(); problem != own.Problem {
			d.log.Warn("cannot republish the directory record", "reason", err)
		}
	}
	own = d.Own()
	own.Problem = problem
	d.setOwn(own)
}

// overtaken reports whether peers refuse the record because they hold a later
// one, as they do after a restore from a backup.
func (d *Directory) overtaken(ctx context.Context) bool {
	own := d.Own()
	if own.Holders > 0 {
		return false
	}
	held, _ := d.fetch(ctx, own.Record.Words) // the next resend asks again
	return slices.ContainsFunc(held, func(r *Record) bool { return r.Key == own.Record.Key && r.Sequence > own.Record.Sequence })
}

func (r *Record) outdatedBy(wanted *Record) bool {
	left := time.Until(time.Unix(r.Expires, 0))
	return left < lifetime-renewAfter || left > lifetime ||
		r.Key != wanted.Key || r.Words != wanted.Words || !slices.Equal(r.Devices, wanted.Devices)
}
