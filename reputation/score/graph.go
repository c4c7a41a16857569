package score

import (
	"bytes"
	"cmp"
	"context"
	"slices"
	"sort"

	"github.com/repute-net/repute/reputation/rule"
)

const contexts = len(rule.Contexts)

// reach is how many entries of anybody's list a search follows, so a vouch costs
// a few times reach² steps however large the hubs around it are.
const reach = 32

// link is a vouch as one of its ends sees it.
type link struct {
	at    int64
	other uint32
	vouch int32
}

// lists holds links by identity and context, oldest first.
type lists struct {
	start []int32
	links []link
}

func row(i uint32, c rule.Context) int { return int(i)*contexts + int(c) }

func (l *lists) of(i uint32, c rule.Context) []link {
	return l.links[l.start[row(i, c)]:l.start[row(i, c)+1]]
}

// all joins an identity's lists of every context.
func (l *lists) all(i uint32) []link { return l.links[l.start[row(i, 0)]:l.start[row(i+1, 0)]] }

// around returns the links of a list that were made within window of a time.
func around(list []link, at, window int64) []link {
	list = list[sort.Search(len(list), func(k int) bool { return list[k].at >= at-window }):]
	return list[:sort.Search(len(list), func(k int) bool { return list[k].at > at+window })]
}

func oldest(list []link) []link { return list[:min(len(list), reach)] }
func newest(list []link) []link { return list[max(0, len(list)-reach):] }

// graph is the vouches that count.
type graph struct {
	received, given lists
	// circleStart and circles hold each identity's closest contacts.
	circleStart []int32
	circles     []uint32
}

func (g *graph) circle(i uint32) []uint32 { return g.circles[g.circleStart[i]:g.circleStart[i+1]] }

// connect finds the vouches that count, and gives the others their reason.
func (s *scorer) connect(ctx context.Context) error {
	for k, v := range s.Vouches {
		if !s.person(v.From) {
			s.Weights[k].Reasons = NoPersonhood
		}
	}
	incoming := func(v Vouch) (uint32, uint32) { return v.To, v.From }
	s.received = s.list(incoming)
	if s.supersede() {
		s.received = s.list(incoming)
	}
	s.given = s.list(func(v Vouch) (uint32, uint32) { return v.From, v.To })
	return s.drawCircles(ctx)
}

// list files each vouch that has no reason against it under one of its ends.
func (s *scorer) list(ends func(Vouch) (owner, other uint32)) lists {
	rows := len(s.Identities) * contexts
	start := make([]int32, rows+1)
	for k, v := range s.Vouches {
		if owner, _ := ends(v); s.Weights[k].Reasons == 0 {
			start[row(owner, v.Context)]++
		}
	}
	for r := range rows {
		start[r+1] += start[r]
	}
	// Each row fills from its end, which leaves start at its beginning.
	links := make([]link, start[rows])
	for k, v := range s.Vouches {
		if owner, other := ends(v); s.Weights[k].Reasons == 0 {
			r := row(owner, v.Context)
			start[r]--
			links[start[r]] = link{at: v.At, other: other, vouch: int32(k)}
		}
	}
	for r := range rows {
		slices.SortFunc(links[start[r]:start[r+1]], s.byAge)
	}
	return lists{start: start, links: links}
}

// byAge breaks ties by account, since numbers must not matter.
func (s *scorer) byAge(a, b link) int {
	if a.at != b.at {
		return cmp.Compare(a.at, b.at)
	}
	return bytes.Compare(s.Identities[a.other].Account[:], s.Identities[b.other].Account[:])
}

// supersede marks all but the newest vouch of each pair and context, and reports
// whether there were any.
func (s *scorer) supersede() (found bool) {
	seen := newSet(len(s.Identities))
	for r := range len(s.Identities) * contexts {
		seen.empty()
		for _, l := range slices.Backward(s.received.links[s.received.start[r]:s.received.start[r+1]]) {
			if !seen.add(l.other) {
				s.Weights[l.vouch].Reasons, found = Superseded, true
			}
		}
	}
	return found
}

// drawCircles gives each identity up to reach contacts, from any context: its
// newest vouchers, then its newest vouchees with personhood. Vouchers come first
// so that nobody can push its accomplices out of sight by vouching for strangers.
func (s *scorer) drawCircles(ctx context.Context) error {
	s.circleStart = make([]int32, len(s.Identities)+1)
	s.circles = make([]uint32, 0, min(2*len(s.given.links), reach*len(s.Identities)))
	circle := newSet(len(s.Identities))
	var contacts []link
	return s.each(ctx, func(i uint32) {
		circle.empty()
		for _, links := range [][]link{s.received.all(i), s.given.all(i)} {
			contacts = append(contacts[:0], links...)
			slices.SortFunc(contacts, s.byAge)
			for _, l := range slices.Backward(contacts) {
				if len(circle.members) < reach && s.person(l.other) {
					circle.add(l.other)
				}
			}
		}
		s.circles = append(s.circles, circle.members...)
		s.circleStart[i+1] = int32(len(s.circles))
	})
}
