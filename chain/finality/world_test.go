package finality

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/params"
)

// block is one epoch of a simulated branch.
type block struct {
	Checkpoint
	parent *block
	term   uint64
}

func (b *block) holds(height uint64, hash [32]byte) bool {
	for b.Height > height {
		b = b.parent
	}
	return b.Block == hash
}

// member is an honest node.
type member struct {
	id, side    int
	engine      *Engine
	head, final *block
	last        Link
	handovers   []Handover
}

type letter struct {
	due         int
	from, to    *member
	vote        *Vote
	certificate *Certificate
}

// world is honest members, and traitors who sign every link that anyone
// proposes, aggregate in private and release certificates to single nodes.
type world struct {
	*testing.T
	*rand.Rand
	fixture
	// real uses BLS. Otherwise a signature is valid if signed records it.
	realBLS         bool
	signed          map[Link][]Vote
	members         []*member
	blocks          map[[32]byte]*block
	mined           []*block
	mail            []letter
	now, delay      int
	finals          map[*block]bool
	convicted       map[int]bool
	offences        map[Offence]bool
	rotates, stormy bool
}

func newWorld(t *testing.T, seed uint64, f fixture, traitors int, realBLS bool) *world {
	w := &world{
		T: t, Rand: rand.New(rand.NewPCG(seed, 1)), fixture: f, realBLS: realBLS,
		signed: map[Link][]Vote{}, finals: map[*block]bool{}, convicted: map[int]bool{}, offences: map[Offence]bool{},
	}
	root := &block{Checkpoint: f.trusted.Root}
	w.blocks, w.mined = map[[32]byte]*block{root.Block: root}, []*block{root}
	for id := range len(f.keys) - traitors {
		w.members = append(w.members, &member{id: id, engine: w.start(f.trusted), head: root, final: root})
	}
	return w
}

func (w *world) start(t Trusted) *Engine {
	e := NewEngine(t)
	if !w.realBLS {
		e.verify = w.wasSigned
		e.aggregate = w.sum
	}
	return e
}

func (w *world) wasSigned(c Certificate, _ params.ID, _ Committee) error {
	for _, seat := range c.Signers.Seats() {
		if !slices.ContainsFunc(w.signed[c.Link], func(v Vote) bool { return int(v.Seat) == seat }) {
			return errors.New("forged")
		}
	}
	return nil
}

func (w *world) sum(votes []Vote) (Certificate, error) {
	if w.realBLS {
		return Aggregate(votes)
	}
	c := Certificate{Link: votes[0].Link}
	for _, v := range votes {
		c.Signers.add(int(v.Seat))
	}
	return c, nil
}

func (w *world) mine(parent *block) *block {
	b := &block{parent: parent, term: parent.term}
	if w.rotates && w.IntN(10) == 0 {
		b.term++
	}
	b.Epoch, b.Height, b.Next = parent.Height+1, parent.Height+1, w.committee(b.term).Hash()
	b.Block = sha256.Sum256(fmt.Append(nil, len(w.mined)))
	w.blocks[b.Block], w.mined = b, append(w.mined, b)
	return b
}

// offer is the fork choice: the longest branch through the justified block.
func (w *world) offer(m *member, b *block) {
	j := m.engine.Justified()
	if !m.head.holds(j.Height, j.Block) {
		m.head = w.blocks[j.Block]
	}
	if b.Height > m.head.Height && b.holds(j.Height, j.Block) {
		m.head = b
	}
}

func (w *world) cast(from *member, id int, l Link) {
	c := from.engine.Trusted().Committee
	seat, _ := c.SeatOf(w.trusted.Committee.Seats[id].Account)
	if slices.ContainsFunc(w.signed[l], func(v Vote) bool { return int(v.Seat) == seat }) {
		return
	}
	v := Vote{Link: l, Seat: uint8(seat)}
	if w.realBLS {
		v = w.keys[id].Vote(w.trusted.Network, seat, l)
	}
	w.signed[l] = append(w.signed[l], v)
	for _, to := range w.members {
		w.mail = append(w.mail, letter{due: w.now + w.lag(), from: from, to: to, vote: &v})
	}
	if len(w.signed[l]) == c.Quorum() {
		certificate, err := w.sum(w.signed[l])
		must(w, err)
		w.mail = append(w.mail, letter{due: w.now + 2*w.lag(), from: from, to: w.members[w.IntN(len(w.members))], certificate: &certificate})
	}
}

func (w *world) lag() int {
	if w.IntN(4) > 0 {
		return 0
	}
	return w.IntN(w.delay + 1)
}

func (w *world) deliver(l letter) {
	var out Outcome
	var err error
	switch e := l.to.engine; {
	case l.vote != nil && l.vote.Link.Committee == e.hash:
		out, err = e.AddVote(*l.vote, l.to.head.Epoch)
	case l.certificate != nil && l.certificate.Link.Committee == e.hash:
		out, err = e.AddCertificate(*l.certificate)
	}
	must(w, err)
	t := l.to.engine.Trusted()
	for _, evidence := range out.Evidence {
		if w.realBLS {
			_, err = evidence.Verify(t.Network, t.Committee)
		} else {
			err = errors.Join(w.wasSigned(evidence.First, t.Network, t.Committee), w.wasSigned(evidence.Second, t.Network, t.Committee))
		}
		must(w, err)
		w.offences[evidence.Offence()] = true
		for _, seat := range evidence.Seats() {
			id, _ := w.trusted.Committee.SeatOf(t.Committee.Seats[seat].Account)
			if w.convicted[id] = true; id < len(w.members) {
				w.Fatalf("honest member %d is convicted of a %s", id, evidence.Offence())
			}
		}
	}
	if f := out.Final; f != nil {
		w.finalize(l.to, *f)
	}
}

func (w *world) finalize(m *member, f Final) {
	m.final = w.blocks[f.Checkpoint.Block]
	w.finals[m.final] = true
	if !f.HandsOver() {
		return
	}
	h, t := Handover{f, w.committee(m.final.term)}, m.engine.Trusted()
	next := Trusted{t.Network, h.Next, f.Checkpoint.at(0), t.Committee}
	if w.realBLS {
		var err error
		next, err = t.Advance(h)
		must(w, err)
	}
	m.handovers, m.engine = append(m.handovers, h), w.start(next)
	m.engine.Recorded(m.last)
}

// catchUp gives m only what the docs say that a peer must hand over.
func (w *world) catchUp(m, peer *member) {
	for _, h := range peer.handovers {
		w.deliver(letter{to: m, certificate: &h.Final.Certificate})
	}
	for _, c := range peer.engine.Certificates() {
		w.deliver(letter{to: m, certificate: &c})
	}
	w.offer(m, peer.head)
}

// storm crashes a member, and lets a fast miner release a longer fork.
func (w *world) storm() {
	m := w.members[w.IntN(len(w.members))]
	old := m.engine
	m.engine = w.start(old.Trusted())
	for _, c := range old.Certificates() {
		w.deliver(letter{to: m, certificate: &c})
	}
	m.engine.Recorded(m.last)
	if w.IntN(4) == 0 {
		fork := w.mined[max(0, len(w.mined)-1-w.IntN(12))]
		for fork.Height <= m.head.Height {
			fork = w.mine(fork)
		}
		w.offer(m, fork)
	}
}

// step is one epoch's time.
func (w *world) step() {
	w.now++
	if w.stormy {
		w.storm()
	}
	var tips [2]*block
	for _, m := range w.members {
		if peer := w.members[w.IntN(len(w.members))]; peer.side == m.side {
			w.catchUp(m, peer)
		}
		w.offer(m, m.head)
	}
	for _, i := range w.Perm(len(w.members)) {
		if m := w.members[i]; tips[m.side] == nil {
			tips[m.side] = w.mine(m.head)
		}
	}
	for _, m := range w.members {
		w.offer(m, tips[m.side])
		if l, ok := m.engine.Propose(m.head.Checkpoint, m.head.holds); ok {
			m.last = l
			m.engine.Recorded(l)
			w.cast(m, m.id, l)
			for id := len(w.members); id < len(w.keys); id++ {
				w.cast(m, id, l)
			}
		}
	}
	w.Shuffle(len(w.mail), func(i, j int) { w.mail[i], w.mail[j] = w.mail[j], w.mail[i] })
	w.mail = slices.DeleteFunc(w.mail, func(l letter) bool {
		arrives := l.due <= w.now && l.from.side == l.to.side
		if arrives {
			w.deliver(l)
		}
		return arrives
	})
}

func (w *world) run(epochs int, side func(id int) int) {
	for _, m := range w.members {
		m.side = side(m.id)
	}
	for range epochs {
		w.step()
	}
}

func (w *world) conflict() bool {
	for a := range w.finals {
		for b := range w.finals {
			if a.Height >= b.Height && !a.holds(b.Height, b.Block) {
				return true
			}
		}
	}
	return false
}
