package issuer

import (
	"cmp"
	"encoding/json"
	"fmt"
	"net/url"
	"slices"
	"strconv"
	"time"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/credential"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

const (
	recordPrefix = "issuer/credential/"
	listPrefix   = "issuer/list/"

	maxLists   = 16
	maxOrigins = 8
)

// Record is all that an issuer remembers of a credential. Times are Unix seconds.
type Record struct {
	// Index is its place in the status list. No two of a node's credentials share one.
	Index     int64             `json:"index"`
	Issuer    credential.Issuer `json:"issuer"`
	Holder    identity.Account  `json:"holder"`
	Class     string            `json:"class"`
	IssuedAt  int64             `json:"issued_at"`
	Expires   int64             `json:"expires"`
	RevokedAt int64             `json:"revoked_at,omitempty"`
}

// list is the status list of one of the node's names.
type list struct {
	Issuer credential.Issuer `json:"issuer"`
	// Origins holds each place to which a credential sends verifiers, or "" for
	// none. A signed list names its own address, so each gets lists of its own.
	Origins []string `json:"origins"`

	revoked    []int64
	lastExpiry int64
	// draft is the edition last signed on request, and not for the chain.
	draft     *Edition
	draftedAt time.Time
	failedAt  time.Time
}

// kinds names each kind of list in requests and addresses.
var kinds = map[string]statuslist.Kind{"bitstring": statuslist.Bitstring, "2021": statuslist.List2021}

// address returns the name of a signed list within an edition, and its URI.
func (l *list) address(origin int, kind string) (name, uri string) {
	if name = kind; origin > 0 {
		name += "-" + strconv.Itoa(origin+1)
	}
	if l.Origins[origin] == "" {
		return name, fmt.Sprintf("urn:repute:status:%s:%s", l.Issuer, name)
	}
	return name, fmt.Sprintf("%s/v1/status/%s/latest/%s", l.Origins[origin], url.PathEscape(string(l.Issuer)), name)
}

func (o *Office) load() error {
	err := o.config.Local.Scan([]byte(listPrefix), nil, func(_, raw []byte) (bool, error) {
		l := new(list)
		err := json.Unmarshal(raw, l)
		o.lists[l.Issuer] = l
		return true, err
	})
	if err != nil {
		return fmt.Errorf("reading the issuer's status lists: %w", err)
	}
	err = o.config.Local.Scan([]byte(recordPrefix), nil, func(_, raw []byte) (bool, error) {
		var r Record
		if err := json.Unmarshal(raw, &r); err != nil {
			return false, err
		}
		if o.lists[r.Issuer] == nil {
			return false, fmt.Errorf("credential %d has no status list", r.Index)
		}
		o.note(r)
		return true, nil
	})
	if err != nil {
		return fmt.Errorf("reading the issued credentials: %w", err)
	}
	slices.SortStableFunc(o.records, func(a, b *Record) int { return cmp.Compare(a.IssuedAt, b.IssuedAt) })
	return nil
}

// keep stores a record, whose list must exist.
func (o *Office) keep(r Record) error {
	raw, err := json.Marshal(r)
	if err == nil {
		err = o.config.Local.Put(fmt.Append(nil, recordPrefix, r.Index), raw)
	}
	if err == nil {
		o.note(r)
	}
	return err
}

func (o *Office) note(r Record) {
	if known := o.byIndex[r.Index]; known != nil {
		*known = r
	} else {
		o.records, o.byIndex[r.Index] = append(o.records, &r), &r
	}
	l := o.lists[r.Issuer]
	l.lastExpiry = max(l.lastExpiry, r.Expires)
	if r.RevokedAt != 0 {
		l.revoked, l.draft = append(l.revoked, r.Index), nil
	}
}

// listAt returns an issuer's list as it would be with an origin, and the origin's
// number. It stores nothing.
func (o *Office) listAt(i credential.Issuer, origin string) (list, int, error) {
	l := list{Issuer: i}
	if known := o.lists[i]; known != nil {
		l = *known
	} else if len(o.lists) == maxLists {
		return l, 0, refusal.New(ListFull, "a node issues under at most %d names", maxLists)
	}
	if at := slices.Index(l.Origins, origin); at >= 0 {
		return l, at, nil
	}
	if len(l.Origins) == maxOrigins {
		return l, 0, refusal.New(ListFull, "a status list has at most %d addresses; use one of %q", maxOrigins, l.Origins)
	}
	l.Origins, l.draft = append(slices.Clone(l.Origins), origin), nil
	return l, len(l.Origins) - 1, nil
}

func (o *Office) keepList(l list) error {
	if known := o.lists[l.Issuer]; known != nil && len(known.Origins) == len(l.Origins) {
		return nil
	}
	raw, err := json.Marshal(l)
	if err == nil {
		err = o.config.Local.Put([]byte(listPrefix+l.Issuer), raw)
	}
	if err == nil {
		o.lists[l.Issuer] = &l
	}
	return err
}

// Issued returns the newest records, up to limit, and how many there are in all.
// A holder that is not nil narrows both.
func (o *Office) Issued(holder *identity.Account, limit int) (newest []Record, total int64) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, r := range slices.Backward(o.records) {
		if holder != nil && r.Holder != *holder {
			continue
		}
		if total++; len(newest) < limit {
			newest = append(newest, *r)
		}
	}
	return newest, total
}
