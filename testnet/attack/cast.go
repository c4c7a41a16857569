package attack

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/repute-net/repute/reputation/edgelist"
	"github.com/repute-net/repute/testnet/rulesim"
)

// What is assumed of the honest. Shares are percentages.
const (
	founders = 8
	// settledShare arrive during the history, and the rest through the attack's first year.
	settledShare = 80
	// The rest have a wallet: they sign events, and answer no challenge.
	nodeShare, browserShare = 30, 20
	// Of those with more than a browser key.
	credentialShare, poolShare = 30, 30
	invitedShare               = 50
	// A newcomer knows this many of those who came before it, and they know it.
	acquaintances = 8
	ratedShare    = 33
)

type equipment int

const (
	wallet equipment = iota
	fullNode
	browserKey
)

// person is an honest identity.
type person struct {
	actor
	has equipment
	// arrives is the day of its first try to join.
	arrives                           int
	invitable, wantsProof, wantsPlace bool
	// luck is how many times the expected work its registration takes, and worked
	// how many it has done.
	luck, worked float64
	ties         []tie

	joined, invited, corrupted bool
	// Days of its last declaration, credential and vouch.
	declared, attested, vouched int
	vouches                     int
}

// tie is what one person thinks of another.
type tie struct {
	to int
	// rating is 0 if it gives none. One below 0 is all that the tie leads to.
	rating int64
	rated  bool
	// certified is the day of the last certification.
	certified int
}

// never is a day before every other.
const never = -1 << 20

// cast draws the community, in the order of arrival.
func cast(o Options) []person {
	random := rand.New(rand.NewPCG(o.Seed, 0))
	var ties [][]tie
	if o.Graph != nil {
		ties = listedTies(o.Graph, o.Honest)
	} else {
		ties = drawnTies(o.Honest, random)
	}
	chance := func(share int) bool { return random.IntN(100) < share }
	people, settled := make([]person, len(ties)), len(ties)*settledShare/100
	for n := range people {
		p := &people[n]
		*p = person{
			actor: actor{key: rulesim.Key(n), weight: 1}, ties: ties[n], declared: never, attested: never, vouched: never,
			invitable: chance(invitedShare), wantsProof: chance(credentialShare), wantsPlace: chance(poolShare), luck: random.ExpFloat64(),
		}
		switch draw := random.IntN(100); {
		case n < founders || draw < nodeShare:
			p.has = fullNode
		case draw < nodeShare+browserShare:
			p.has = browserKey
		}
		switch {
		case n < founders:
			p.arrives, p.joined = -historyDays, true
		case n < settled:
			p.arrives = -historyDays + (n-founders)*historyDays/(settled-founders)
		default:
			p.arrives = 1 + (n-settled)*365/(len(people)-settled)
		}
	}
	// The first to arrive under attack shows whether an invitation still works.
	people[settled].invitable = true
	return people
}

// drawnTies has each newcomer meet earlier people, half of them friends of its first friend.
func drawnTies(size int, random *rand.Rand) [][]tie {
	ties := make([][]tie, size)
	befriend := func(from, to int) {
		t := tie{to: to, certified: never}
		if random.IntN(100) < ratedShare {
			t.rating = 2 + random.Int64N(5)
		}
		ties[from] = append(ties[from], t)
	}
	for n := range ties {
		for len(ties[n]) < min(n, acquaintances) {
			other := random.IntN(n)
			if len(ties[n]) > 0 && random.IntN(2) == 0 {
				circle := ties[ties[n][0].to]
				other = circle[random.IntN(len(circle))].to
			}
			if other != n && !slices.ContainsFunc(ties[n], func(t tie) bool { return t.to == other }) {
				befriend(n, other)
				befriend(other, n)
			}
		}
	}
	return ties
}

// listedTies keeps the identities with the most positive edges, who arrive in that order.
func listedTies(list *edgelist.List, most int) [][]tie {
	degree, order := make([]int, len(list.IDs)), make([]int, len(list.IDs))
	for _, e := range list.Edges {
		if e.Rating > 0 {
			degree[e.From]++
			degree[e.To]++
		}
	}
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(a, b int) int { return cmp.Compare(degree[b], degree[a]) })
	rank := make([]int, len(order))
	for n, i := range order {
		rank[i] = n
	}
	ties := make([][]tie, min(most, len(order)))
	for _, e := range list.Edges {
		if from, to := rank[e.From], rank[e.To]; from < len(ties) && to < len(ties) && e.Rating != 0 {
			ties[from] = append(ties[from], tie{to: to, rating: int64(e.Rating), certified: never})
		}
	}
	return ties
}
