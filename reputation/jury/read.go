package jury

import (
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation/rule"
)

// Filter chooses cases. The zero value takes them all.
type Filter struct {
	// Involving, if set, keeps those in which an identity is a party or a juror.
	Involving *identity.Account
	// Open keeps those whose jury is being drawn or is sitting.
	Open bool
}

// List returns up to limit cases, newest first, starting behind the case after
// unless that is zero. more says that others follow.
func List(v *rule.View, f Filter, after event.ID, limit int) (list []*Case, more bool, err error) {
	var prefix, start []byte
	shelf := listed
	if f.Involving != nil {
		shelf, prefix = involved, f.Involving[:]
	} else if f.Open {
		shelf = hearing
	}
	if !after.IsZero() {
		k, err := Get(v, after)
		if err != nil {
			return nil, false, err
		}
		start = k.place()
	}
	err = eachCase(v, shelf, prefix, start, func(k *Case) (bool, error) {
		if f.Open && !k.Open() {
			return true, nil
		}
		if more = len(list) >= limit; !more {
			list = append(list, k)
		}
		return !more, nil
	})
	return list, more, err
}

func eachCase(v *rule.View, shelf rule.Shelf[event.ID], prefix, after []byte, visit func(*Case) (bool, error)) error {
	return shelf.Scan(v, prefix, after, func(_ []byte, id event.ID) (bool, error) {
		k, err := Get(v, id)
		if err != nil {
			return false, err
		}
		return visit(k)
	})
}

// Task is something that a case waits for.
type Task string

// The tasks.
const (
	SendTicket Task = "ticket" // TicketDraft says whether this identity's could win
	Commit     Task = "commit"
	Reveal     Task = "reveal"
	MayAppeal  Task = "appeal"
)

// Duty is what one identity can do in one case now.
type Duty struct {
	Task Task
	Case *Case
}

// Duties returns up to limit things that an identity can do now: first its
// votes and appeals, then the draws that it may enter.
func Duties(v *rule.View, a identity.Account, limit int) (list []Duty, err error) {
	err = eachCase(v, awaited, a[:], nil, func(k *Case) (bool, error) {
		if task, due := k.awaits(a); due {
			list = append(list, Duty{task, k})
		}
		return len(list) < limit, nil
	})
	if err != nil || len(list) >= limit {
		return list, err
	}
	if _, enrolled, err := KeyOf(v, a); err != nil || !enrolled {
		return list, err
	}
	err = eachCase(v, drawing, nil, nil, func(k *Case) (bool, error) {
		_, err := k.entrant(v, a)
		if _, refused := refusal.As(err); refused {
			return true, nil
		}
		list = append(list, Duty{SendTicket, k})
		return len(list) < limit, err
	})
	return list, err
}

func (k *Case) awaits(a identity.Account) (Task, bool) {
	switch seat := k.Round().Seat(a); {
	case k.Stage == Appealable:
		return MayAppeal, a == k.Loser()
	case seat == nil:
		return "", false
	case k.Stage == Committing:
		return Commit, !seat.Committed()
	default:
		return Reveal, k.Stage == Revealing && seat.Committed() && !seat.Revealed()
	}
}
