package eigentrust

import (
	"encoding/csv"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/repute-net/repute/chain/outside"
)

// market is a graph whose honest and fraudulent traders are known.
type market struct {
	Graph
	benign, fraudulent []uint32
}

func readNumbers(t *testing.T, name string) (table [][]int) {
	t.Helper()
	file, err := os.Open(outside.Path(t, name))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	if err != nil {
		t.Fatal(err)
	}
	for _, record := range records {
		numbers := make([]int, min(len(record), 3))
		for i := range numbers {
			if numbers[i], err = strconv.Atoi(record[i]); err != nil {
				t.Fatal(err)
			}
		}
		table = append(table, numbers)
	}
	return table
}

func bitcoinOTC(t *testing.T) market {
	t.Helper()
	m := market{Graph: Graph{Trusted: []uint32{1}}}
	for _, r := range readNumbers(t, "bitcoin-otc/soc-sign-bitcoinotc.csv") {
		m.Ratings = append(m.Ratings, Rating{uint32(r[0]), uint32(r[1]), int8(r[2])})
		m.Size = max(m.Size, r[0]+1, r[1]+1)
	}
	for _, label := range readNumbers(t, "bitcoin-otc/otc_gt.csv") {
		if label[1] > 0 {
			m.benign = append(m.benign, uint32(label[0]))
		} else {
			m.fraudulent = append(m.fraudulent, uint32(label[0]))
		}
	}
	return m
}

// madeUpMarket has 900 honest traders and 100 cheats, who fool three partners
// in ten. One rating in fifty among the honest is unfair.
func madeUpMarket(seed uint64) market {
	const honest = 900
	random := rand.New(rand.NewPCG(seed, 1))
	m := market{Graph: randomGraph(seed, 1000, 15, 1)}
	m.Ratings = slices.DeleteFunc(m.Ratings, func(r Rating) bool { return r.From >= honest })
	for i, r := range m.Ratings {
		if r.To >= honest && random.IntN(10) >= 3 || random.IntN(50) == 0 {
			m.Ratings[i].Value = -r.Value
		}
	}
	for id := range uint32(m.Size) {
		if id < honest {
			m.benign = append(m.benign, id)
		} else {
			m.fraudulent = append(m.fraudulent, id)
		}
	}
	return m
}

var attacks = []struct {
	name string
	add  func(m market) Graph
}{
	{"none", func(m market) Graph { return m.Graph }},
	{"ring", func(m market) Graph {
		g, sybils := grow(m.Graph, 500)
		g.rateAll(sybils, m.fraudulent, 10)
		g.rateAll(sybils, m.benign, -10)
		g.rateAll(sybils, sybils, 10)
		g.rateAll(m.fraudulent, sybils, 10)
		return g
	}},
	{"smear only", func(m market) Graph {
		g, sybils := grow(m.Graph, 50)
		g.rateAll(m.fraudulent, sybils, 10)
		g.rateAll(sybils, m.benign, -10)
		return g
	}},
	{"private loops", func(m market) Graph {
		g, sybils := grow(m.Graph, len(m.fraudulent))
		for i, cheat := range m.fraudulent {
			g.Ratings = append(g.Ratings, Rating{cheat, sybils[i], 10}, Rating{sybils[i], cheat, 10})
		}
		return g
	}},
	{"ten honest fooled", func(m market) Graph {
		g, sybils := grow(m.Graph, 50)
		g.rateAll(m.benign[len(m.benign)-10:], sybils[:1], 10)
		g.rateAll(sybils, sybils, 10)
		g.rateAll(sybils, m.fraudulent, 10)
		return g
	}},
}

func (m market) withstands(t *testing.T, name string, least float64) {
	t.Helper()
	for _, attack := range attacks {
		g := attack.add(m)
		got, near := auc(rank(t, g).Trust, m.benign, m.fraudulent), auc(rankWithin(t, g, networkReach).Trust, m.benign, m.fraudulent)
		t.Logf("%s, %s: AUC %.4f, and %.4f within a network's reach", name, attack.name, got, near)
		if min(got, near) < least {
			t.Errorf("%s, %s: the AUC is under %v", name, attack.name, least)
		}
	}
}

func TestBitcoinOTCFraudstersRankBelowTheBenign(t *testing.T) {
	bitcoinOTC(t).withstands(t, "user 1", 0.98)
}

func TestSeparationDoesNotNeedTheFounder(t *testing.T) {
	m := bitcoinOTC(t)
	given := make([]int, m.Size)
	for _, r := range m.Ratings {
		given[r.From]++
	}
	others := slices.DeleteFunc(slices.Clone(m.benign), func(id uint32) bool { return id == 1 || given[id] < 10 })
	for _, id := range others[:5] {
		m.Trusted = []uint32{id}
		m.withstands(t, "user "+strconv.Itoa(int(id)), 0.95)
	}
}

func TestSeparationHoldsOnMadeUpMarkets(t *testing.T) {
	for seed := range 3 {
		madeUpMarket(uint64(seed)).withstands(t, "seed "+strconv.Itoa(seed), 0.9)
	}
}
