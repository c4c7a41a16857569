package wot

import (
	"context"
	"crypto/sha256"
	"encoding/binary"
	"slices"
	"sync"

	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot/distance"
)

// edit adds or removes a certification or, from a node to itself, a membership.
// Each changes the graph, so the opposite edit undoes it.
type edit struct {
	On   bool   `cbor:"1,keyasint,omitzero"`
	From uint32 `cbor:"2,keyasint,omitzero"`
	To   uint32 `cbor:"3,keyasint,omitzero"`
	// Joined is when the membership began, whether the edit starts or ends it.
	Joined int64 `cbor:"4,keyasint,omitzero"`
}

// entry is an edit, and the digest of all that came before it.
type entry struct {
	Edit   edit     `cbor:"1,keyasint"`
	Before [32]byte `cbor:"2,keyasint"`
}

func slot(v *rule.View, sequence uint64) []byte {
	return binary.BigEndian.AppendUint32(nil, uint32(sequence%uint64(v.Params.WotJournal)))
}

// record notes an edit in the state. Every change of the graph goes through it.
func record(c *rule.Change, e edit) error {
	w, err := webOf(c.View)
	if err != nil {
		return err
	}
	on, step := byte(0), int64(-1)
	if e.On {
		on, step = 1, 1
	}
	if e.From == e.To {
		w.Members += step
	}
	// All branches share the founders' graph, so history starts after it.
	if c.Block.Height > 0 {
		journal.Put(c, entry{e, w.Digest}, slot(c.View, w.Edits))
		w.Edits++
		w.Digest = sha256.Sum256(slices.Concat(w.Digest[:], []byte{on}, nodeKey(e.From), nodeKey(e.To), timeKey(e.Joined)))
	}
	webs.Put(c, w)
	return nil
}

// mirror is the graph of one state, in memory, since a search through the store
// would outlast a block. Equal digests mean equal graphs, so it can be stepped
// to any state that shares a recent digest with it, on any branch.
type mirror struct {
	sync.Mutex
	graph  *distance.Graph // nil until first needed
	nodes  uint32
	edits  uint64
	digest [32]byte
	// recent holds the last edits, to step back by.
	recent []entry
}

// catchUp stops the mirror from falling behind the journal while nobody uses it.
// That can be left to a later block, so it waits for nobody.
func (m *mirror) catchUp(v *rule.View) error {
	if !m.TryLock() {
		return nil
	}
	defer m.Unlock()
	if m.graph == nil {
		return nil
	}
	w, err := webOf(v)
	if err != nil {
		return err
	}
	reached, err := m.step(v, w)
	if err == nil && !reached {
		m.graph, m.recent = nil, nil
	}
	return err
}

// passed reports whether the mirror has, or lately had, a digest after so many edits.
func (m *mirror) passed(edits uint64, digest [32]byte) bool {
	if edits >= m.edits {
		return edits == m.edits && digest == m.digest
	}
	back := m.edits - edits
	return back <= uint64(len(m.recent)) && m.recent[len(m.recent)-int(back)].Before == digest
}

// step brings the mirror to a view's graph, or leaves it as it was.
func (m *mirror) step(v *rule.View, w web) (reached bool, err error) {
	if m.graph == nil {
		return false, nil
	}
	ahead, shared, err := readJournal(v, w, m.passed)
	if err != nil || !shared {
		return false, err
	}
	m.grow(w)
	for ; m.edits > w.Edits-uint64(len(ahead)); m.edits-- {
		last := m.recent[len(m.recent)-1].Edit
		m.recent = m.recent[:len(m.recent)-1]
		last.On = !last.On
		m.apply(last)
	}
	for _, e := range ahead {
		m.apply(e.Edit)
	}
	m.recent, m.edits, m.digest = append(m.recent, ahead...), w.Edits, w.Digest
	m.recent = m.recent[max(len(m.recent)-int(v.Params.WotJournal), 0):]
	return true, nil
}

// readJournal returns, in order, the edits since the last point that is known.
// If the journal holds no such point, it returns them all.
func readJournal(v *rule.View, w web, known func(edits uint64, digest [32]byte) bool) (since []entry, shared bool, err error) {
	edits, digest := w.Edits, w.Digest
	for ; !known(edits, digest) && edits > 0 && int64(len(since)) < v.Params.WotJournal; edits-- {
		e, exists, err := journal.Get(v, slot(v, edits-1))
		if err == nil && !exists {
			err = rule.ErrDamaged
		}
		if err != nil {
			return nil, false, err
		}
		since, digest = append(since, e), e.Before
	}
	slices.Reverse(since)
	return since, known(edits, digest), nil
}

// rebuild scans the state. It takes the journal too, so that a mirror built on a
// trial can step back to the head.
func (m *mirror) rebuild(ctx context.Context, v *rule.View, w web) (err error) {
	m.graph, m.nodes, m.edits, m.digest = &distance.Graph{}, 0, w.Edits, w.Digest
	m.grow(w)
	add := func(from, to uint32, joined int64) (bool, error) {
		if max(from, to) >= w.Nodes {
			return false, rule.ErrDamaged
		}
		m.apply(edit{On: true, From: from, To: to, Joined: joined})
		return true, ctx.Err()
	}
	m.recent, _, err = readJournal(v, w, func(uint64, [32]byte) bool { return false })
	if err == nil {
		err = people.Scan(v, nil, nil, func(_ []byte, p person) (bool, error) {
			if !p.Member {
				return true, nil
			}
			return add(p.Node, p.Node, p.JoinedAt)
		})
	}
	if err == nil {
		err = certificates.Scan(v, nil, nil, func(_ []byte, c certificate) (bool, error) { return add(c.From, c.To, 0) })
	}
	if err != nil {
		m.graph = nil
	}
	return err
}

// grow only adds: a node that another branch made has no links here, and counts for nothing.
func (m *mirror) grow(w web) {
	for ; m.nodes <= w.Nodes; m.nodes++ {
		m.graph.AddNode()
	}
}

func (m *mirror) apply(e edit) {
	switch {
	case e.From == e.To:
		m.graph.SetMember(e.From, e.On)
		m.graph.SetJoined(e.From, e.Joined)
	case e.On:
		m.graph.Link(e.From, e.To)
	default:
		m.graph.Unlink(e.From, e.To)
	}
}
