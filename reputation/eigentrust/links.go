package eigentrust

const (
	// weightBits is the part of a link's source that holds the weight.
	weightBits = 7
	// tileBits sizes a tile so that its voices and receivers fit in a core's cache.
	tileBits = 14
)

// link is a rating in eight bytes; every step reads them all.
type link struct {
	// source is a voice above a weight. Identity i praises with voice i, and
	// blames with voice size+i.
	source uint32
	to     uint32
}

func (l link) voice() uint32 { return l.source >> weightBits }
func (l link) weight() int64 { return int64(l.source & (1<<weightBits - 1)) }

// newLink returns a link of weight 0 for a rating that counts for nothing.
func newLink(r Rating, size int, s Settings) link {
	voice, weight := r.From, int64(r.Value)
	if r.From == r.To {
		weight = 0
	} else if weight < 0 {
		voice, weight = voice+uint32(size), -weight*s.Distrust
	}
	return link{source: voice<<weightBits | uint32(weight), to: r.To}
}

// arrange returns the ratings that count, and the weight that each identity
// gave in all. Links with nearby voices and nearby receivers are put together,
// because on a large graph a step otherwise spends its time on cache misses.
func arrange(g Graph, s Settings) (links []link, spent []int64) {
	across := g.Size>>tileBits + 1
	tile := func(l link) int { return int(l.to>>tileBits)*2*across + int(l.voice()>>tileBits) }
	next := make([]int, 2*across*across+1)
	spent = make([]int64, g.Size)
	for _, r := range g.Ratings {
		if l := newLink(r, g.Size, s); l.weight() > 0 {
			next[tile(l)+1]++
			spent[r.From] += l.weight()
		}
	}
	for i := 1; i < len(next); i++ {
		next[i] += next[i-1]
	}
	links = make([]link, next[len(next)-1])
	for _, r := range g.Ratings {
		if l := newLink(r, g.Size, s); l.weight() > 0 {
			links[next[tile(l)]] = l
			next[tile(l)]++
		}
	}
	return links, spent
}
