package finality

import (
	"bytes"
	"encoding"
	"encoding/hex"
	"encoding/json"
	"reflect"
	"slices"
	"testing"
	"time"

	bls "github.com/consensys/gnark-crypto/ecc/bls12-381"

	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/chain/refusal"
)

type fixture struct {
	genesis  *params.Genesis
	keys     []*SecretKey
	bindings []Binding
	trusted  Trusted
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func refused(t *testing.T, what string, err error, code refusal.Code) {
	t.Helper()
	if refusal.CodeOf(err) != code {
		t.Errorf("%s: got %v, want %s", what, err, code)
	}
}

func found(t testing.TB, seats int) (f fixture) {
	var founders []*identity.PrivateKey
	var public []identity.PublicKey
	for i := range seats {
		founders = append(founders, identity.FromSeed(identity.Ed25519, [32]byte{byte(i)}))
		public, f.keys = append(public, founders[i].Public()), append(f.keys, KeyFromSeed([32]byte{byte(i)}))
	}
	var err error
	f.genesis, err = params.New(params.Standard(), public, time.UnixMilli(1_800_000_000_000))
	must(t, err)
	for i, founder := range founders {
		b, err := NewBinding(f.genesis.ID(), founder, f.keys[i])
		must(t, err)
		f.bindings = append(f.bindings, b)
	}
	f.trusted, err = Trust(f.genesis, f.bindings)
	must(t, err)
	return f
}

// committee seats the founders in another order each term.
func (f fixture) committee(term uint64) Committee {
	seats := f.trusted.Committee.Seats
	turn := int(term) % len(seats)
	return Committee{term, slices.Concat(seats[turn:], seats[:turn])}
}

func (f fixture) link(term, from, to uint64) Link {
	hash := f.committee(term).Hash()
	return Link{hash, Checkpoint{Epoch: from, Height: from, Next: hash}, Checkpoint{Epoch: to, Height: to, Next: hash}}
}

func (f fixture) certify(t testing.TB, term uint64, l Link, signers int) Certificate {
	var votes []Vote
	for seat := range signers {
		votes = append(votes, f.keys[(seat+int(term))%len(f.keys)].Vote(f.trusted.Network, seat, l))
	}
	c, err := Aggregate(votes)
	must(t, err)
	return c
}

func (f fixture) final(t testing.TB, term uint64, l Link) Final {
	return Final{l.Source, f.certify(t, term, l, f.trusted.Committee.Quorum())}
}

func (f fixture) trail(t testing.TB) Trail {
	l := f.link(0, 3, 4)
	l.Source.Next = f.committee(2).Hash()
	l.Target = l.Source.at(4)
	return Trail{f.bindings, []Handover{{f.final(t, 0, l), f.committee(2)}}, f.final(t, 2, f.link(2, 8, 9))}
}

// The vector is from Ethereum's consensus tests, which use the same scheme.
func TestSignaturesFollowTheStandard(t *testing.T) {
	secret, _ := hex.DecodeString("263dbd792f5b1be47ed85f8938c0f29586af0d3ac7b977f21c278fe1462040e3")
	key, err := ParseSecretKey(secret)
	must(t, err)
	const want = "b6ed936746e01f8ecf281f020953fbf1f01debd5657c4a383940b020b26507f6076334f91e2366c96e9ab279fb5158090352ea1c5b0c9274504f4f0e7053af24802e51e4568d164fe986834f41e55c8e850ce1f98458c0cfc9ab380b55285a55"
	if got := key.sign(signatureTag, make([]byte, 32)).String(); got != want || !bytes.Equal(key.Bytes(), secret) {
		t.Errorf("signature %s", got)
	}
}

func TestBadPointsAndBorrowedProofsAreRefused(t *testing.T) {
	key := GenerateKey()
	public := key.Public()
	must(t, public.VerifyPossession(key.Possession()))
	refused(t, "another's proof", public.VerifyPossession(GenerateKey().Possession()), BadSignature)
	refused(t, "a signature as proof", public.VerifyPossession(key.sign(signatureTag, public[:])), BadSignature)
	refused(t, "infinity", PublicKey{0xc0}.VerifyPossession(Signature{0xc0}), BadKey)
	refused(t, "no key", PublicKey{}.VerifyPossession(key.Possession()), BadKey)
	var outside bls.G1Affine // (0, 2) is on the curve and has order 3
	outside.Y.SetUint64(2)
	refused(t, "outside the subgroup", PublicKey(outside.Bytes()).VerifyPossession(key.Possession()), BadKey)
	_, err := ParseSecretKey(make([]byte, 32))
	refused(t, "zero", err, BadKey)
}

func TestTrailLeadsFromGenesisAndRefusesLies(t *testing.T) {
	f := found(t, 6)
	good := f.trail(t)
	end, err := good.Verify(f.genesis)
	must(t, err)
	must(t, end.check(good.Handovers[0].Final))
	_, err = end.Follow(f.genesis, good)
	must(t, err)
	beyond := good.Handovers[0].Final.Certificate.Link
	beyond.Target.Height++
	for name, lie := range map[string]struct {
		code refusal.Code
		tell func(*Trail)
	}{
		"no bindings":     {EmptySeat, func(l *Trail) { l.Bindings = nil }},
		"another key":     {BadBinding, func(l *Trail) { l.Bindings[0].Key = l.Bindings[1].Key }},
		"bound twice":     {BadBinding, func(l *Trail) { l.Bindings[0] = l.Bindings[1] }},
		"no hand-over":    {WrongCommittee, func(l *Trail) { l.Handovers = nil }},
		"false committee": {BadHandover, func(l *Trail) { l.Handovers[0].Next.Seats[0].Key = GenerateKey().Public() }},
		"past hand-over":  {BadLink, func(l *Trail) { l.Handovers[0].Final = f.final(t, 0, beyond) }},
		"old committee":   {WrongCommittee, func(l *Trail) { l.Final = f.final(t, 0, f.link(0, 20, 21)) }},
		"no final":        {NotFinal, func(l *Trail) { l.Final = Final{} }},
		"only justified":  {NotFinal, func(l *Trail) { l.Final = f.final(t, 2, f.link(2, 8, 10)) }},
		"two thirds":      {NoQuorum, func(l *Trail) { l.Final.Certificate = f.certify(t, 2, f.link(2, 8, 9), 4) }},
		"claimed signer":  {BadSignature, func(l *Trail) { l.Final.Certificate.Signers.add(5) }},
		"absent seat":     {EmptySeat, func(l *Trail) { l.Final.Certificate.Signers.add(79) }},
		"false root":      {BadSignature, func(l *Trail) { l.Final.Checkpoint.StateRoot[0]++; l.Final.Certificate.Link.Source.StateRoot[0]++ }},
	} {
		var trail Trail
		text, err := json.Marshal(good)
		must(t, err)
		must(t, json.Unmarshal(text, &trail))
		lie.tell(&trail)
		_, err = trail.Verify(f.genesis)
		refused(t, name, err, lie.code)
	}
	refused(t, "another network", good.Final.Verify(params.ID{1}, end.Committee), BadSignature)
}

func TestEvidenceConvictsOnlyConflictingVotes(t *testing.T) {
	f := found(t, 4)
	vote := func(key, seat int, from, to uint64) Vote {
		return f.keys[key].Vote(f.trusted.Network, seat, f.link(0, from, to))
	}
	for name, c := range map[string]struct {
		other Vote
		code  refusal.Code
	}{
		"double": {vote(1, 1, 3, 5), ""}, "inner": {vote(1, 1, 3, 4), ""}, "outer": {vote(1, 1, 1, 6), ""},
		"same": {vote(1, 1, 2, 5), NoOffence}, "retry": {vote(1, 1, 2, 6), NoOffence}, "overlap": {vote(1, 1, 3, 6), NoOffence},
		"two seats": {vote(2, 2, 3, 5), NoOffence}, "framed": {vote(2, 1, 3, 5), BadSignature},
		"two terms": {f.keys[1].Vote(f.trusted.Network, 1, f.link(4, 3, 5)), NoOffence},
	} {
		guilty, err := NewEvidence(vote(1, 1, 2, 5), c.other).Verify(f.trusted.Network, f.trusted.Committee)
		refused(t, name, err, c.code)
		if err == nil && !slices.Equal(guilty, []identity.Account{f.bindings[1].Account}) {
			t.Errorf("%s convicts %v", name, guilty)
		}
	}
}

func TestEngineResumesAfterAGapAndKeepsItsWord(t *testing.T) {
	f := found(t, 4)
	held := func(uint64, [32]byte) bool { return true }
	e := NewEngine(f.trusted)
	e.Recorded(f.link(0, 5, 9))
	if _, ok := e.Propose(f.link(0, 0, 9).Target, held); ok {
		t.Error("a second vote in one epoch")
	}
	far := f.link(0, 5, 1_000_000)
	if l, _ := e.Propose(far.Target, held); l != far {
		t.Errorf("proposed %d to %d", l.Source.Epoch, l.Target.Epoch)
	}
	if _, ok := e.Propose(far.Target, func(uint64, [32]byte) bool { return false }); ok {
		t.Error("a vote off the justified branch")
	}
	c := f.certify(t, 0, f.link(0, 2_000_000, 2_000_001), 3)
	forged := c
	forged.Signers.add(3)
	_, err := e.AddCertificate(forged)
	refused(t, "forged certificate", err, BadSignature)
	out, err := e.AddCertificate(c)
	must(t, err)
	if out.Final == nil || out.Final.Checkpoint != c.Link.Source || e.Justified() != c.Link.Target {
		t.Errorf("one certificate gave %+v", out)
	}
}

func TestEngineMemoryIsBounded(t *testing.T) {
	f := found(t, 4)
	e := NewEngine(f.trusted)
	_, err := e.AddVote(GenerateKey().Vote(f.trusted.Network, 0, f.link(0, 1, 2)), 2)
	refused(t, "a stranger", err, BadSignature)
	e.verify = func(Certificate, params.ID, Committee) error { return nil }
	var relayed [3]int
	for i := range uint64(500) {
		for seat, v := range []struct {
			link  Link
			epoch uint64
		}{{f.link(0, i, i+1), i}, {f.link(0, i, 600), 600}, {f.link(0, i, i+1), 0}} {
			out, err := e.AddVote(Vote{Link: v.link, Seat: uint8(seat)}, v.epoch)
			must(t, err)
			if out.Fresh {
				relayed[seat]++
			}
		}
		_, err := NewEngine(f.trusted).AddVote(Vote{Link: f.link(0, i, i+1), Seat: 200}, i)
		refused(t, "no such seat", err, Malformed)
		if e.justified.Epoch > 0 {
			t.Fatal("two seats justified a checkpoint")
		}
	}
	if relayed != [3]int{500, 2, epochsAhead} || len(e.votes[0]) != keptVotes {
		t.Errorf("relayed %v and kept %d", relayed, len(e.votes[0]))
	}
}

func TestEncodingsAreExact(t *testing.T) {
	f := found(t, 4)
	trail := f.trail(t)
	c := trail.Final.Certificate
	for _, v := range []struct {
		value encoding.BinaryMarshaler
		size  int
	}{
		{c.Link.Source, checkpointBytes}, {c.Link, linkBytes}, {Vote{c.Link, 1, c.Signature}, VoteBytes},
		{c, CertificateBytes}, {trail.Final, CertificateBytes}, {Evidence{c, c}, 2 * CertificateBytes},
		{trail, 0}, {trail.Handovers[0], 0}, {f.bindings[0], 0}, {f.trusted, 0}, {f.committee(1), 0},
	} {
		raw, err := v.value.MarshalBinary()
		must(t, err)
		back := reflect.New(reflect.TypeOf(v.value))
		read := back.Interface().(encoding.BinaryUnmarshaler).UnmarshalBinary
		must(t, read(raw))
		if !reflect.DeepEqual(back.Elem().Interface(), v.value) || (v.size > 0 && len(raw) != v.size) {
			t.Errorf("%T came back changed, from %d bytes", v.value, len(raw))
		}
		for _, bad := range [][]byte{nil, raw[:len(raw)/2], raw[:len(raw)-1], append(raw, 0)} {
			refused(t, back.Type().String(), read(bad), Malformed)
		}
	}
	raw, _ := Committee{Seats: make([]Seat, MaxSeats+1)}.MarshalBinary()
	refused(t, "76 seats", new(Committee).UnmarshalBinary(raw), Malformed)
}

func FuzzTrail(f *testing.F) {
	raw, _ := found(f, 1).trail(f).MarshalBinary()
	f.Add(raw)
	f.Fuzz(func(t *testing.T, raw []byte) {
		var trail Trail
		if trail.UnmarshalBinary(raw) == nil && !bytes.Equal(putTrail(nil, trail), raw) {
			t.Error("a trail has two encodings")
		}
	})
}

func BenchmarkVerifyFinal(b *testing.B) {
	f := found(b, MaxSeats)
	c, final := f.committee(1), Final{f.link(1, 8, 9).Source, f.certify(b, 1, f.link(1, 8, 9), MaxSeats)}
	for _, keys := range []string{"cold", "decoded"} {
		b.Run(keys, func(b *testing.B) {
			for b.Loop() {
				if keys == "cold" {
					clear(decodedKeys.points)
				}
				must(b, final.Verify(f.trusted.Network, c))
			}
		})
	}
}
