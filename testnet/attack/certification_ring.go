package attack

import (
	"fmt"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/reputation/wot"
	"github.com/repute-net/repute/reputation/wot/distance"
	"github.com/repute-net/repute/testnet/sybil"
)

// ringCap ends a ring's growth, which is exponential where distance does not bind.
const ringCap = 1000

// certificationRing has the corrupted certify Sybils, who then certify more.
type certificationRing struct {
	corrupted []*actor
	// members are the corrupted and the Sybils that the web held at the last step's start.
	members []*actor
	// first is the day of the first Sybil's certifications.
	first int
	// certified counts the Sybils that have had their certifications.
	certified int
	// recruit returns the next Sybil to certify, or nil if there is none yet.
	recruit func() (*actor, error)
}

func newCertificationRing(t *town) (*certificationRing, error) {
	corrupted, err := t.corrupt()
	return &certificationRing{corrupted: corrupted, recruit: t.enlist}, err
}

func beginCertificationRing(t *town) (attacker, error) { return newCertificationRing(t) }

// webCopy is the attacker's copy of the web. It numbers the people, then the Sybils.
type webCopy struct {
	graph    *distance.Graph
	actors   []*actor
	statuses []wot.Status
}

func (t *town) copyWeb() (webCopy, error) {
	w := webCopy{graph: &distance.Graph{}}
	for n := range t.people {
		w.actors = append(w.actors, &t.people[n].actor)
	}
	w.actors = append(w.actors, t.sybils...)
	nodes := map[identity.Account]uint32{}
	for _, a := range w.actors {
		nodes[a.account()] = w.graph.AddNode()
	}
	for n, a := range w.actors {
		s, err := wot.StatusOf(t.View(), a.account())
		if err != nil {
			return w, err
		}
		w.statuses = append(w.statuses, s)
		w.graph.SetMember(uint32(n), s.Standing == wot.Member)
		w.graph.SetJoined(uint32(n), s.JoinedAt)
		issued, err := wot.Issued(t.View(), a.account())
		if err != nil {
			return w, err
		}
		for _, c := range issued {
			w.graph.Link(uint32(n), nodes[c.Receiver])
		}
	}
	return w, nil
}

func (r *certificationRing) act(t *town) error {
	w, err := t.copyWeb()
	if err != nil {
		return err
	}
	r.members = nil
	for n, a := range w.actors {
		s := w.statuses[n]
		if s.Standing != wot.Member || n < len(t.people) && !t.people[n].corrupted {
			continue
		}
		r.members = append(r.members, a)
		if n >= len(t.people) && !s.Asked && s.ExpiresAt < t.Now().Add(renewalLead).UnixMilli() {
			if _, err := t.try(a.key, wot.RenewDraft()); err != nil {
				return err
			}
		}
	}
	for grown := true; grown && r.certified < ringCap; {
		if grown, err = r.grow(t, w); err != nil {
			return err
		}
	}
	return t.keepPresent()
}

// grow certifies one more Sybil, if some of those who have a turn can get it in.
func (r *certificationRing) grow(t *town, w webCopy) (bool, error) {
	var colluders, sybils []sybil.Certifier
	for n := range w.statuses {
		switch c := (sybil.Certifier{Node: uint32(n), Status: &w.statuses[n]}); {
		case !c.Ready(t.Now().UnixMilli()):
		case n >= len(t.people):
			sybils = append(sybils, c)
		case t.people[n].corrupted:
			colluders = append(colluders, c)
		}
	}
	next := w.graph.AddNode()
	issuers := sybil.Planner{Graph: w.graph, Params: t.View().Params}.Plan(next, colluders, sybils)
	if issuers == nil {
		return false, nil
	}
	s, err := r.recruit()
	if s == nil || err != nil {
		return false, err
	}
	if r.first == 0 {
		r.first = t.day
	}
	r.certified++
	if err := t.Do(s.key, wot.DeclareDraft(fmt.Sprint("sybil", r.certified))); err != nil {
		return false, err
	}
	for _, n := range issuers {
		if err := t.Do(w.actors[n].key, wot.CertifyDraft(s.key.Public())); err != nil {
			return false, err
		}
		w.graph.Link(n, next)
		if w.statuses[n], err = wot.StatusOf(t.View(), w.actors[n].account()); err != nil {
			return false, err
		}
	}
	return true, nil
}

// keepPresent spares the Sybils decay, as a brief presence each hour does. They
// draw no challenges, and so earn no balance.
func (t *town) keepPresent() error {
	if t.budget.Uptime == 0 {
		return nil
	}
	for _, s := range t.sybils {
		if _, err := t.attend(s); err != nil {
			return err
		}
	}
	return nil
}

func (r *certificationRing) findings(t *town) []string {
	if r.first == 0 {
		return []string{fmt.Sprintf("%d corrupted members made no Sybil: it takes the work of a registration, and %d certifications near enough to the sentries.", len(r.corrupted), t.View().Params.SigQty)}
	}
	found := []string{fmt.Sprintf("%d corrupted members, drawn at random, certified their first Sybil on day %d. With the Sybils' own turns, they certified %s in all.",
		len(r.corrupted), r.first, grouped(int64(r.certified)))}
	if r.certified == ringCap {
		found = append(found, fmt.Sprintf("The simulation stops a ring at %s Sybils, so the real one would be larger.", grouped(ringCap)))
	}
	return found
}
