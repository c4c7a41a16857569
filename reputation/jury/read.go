package jury

import (
	"slices"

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
	collect := func(k *Case) (bool, error) {
		if more = len(list) >= limit; !more {
			list = append(list, k)
		}
		return !more, nil
	}
	if f.Involving != nil && f.Open {
		err = eachOpenCaseOf(v, prefix, start, collect)
	} else {
		err = eachCase(v, shelf, prefix, start, collect)
	}
	return list, more, err
}

// eachOpenCaseOf visits the cases that are both open and an account's. It steps
// through the two lists in turn, each skipping what the other has passed, so it
// ends with the shorter: an account's past costs no more than the open cases do.
func eachOpenCaseOf(v *rule.View, account, after []byte, visit func(*Case) (bool, error)) error {
	shelves, prefixes := [2]rule.Shelf[event.ID]{involved, hearing}, [2][]byte{account, nil}
	for turn := 0; ; turn = 1 - turn {
		var place []byte
		err := shelves[turn].Scan(v, prefixes[turn], after, func(rest []byte, _ event.ID) (bool, error) {
			place = slices.Clone(rest)
			return false, nil
		})
		if err != nil || place == nil {
			return err
		}
		after = place
		id, inBoth, err := shelves[1-turn].Get(v, prefixes[1-turn], place)
		if err != nil {
			return err
		}
		if !inBoth {
			continue
		}
		k, err := Get(v, id)
		if err != nil {
			return err
		}
		if more, err := visit(k); err != nil || !more {
			return err
		}
	}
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
		return Reveal, k.Stage == Revealing && seat.Committed() && !seat.revealed()
	}
}
