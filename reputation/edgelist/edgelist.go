// Package edgelist reads lists of ratings, certifications and members as people
// and spreadsheets save them. It works out the encoding, the separator and the
// header, says what it had to assume, and names a bad row by its line.
package edgelist

import (
	"cmp"
	"fmt"
	"math"
	"runtime"
	"slices"
	"strings"
)

const (
	maxBytes    = 2_000_000_000
	maxRows     = 20_000_000
	maxIDs      = 10_000_000
	maxIDBytes  = 4096 // a did:key that spells out an ML-DSA key fits
	maxRowBytes = 64 << 10
	maxRowLines = 100

	manyRows = 1_000_000
)

// Edge leads from one identity to another, by their places in List.IDs.
type Edge struct {
	From, To uint32
	// Rating is from -10 to 10, and 1 where the file gives none.
	Rating int8
}

// List is a graph read from a file.
type List struct {
	// IDs are spelled as in the file, in the order of their first appearance.
	IDs []string
	// Edges has at most one edge for each ordered pair, and none from an
	// identity to itself.
	Edges []Edge
	// Notices tell the user what was skipped or assumed.
	Notices []string

	places map[string]uint32
}

// Find returns the place of an ID in IDs.
func (l *List) Find(id string) (uint32, bool) {
	place, ok := l.places[id]
	return place, ok
}

// ReadRatings reads rows of source,target[,rating[,time]]. Of several ratings
// of one pair the latest counts; at equal times, the lowest; and with no
// times, the last in the file.
func ReadRatings(path string) (*List, error) { return readEdges(path, ratingsFormat) }

// readLinks reads rows of issuer,receiver, and ignores other columns.
func readLinks(path string) (*List, error) { return readEdges(path, linksFormat) }

// entry is a row, until it is known whether another replaces it.
type entry struct {
	pair   uint64
	time   float64
	line   uint32
	rating int8
}

func readEdges(path string, f format) (*List, error) {
	t, err := open(path, f)
	if err != nil {
		return nil, err
	}
	list := &List{places: map[string]uint32{}}
	entries := make([]entry, 0, min(strings.Count(t.text, "\n")+1, maxRows))
	var selves, firstSelf int
	err = t.each(func(line int, values []string) error {
		e, err := list.parse(line, values)
		switch {
		case err != nil:
		case values[0] == values[1]:
			selves, firstSelf = selves+1, cmp.Or(firstSelf, line)
		default:
			entries = append(entries, e)
		}
		return err
	})
	if err != nil {
		return nil, err
	}
	if selves > 0 {
		t.noteAt(firstSelf, "a row from an identity to itself is ignored (%d in all)", selves)
	}
	// The edges can then reuse the memory of a large file's text.
	t.text, t.header = "", nil
	if len(entries) > manyRows {
		runtime.GC()
	}
	if list.Edges, err = t.latest(entries); err != nil {
		return nil, err
	}
	list.Notices = slices.Concat(t.notices, list.doubts(path))
	return list, nil
}

func (l *List) parse(line int, values []string) (e entry, err error) {
	e = entry{line: uint32(line), rating: 1, time: math.Inf(-1)}
	if len(values) > 2 {
		if e.rating, err = parseRating(values[2]); err != nil {
			return e, err
		}
		if e.time, err = parseTime(values[3]); err != nil {
			return e, err
		}
	}
	e.pair = uint64(l.add(values[0]))<<32 | uint64(l.add(values[1]))
	if len(l.IDs) > maxIDs {
		return e, fmt.Errorf("there are more than the limit of %d identities", maxIDs)
	}
	return e, nil
}

func (l *List) add(id string) uint32 {
	place, ok := l.places[id]
	if !ok {
		// A part of the file's text would keep all of it alive.
		place, id = uint32(len(l.IDs)), strings.Clone(id)
		l.places[id], l.IDs = place, append(l.IDs, id)
	}
	return place
}

// latest keeps the one entry that counts for each pair.
func (t *table) latest(entries []entry) ([]Edge, error) {
	slices.SortFunc(entries, func(a, b entry) int {
		if a.pair != b.pair {
			return cmp.Compare(a.pair, b.pair)
		}
		return cmp.Or(cmp.Compare(a.time, b.time), cmp.Compare(a.line, b.line))
	})
	edges := make([]Edge, 0, len(entries))
	for len(entries) > 0 {
		// An unclear time sorts first.
		first, kept, count := entries[0], entries[0], 1
		for ; count < len(entries) && entries[count].pair == first.pair; count++ {
			e := entries[count]
			if math.IsNaN(first.time) && e.rating != first.rating {
				return nil, t.errorAt(int(first.line), fmt.Errorf("line %d rates the same pair, and the dates don't tell which is later; write them as 2024-01-31", e.line))
			}
			if e.time != kept.time || math.IsInf(e.time, -1) || e.rating < kept.rating {
				kept = e
			}
		}
		edges = append(edges, Edge{From: uint32(kept.pair >> 32), To: uint32(kept.pair), Rating: kept.rating})
		entries = entries[count:]
	}
	return edges, nil
}
