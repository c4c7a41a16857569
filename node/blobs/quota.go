package blobs

import (
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
)

// Usage counts blobs and their bytes.
type Usage struct{ Blobs, Bytes int }

func (u Usage) plus(e entry, times int) Usage { return Usage{u.Blobs + times, u.Bytes + times*e.Size} }

func (u Usage) exceeds(limit Usage) bool { return u.Blobs > limit.Blobs || u.Bytes > limit.Bytes }

// share is the larger of the two parts of limit that u takes.
func (u Usage) share(limit Usage) float64 {
	return max(float64(u.Blobs)/float64(limit.Blobs), float64(u.Bytes)/float64(limit.Bytes))
}

// quotas gives each kind room of its own, so that none can crowd out another.
type quotas struct {
	byKind      [Own + 1]Usage
	perIdentity Usage
}

// Own blobs must fit in a backup, which takes 256 MiB of local records.
var standardQuotas = quotas{
	byKind:      [...]Usage{Own: {4096, 192 << 20}, Mirrored: {4096, 256 << 20}, Kept: {4096, 256 << 20}},
	perIdentity: Usage{256, 16 << 20},
}

// makeRoom returns the blobs that must go for d to be stored as e.
func (q quotas) makeRoom(entries map[digest]entry, d digest, e entry) (victims []digest, err error) {
	limit, total := q.byKind[e.Kind], Usage{}.plus(e, 1)
	byIdentity := map[identity.Account]Usage{e.For: total}
	rivals := map[digest]entry{}
	for name, other := range entries {
		if other.Kind == e.Kind && name != d {
			rivals[name], total, byIdentity[other.For] = other, total.plus(other, 1), byIdentity[other.For].plus(other, 1)
		}
	}
	full := refusal.New(NoRoom, "a node holds at most %d %s blobs, of %d MiB in all; `repute blob list` shows them, and `repute blob remove` makes room",
		limit.Blobs, e.Kind, limit.Bytes>>20)
	switch {
	case e.Kind == Kept && byIdentity[e.For].exceeds(q.perIdentity), e.Kind == Own && total.exceeds(limit):
		return nil, full
	case !total.exceeds(limit):
		return nil, nil
	}
	order := newestFirst(rivals)
	slices.Reverse(order)
	for total.exceeds(limit) {
		// Mirrors are all charged to one account, so among them the oldest goes.
		heaviest := e.For
		for account, used := range byIdentity {
			if used.share(q.perIdentity) > byIdentity[heaviest].share(q.perIdentity) {
				heaviest = account
			}
		}
		i := slices.IndexFunc(order, func(name digest) bool { return rivals[name].For == heaviest })
		if i < 0 || e.Kind == Kept && heaviest == e.For {
			return nil, full
		}
		victim := rivals[order[i]]
		victims, total, byIdentity[heaviest] = append(victims, order[i]), total.plus(victim, -1), byIdentity[heaviest].plus(victim, -1)
		order = slices.Delete(order, i, i+1)
	}
	return victims, nil
}
