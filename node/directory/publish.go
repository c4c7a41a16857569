package directory

import (
	"context"
	"encoding/json"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

// NotPublished is the refusal to withdraw a record that is not there.
const NotPublished refusal.Code = "not_published"

var ownKey = []byte("directory/own")

// Own is the state of the node's own record.
type Own struct {
	// Published is the owner's wish, which outlasts a restart.
	Published bool
	Profile   Profile
	// Record is the latest that was signed, or nil. It may be a tombstone.
	Record *Record
	// Sealed is Record as it travels.
	Sealed []byte
	// Holders is how many peers took it when it was last sent.
	Holders int `json:"-"`
	// Problem says why it could not be renewed.
	Problem string `json:"-"`
}

// Own returns the state of the node's own record.
func (d *Directory) Own() Own {
	d.mu.Lock()
	defer d.mu.Unlock()
	return d.own
}

func (d *Directory) setOwn(own Own) {
	d.mu.Lock()
	defer d.mu.Unlock()
	d.own = own
}

func (d *Directory) load() error {
	raw, err := d.local.Get(ownKey)
	if err != nil || raw == nil {
		return err
	}
	return json.Unmarshal(raw, &d.own)
}

// Publish signs and sends the node's record, and keeps it published. A nil name
// or list of devices stays as it was.
func (d *Directory) Publish(ctx context.Context, name *string, devices *[]Device) error {
	d.publishing.Lock()
	defer d.publishing.Unlock()
	own := d.Own()
	own.Published = true
	if name != nil {
		own.Profile.Name = strings.Join(strings.FieldsFunc(*name, func(r rune) bool { return r == ' ' || r == '\u00a0' || r == '\u3000' }), " ")
	}
	if devices != nil {
		own.Profile.Devices = *devices
		if c, err := d.claimOf(d.node.Key()); err == nil && c.registered && len(*devices) > 0 {
			return refusal.New(BadRecord, "a registered identity's record lists its devices on the chain; add the device there")
		}
	}
	return d.issue(ctx, own)
}

// Withdraw replaces the node's record with a tombstone.
func (d *Directory) Withdraw(ctx context.Context) error {
	d.publishing.Lock()
	defer d.publishing.Unlock()
	own := d.Own()
	if !own.Published {
		return refusal.New(NotPublished, "this node publishes no record")
	}
	if _, err := d.claimOf(d.node.Key()); refusal.CodeOf(err) != "" {
		// The key may sign no tombstone, but then its record is refused too.
		return d.save(Own{})
	}
	return d.issue(ctx, Own{Record: own.Record})
}

// draft returns the record that own calls for now, without sequence or expiry.
func (d *Directory) draft(own Own) (*Record, error) {
	key := d.node.Key()
	c, err := d.claimOf(key)
	if err != nil {
		return nil, err
	}
	r := &Record{Words: c.words, Key: key, Name: own.Profile.Name, Devices: own.Profile.Devices, Withdrawn: !own.Published}
	if c.registered && own.Published {
		r.Devices = c.devices[:min(len(c.devices), maxDevices)]
	}
	return r, checkProfile(key, Profile{r.Name, r.Devices})
}

// issue signs, saves and sends a new version. It needs d.publishing held.
func (d *Directory) issue(ctx context.Context, own Own) error {
	r, err := d.draft(own)
	if err != nil {
		return err
	}
	// The clock carries the sequence past a restored backup's, and the peers'
	// copies carry it past a clock that was set back.
	earlier, _ := d.fetch(ctx, r.Words) // without them, the clock must do
	if own.Published && len(earlier) > 0 && !hasKey(earlier, r.Key) {
		return taken(r.Words)
	}
	now := time.Now()
	r.Sequence, r.Expires = uint64(now.UnixMilli()), now.Add(lifetime).Unix()
	for _, old := range append(earlier, own.Record) {
		if old != nil && old.Key == r.Key {
			r.Sequence = max(r.Sequence, old.Sequence+1)
		}
	}
	if own.Sealed, err = r.seal(d.network, d.node.Sign); err != nil {
		return err
	}
	own.Record, own.Holders, own.Problem = r, 0, ""
	if err := d.save(own); err != nil {
		return err
	}
	select {
	case d.wake <- struct{}{}:
	default:
	}
	return d.send(ctx)
}

func hasKey(records []*Record, key identity.PublicKey) bool {
	return slices.ContainsFunc(records, func(r *Record) bool { return r.Key == key })
}

func (d *Directory) save(own Own) error {
	raw, err := json.Marshal(own)
	if err == nil {
		err = d.local.Put(ownKey, raw)
	}
	if err == nil {
		d.setOwn(own)
	}
	return err
}

// send offers the latest version to its holders. It needs d.publishing held.
func (d *Directory) send(ctx context.Context) (err error) {
	own := d.Own()
	own.Holders, err = d.records.Put(ctx, own.Sealed)
	d.setOwn(own)
	return explainPut(err, own.Record.Words)
}
