package attack

import (
	"fmt"

	"github.com/repute-net/repute/reputation/stored"
	"github.com/repute-net/repute/reputation/vouch"
)

// ringVouchDays is slow enough to look like no burst, and to take V near its cap.
const ringVouchDays = 10

// vouchRing is a certification ring, since only a person may vouch, whose
// members also vouch for each other.
type vouchRing struct {
	*certificationRing
	vouched           map[*actor]int // the day of each one's last try
	accepted, refused int64
}

func beginVouchRing(t *town) (attacker, error) {
	ring, err := newCertificationRing(t)
	return &vouchRing{certificationRing: ring, vouched: map[*actor]int{}}, err
}

// act stands the members in a circle. Each vouches for one less than a third of
// the way ahead, so no vouch comes back in three steps.
func (r *vouchRing) act(t *town) error {
	if err := r.certificationRing.act(t); err != nil {
		return err
	}
	size, epoch := len(r.members), vouch.EpochAt(t.Now().UnixMilli())
	for n, from := range r.members {
		if last, tried := r.vouched[from]; size < 2 || tried && t.day-last < ringVouchDays {
			continue
		}
		r.vouched[from] = t.day
		to := r.members[(n+1+t.random.IntN(max((size-1)/3, 1)))%size]
		done, err := t.try(from.key, vouch.Draft(to.key.Public(), stored.General, epoch))
		switch {
		case err != nil:
			return err
		case done:
			r.accepted++
		default:
			r.refused++
		}
	}
	return nil
}

func (r *vouchRing) findings(t *town) []string {
	return append(r.certificationRing.findings(t),
		fmt.Sprintf("Each member of the ring tried a vouch every %d days. The rules took %s and refused %s.", ringVouchDays, grouped(r.accepted), grouped(r.refused)))
}
