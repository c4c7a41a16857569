package credential

import (
	"encoding/binary"
	"strconv"

	"github.com/repute-net/repute/chain/blobid"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// pageBits is how many entries of a list share a record, which bounds an
// issuer's revocations to ListSize/pageBits records.
const pageBits = 256

// Announcement is one edition of an issuer's status list.
type Announcement struct {
	// Epoch counts an issuer's announcements from 1.
	Epoch int64    `cbor:"1,keyasint,omitzero"`
	URI   string   `cbor:"2,keyasint,omitzero"`
	CID   string   `cbor:"3,keyasint,omitzero"`
	At    int64    `cbor:"4,keyasint,omitzero"` // Unix milliseconds
	Event event.ID `cbor:"5,keyasint"`
}

// issuing is one issuer's record.
type issuing struct {
	Epoch       int64          `cbor:"1,keyasint,omitzero"`
	AnnouncedAt int64          `cbor:"2,keyasint,omitzero"` // Unix milliseconds
	Allowance   rule.Allowance `cbor:"3,keyasint,omitzero"`
	Blames      []blame        `cbor:"4,keyasint,omitempty"`
}

const (
	issuers       rule.Shelf[issuing]            = "vi"
	announcements rule.Shelf[Announcement]       = "va" // by issuer, then epoch
	pages         rule.Shelf[[pageBits / 8]byte] = "vr" // by issuer, then index / pageBits
)

func number(n int64) []byte { return binary.BigEndian.AppendUint64(nil, uint64(n)) }

type announceBody struct {
	// Issuer is a did:web. Without it, the issuer is the identity that signs.
	Issuer  string  `json:"issuer,omitempty"`
	URI     string  `json:"statuslistURI"`
	Revoked []int64 `json:"revoked,omitempty"`
}

// AnnounceDraft returns the event that announces an edition, of which it reads
// Epoch, URI and CID, with the indexes that it newly revokes, in rising order.
func AnnounceDraft(i Issuer, a Announcement, revoked []int64) event.Draft {
	body := announceBody{URI: a.URI, Revoked: revoked}
	if i.IsWeb() {
		body.Issuer = string(i)
	}
	d := rule.Draft(typeAnnounce, identity.PublicKey{}, body)
	d.Epoch, d.PayloadCID = strconv.FormatInt(a.Epoch, 10), a.CID
	return d
}

func prepareAnnounce(g *params.Genesis, e *event.Event) (rule.Rule, error) {
	body, err := event.DecodeBody[announceBody](e)
	if err != nil {
		return nil, err
	}
	if err := body.check(&g.Params); err != nil {
		return nil, err
	}
	epoch, err := strconv.ParseInt(e.Epoch, 10, 64)
	if err != nil || epoch < 1 || strconv.FormatInt(epoch, 10) != e.Epoch {
		return nil, refusal.New(event.Malformed, "the epoch of a status list is a whole number from 1")
	}
	if !blobid.IsCanonical(e.PayloadCID) {
		return nil, refusal.New(event.Malformed, "payloadCID must name a blob: CIDv1, raw, sha2-256, in base32")
	}
	return func(c *rule.Change, from *rule.Holder) error {
		issuer := IssuerOf(from.Account)
		if body.Issuer != "" {
			issuer = Issuer(body.Issuer)
			if err := MaySpeak(c.View, e.From, issuer); err != nil {
				return err
			}
		}
		return announce(c, from, issuer, Announcement{Epoch: epoch, URI: body.URI, CID: e.PayloadCID, At: c.Block.Time, Event: e.ID()}, body.Revoked)
	}, nil
}

func (b announceBody) check(p *params.Params) error {
	if b.Issuer != "" {
		if _, err := WebIssuer(b.Issuer); err != nil {
			return refusal.New(event.Malformed, "issuer: %v", err)
		}
	}
	if err := CheckListURI(b.URI); err != nil {
		return refusal.New(event.Malformed, "%v", err)
	}
	if int64(len(b.Revoked)) > p.AnnounceMaxIndexes {
		return refusal.New(event.TooLarge, "an announcement revokes at most %d credentials; send the rest in the next", p.AnnounceMaxIndexes)
	}
	for i, index := range b.Revoked {
		if CheckIndex(index) != nil || i > 0 && index <= b.Revoked[i-1] {
			return refusal.New(event.Malformed, "revoked must hold indexes from 0 to %d, in rising order", ListSize-1)
		}
	}
	return nil
}

// announce takes only the next epoch, so that a stolen key can't use them all up.
// It only ever sets bits, and files them by issuer and not by the list's address.
func announce(c *rule.Change, from *rule.Holder, i Issuer, a Announcement, revoked []int64) error {
	key := i.key()
	record, _, err := issuers.Get(c.View, key)
	if err != nil {
		return err
	}
	if a.Epoch != record.Epoch+1 {
		return refusal.New(WrongEpoch, "the next epoch of the status list of %s is %d, and not %d", i.Label(), record.Epoch+1, a.Epoch)
	}
	if err := record.Allowance.Charge(c.View, from, "announcements", c.Params.AnnounceIntervalSeconds, c.Params.AnnounceSavings); err != nil {
		return err
	}
	for _, index := range revoked {
		page, _, err := pages.Get(c.View, key, number(index/pageBits))
		if err != nil {
			return err
		}
		page[index%pageBits/8] |= 1 << (index % 8)
		pages.Put(c, page, key, number(index/pageBits))
	}
	record.Epoch, record.AnnouncedAt = a.Epoch, a.At
	issuers.Put(c, record, key)
	announcements.Put(c, a, key, number(a.Epoch))
	if old := a.Epoch - c.Params.StatusEpochsKept; old > 0 {
		announcements.Delete(c, key, number(old))
	}
	return nil
}

// IsRevoked reports whether an issuer has announced that an index is revoked.
func IsRevoked(v *rule.View, i Issuer, index int64) (bool, error) {
	if onList := CheckIndex(index) == nil; !onList {
		return false, nil
	}
	page, _, err := pages.Get(v, i.key(), number(index/pageBits))
	return page[index%pageBits/8]&(1<<(index%8)) != 0, err
}

// Revocations lists every index that an issuer has revoked, in rising order.
func Revocations(v *rule.View, i Issuer) (indexes []int64, err error) {
	err = pages.Scan(v, i.key(), nil, func(rest []byte, page [pageBits / 8]byte) (bool, error) {
		if len(rest) != 8 {
			return false, rule.ErrDamaged
		}
		for bit := range int64(pageBits) {
			if page[bit/8]&(1<<(bit%8)) != 0 {
				indexes = append(indexes, int64(binary.BigEndian.Uint64(rest))*pageBits+bit)
			}
		}
		return true, nil
	})
	return indexes, err
}

// Announced returns an edition that the state still keeps, or for epoch 0 the latest.
func Announced(v *rule.View, i Issuer, epoch int64) (Announcement, bool, error) {
	if epoch == 0 {
		record, _, err := issuers.Get(v, i.key())
		if err != nil {
			return Announcement{}, false, err
		}
		epoch = record.Epoch
	}
	return announcements.Get(v, i.key(), number(epoch))
}
