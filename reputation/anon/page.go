package anon

import (
	"context"
	"encoding/binary"
	"errors"
	"slices"

	"github.com/repute-net/repute/reputation/stored"
)

// A page is a subtree, in which leaves travel to a light node.
const (
	pageHeight = 10
	pageLeaves = 1 << pageHeight
	// MaxPages is the number of pages in a full tree.
	MaxPages = MaxLeaves / pageLeaves
	// MaxPageBytes is the length of a page whose last place is taken.
	MaxPageBytes = pageLeaves * leafBytes

	leafBytes = 32 + 8 + 4 + 2 + len(stored.Contexts) + 3
)

// ErrBadPage means that a page is malformed, or does not have the hash expected.
var ErrBadPage = errors.New("the page of leaves is not the tree's")

// sentLeaf is a leaf as a page holds it, in big-endian order.
type sentLeaf struct {
	Commitment [32]byte
	Facts      Facts
}

func (t Tree) page(index int) *node {
	at := t.root
	for height := Depth - pageHeight - 1; height >= 0; height-- {
		left, right := at.children()
		if at = left; index>>height&1 == 1 {
			at = right
		}
	}
	return at
}

// PageHashes lists the hash of each page that the tree's places reach.
func (t Tree) PageHashes() []Element {
	hashes := make([]Element, (t.size+pageLeaves-1)/pageLeaves)
	for i := range hashes {
		hashes[i].n = t.page(i).hashAt(pageHeight)
	}
	return hashes
}

// RootOfPages returns the root over at most MaxPages hashes.
func RootOfPages(hashes []Element) Element {
	pages := make([]*node, len(hashes))
	for i, hash := range hashes {
		pages[i] = &node{hash: hash.n}
	}
	return Element{join(pages, Depth).hashAt(Depth)}
}

func join(pages []*node, height int) *node {
	switch {
	case len(pages) == 0:
		return nil
	case height == pageHeight:
		return pages[0]
	}
	half := min(1<<(height-pageHeight-1), len(pages))
	left, right := join(pages[:half], height-1), join(pages[half:], height-1)
	if left == nil && right == nil {
		return nil
	}
	return &node{hash: compress(left.hashAt(height-1), right.hashAt(height-1)), left: left, right: right}
}

// EncodePage returns the places of a page below MaxPages, up to the last that is taken.
func (t Tree) EncodePage(index int) []byte {
	var raw []byte
	t.page(index).walk(0, func(place int, leaf Leaf) bool {
		raw = append(raw, make([]byte, place*leafBytes-len(raw))...)
		raw, _ = binary.Append(raw, binary.BigEndian, sentLeaf{leaf.Commitment.Bytes(), leaf.Facts}) // its size is fixed
		return true
	})
	return raw
}

// Page is a checked part of a tree. The zero value is empty.
type Page struct {
	top    *node
	places int
}

// Hash is the page's entry in PageHashes.
func (p Page) Hash() Element { return Element{p.top.hashAt(pageHeight)} }

// Update reads what EncodePage wrote, hashing only the leaves that differ from p's.
func (p Page) Update(ctx context.Context, raw []byte, want Element) (Page, error) {
	if len(raw) > MaxPageBytes || len(raw)%leafBytes != 0 {
		return Page{}, ErrBadPage
	}
	var leaves []Leaf
	for part := range slices.Chunk(raw, leafBytes) {
		var sent sentLeaf
		_, _ = binary.Decode(part, binary.BigEndian, &sent) // its size is right
		commitment, err := ElementOf(sent.Commitment)
		if err != nil {
			return Page{}, ErrBadPage
		}
		leaves = append(leaves, Leaf{commitment, sent.Facts})
	}
	next := Page{new(Work).update(ctx, p.top, pageHeight, leaves), len(leaves)}
	if err := ctx.Err(); err != nil {
		return Page{}, err
	}
	if next.Hash() != want {
		return Page{}, ErrBadPage
	}
	return next, nil
}

// TreeOfPages joins at most MaxPages pages.
func TreeOfPages(pages []Page) (t Tree) {
	tops := make([]*node, len(pages))
	for i, p := range pages {
		if tops[i] = p.top; p.top != nil {
			t.size = i*pageLeaves + p.places
		}
	}
	t.root = join(tops, Depth)
	return t
}
