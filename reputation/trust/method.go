package trust

import (
	"context"
	"slices"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/eigentrust"
	"github.com/repute-net/repute/reputation/period"
	"github.com/repute-net/repute/reputation/rule"
)

// Source visits the edges of one kind of evidence, with values from -10 to 10,
// in an order that the state fixes. It is fastest if each rater's come together.
type Source func(v *rule.View, visit func(from, to identity.Account, value int8) (bool, error)) error

// Method is what other kinds of evidence put into the calculation of trust.
type Method struct {
	// Sources are in order of precedence: a pair's first edge is its only one.
	Sources []Source
	// Revoked identities neither carry nor get trust. Ratings of them are still
	// weighed: without the blame an abuser could clear its sponsor by revoking
	// itself, and without the praise one complaint would make an abuser of anyone.
	Revoked func(identity.Account) bool
	// Charge is given the distrusted, in order. It returns the share, in
	// millionths, that each who answers for them keeps of its trust.
	Charge func(*rule.View, []identity.Account) (map[identity.Account]int64, error)
}

// settingsOf returns a network's constants of the calculation.
func settingsOf(p *params.Params) eigentrust.Settings {
	return eigentrust.Settings{
		PreTrust: p.PreTrust, FullWeight: p.TrustFullWeight, Distrust: p.DistrustWeight,
		FullVoice: p.TrustFullVoice, Steps: int(p.TrustSteps), Reach: int(p.TrustReach),
	}
}

// Fill adds the trust column, computed from a view's state.
func (m Method) Fill(ctx context.Context, v *rule.View, columns period.Columns) error {
	graph, accounts, err := m.graph(ctx, v)
	if err != nil {
		return err
	}
	result, err := eigentrust.Rank(ctx, graph, settingsOf(v.Params))
	if err != nil {
		return err
	}
	var rows []uint32
	for i := range accounts {
		if result.Trust[i] > 0 && !m.Revoked(accounts[i]) || result.Distrusted[i] {
			rows = append(rows, uint32(i))
		}
	}
	slices.SortFunc(rows, func(a, b uint32) int { return accounts[a].Compare(accounts[b]) })
	var abusive []identity.Account
	for _, i := range rows {
		if result.Distrusted[i] {
			abusive = append(abusive, accounts[i])
		}
	}
	shares, err := m.Charge(v, abusive)
	if err != nil {
		return err
	}
	column := period.NewColumn(cellBytes)
	for _, i := range rows {
		amount := int64(result.Trust[i])
		if share, charged := shares[accounts[i]]; charged {
			amount = amount * share / rule.One
		}
		if result.Distrusted[i] {
			amount = distrusted
		}
		if amount != 0 {
			appendCell(column, accounts[i], int32(amount))
		}
	}
	columns[columnName] = column
	return nil
}

// graph returns the edges, and the account that each number in them stands for.
func (m Method) graph(ctx context.Context, v *rule.View) (g eigentrust.Graph, accounts []identity.Account, err error) {
	numbers := map[identity.Account]uint32{}
	number := func(a identity.Account) (uint32, bool) {
		n, known := numbers[a]
		if known {
			return n, true
		}
		// Past its size the calculation would fail, and no block could follow.
		if len(accounts) == eigentrust.MaxSize {
			return 0, false
		}
		n = uint32(len(accounts))
		numbers[a], accounts = n, append(accounts, a)
		return n, true
	}
	err = EachFounder(v, func(a identity.Account) {
		if n, counts := number(a); counts && !m.Revoked(a) {
			g.Trusted = append(g.Trusted, n)
		}
	})
	var last identity.Account
	var rater uint32
	var raterCounts bool
	add := func(from, to identity.Account, value int8) (bool, error) {
		if from != last {
			if err := ctx.Err(); err != nil {
				return false, err
			}
			last = from
			rater, raterCounts = number(from)
			raterCounts = raterCounts && !m.Revoked(from)
		}
		if raterCounts {
			if rated, counts := number(to); counts {
				g.Ratings = append(g.Ratings, eigentrust.Rating{From: rater, To: rated, Value: value})
			}
		}
		return true, nil
	}
	mixed := false
	for _, source := range m.Sources {
		before := len(g.Ratings)
		if err == nil {
			err = source(v, add)
		}
		mixed = mixed || before > 0 && len(g.Ratings) > before
	}
	if g.Size = len(accounts); mixed {
		g.Ratings = firstOfEachPair(g.Ratings, g.Size)
	}
	return g, accounts, err
}

// firstOfEachPair groups edges by rater with a counting sort, so that one array
// finds the repeats, and no map of pairs is needed.
func firstOfEachPair(edges []eigentrust.Rating, size int) []eigentrust.Rating {
	next := make([]int, size+1)
	for _, e := range edges {
		next[e.From+1]++
	}
	for i := range size {
		next[i+1] += next[i]
	}
	grouped := make([]eigentrust.Rating, len(edges))
	for _, e := range edges {
		grouped[next[e.From]] = e
		next[e.From]++
	}
	lastRater := make([]uint32, size) // plus 1
	kept := edges[:0]
	for _, e := range grouped {
		if lastRater[e.To] != e.From+1 {
			lastRater[e.To], kept = e.From+1, append(kept, e)
		}
	}
	return kept
}
