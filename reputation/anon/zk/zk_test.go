package zk

import (
	"bytes"
	"encoding/json"
	"errors"
	"math/big"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/consensys/gnark-crypto/ecc"
	curve "github.com/consensys/gnark-crypto/ecc/bn254"
	"github.com/consensys/gnark/frontend"

	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/reputation/anon"
)

const (
	rootTime = 1_800_000_000_000
	audience = "https://forum.example"
)

var (
	network = params.ID{1}
	secret  = anon.Secret{7}
	facts   = anon.Facts{Since: rootTime/1000 - 500, Balance: 150, Trust: 120, Scores: [3]uint8{50, 40, 30}, Member: true}
	// exactBar is the highest that facts meet.
	exactBar = anon.Bar{Balance: 150, AgeSeconds: 500, Trust: 120, General: 50, Commerce: 40, Hiring: 30, Member: true, NotConvicted: true, NotDistrusted: true}

	sharedSetup = sync.OnceValues(UnsafeSetup)
)

func check(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func prover(t testing.TB) *Prover {
	t.Helper()
	setup, err := sharedSetup()
	check(t, err)
	keys, err := ParseKeys(setup.Keys)
	check(t, err)
	p, err := keys.Prover(setup.ProvingKey)
	check(t, err)
	return p
}

// crowd returns leaves of strangers, with the test's own in the middle.
func crowd(size int, own anon.Facts) []anon.Leaf {
	random := rand.NewChaCha8([32]byte{})
	leaves := make([]anon.Leaf, size)
	for i := range leaves {
		var raw [32]byte
		_, _ = random.Read(raw[1:])
		leaves[i].Commitment, _ = anon.ElementOf(raw)
		leaves[i].Facts = anon.Facts{Since: int64(i), Balance: 100}
	}
	leaves[size/2] = anon.Leaf{Commitment: secret.Commitment(network), Facts: own}
	return leaves
}

func claimIn(t testing.TB, leaves []anon.Leaf, bar anon.Bar) (anon.Claim, anon.Path) {
	t.Helper()
	tree, _, err := anon.Tree{}.Update(t.Context(), leaves)
	check(t, err)
	return anon.Claim{
		Network: network, Root: anon.Root{Hash: tree.Root(), Height: 40, Time: rootTime}, Bar: bar,
		Audience: audience, Nonce: "n", Nullifier: secret.Nullifier(network, audience),
	}, tree.Path(len(leaves) / 2)
}

func assignment(t *testing.T, own anon.Facts, bar anon.Bar) *circuit {
	t.Helper()
	claim, path := claimIn(t, crowd(11, own), bar)
	in, err := claim.Inputs()
	check(t, err)
	return assign(in, secret, path)
}

func solves(t *testing.T, c *circuit) bool {
	t.Helper()
	system, err := Constraints()
	check(t, err)
	witness, err := frontend.NewWitness(c, ecc.BN254.ScalarField())
	check(t, err)
	return system.IsSolved(witness) == nil
}

func TestTheCircuitIsUnsatisfiableWithAWrongWitness(t *testing.T) {
	if !solves(t, assignment(t, facts, exactBar)) {
		t.Fatal("the true witness does not solve the circuit")
	}
	other := anon.Secret{8}
	richer := facts
	richer.Balance++
	for name, spoil := range map[string]func(*circuit){
		"secret": func(c *circuit) {
			c.Secret, c.Nullifier = other.Element().Field(), other.Nullifier(network, audience).Field()
		},
		"sibling":                  func(c *circuit) { c.Siblings[3] = 1 },
		"index":                    func(c *circuit) { c.Index = 4 },
		"index beyond the tree":    func(c *circuit) { c.Index = 5 + anon.MaxLeaves },
		"root":                     func(c *circuit) { c.Root = 1 },
		"facts":                    func(c *circuit) { c.Facts = richer.Packed().Field() },
		"another's nullifier":      func(c *circuit) { c.Nullifier = other.Nullifier(network, audience).Field() },
		"another site's nullifier": func(c *circuit) { c.Nullifier = secret.Nullifier(network, "https://b.example").Field() },
	} {
		c := assignment(t, facts, exactBar)
		if spoil(c); solves(t, c) {
			t.Errorf("a wrong %s solves the circuit", name)
		}
	}
}

func TestEachFactMustMeetItsOwnThreshold(t *testing.T) {
	for name, lower := range map[string]func(*anon.Facts){
		"balance":    func(f *anon.Facts) { f.Balance-- },
		"age":        func(f *anon.Facts) { f.Since++ },
		"trust":      func(f *anon.Facts) { f.Trust-- },
		"general":    func(f *anon.Facts) { f.Scores = [3]uint8{49, 100, 100} },
		"commerce":   func(f *anon.Facts) { f.Scores = [3]uint8{100, 39, 100} },
		"hiring":     func(f *anon.Facts) { f.Scores = [3]uint8{100, 100, 29} },
		"member":     func(f *anon.Facts) { f.Member = false },
		"convicted":  func(f *anon.Facts) { f.Convicted = true },
		"distrusted": func(f *anon.Facts) { f.Distrusted = true },
	} {
		short := facts
		lower(&short)
		if short.Meets(exactBar, rootTime) || solves(t, assignment(t, short, exactBar)) {
			t.Errorf("%s is one step short, and meets the bar", name)
		}
		if !solves(t, assignment(t, short, anon.Bar{})) {
			t.Errorf("with less %s, the leaf does not meet the lowest bar", name)
		}
	}
}

func TestValuesThatWrapTheFieldSolveNothing(t *testing.T) {
	order := ecc.BN254.ScalarField()
	for name, bar := range map[string]*big.Int{
		"minus one":           new(big.Int).Sub(order, big.NewInt(1)),
		"minus a whole field": new(big.Int).Sub(order, big.NewInt(1<<32)),
		"a bit above the top": new(big.Int).Lsh(big.NewInt(1), 106),
		"the highest balance": big.NewInt(1<<32 - 1),
	} {
		c := assignment(t, facts, anon.Bar{})
		if c.Bar = bar; solves(t, c) {
			t.Errorf("a bar of %s solves the circuit", name)
		}
	}
	nullifier := secret.Nullifier(network, audience).Bytes()
	new(big.Int).Add(new(big.Int).SetBytes(nullifier[:]), order).FillBytes(nullifier[:])
	if _, err := anon.ElementOf(nullifier); err == nil {
		t.Error("a nullifier plus the field's order is read, which would be a second account")
	}
	for _, bar := range []anon.Bar{{Trust: 1 << 10}, {General: 1 << 7}, {AgeSeconds: 1<<32 - 1}} {
		if _, err := (anon.Claim{Root: anon.Root{Time: rootTime}, Bar: bar}).Inputs(); err == nil {
			t.Errorf("the bar %+v spills into its neighbour", bar)
		}
	}
}

func TestAProofHoldsForItsOwnClaimOnly(t *testing.T) {
	p := prover(t)
	claim, path := claimIn(t, crowd(11, facts), exactBar)
	proof, err := p.Prove(claim, secret, path)
	check(t, err)
	check(t, p.keys.Verify(claim, proof))
	for name, change := range map[string]func(*anon.Claim){
		"site":      func(c *anon.Claim) { c.Audience = "https://b.example" },
		"nonce":     func(c *anon.Claim) { c.Nonce = "m" },
		"provider":  func(c *anon.Claim) { c.Provider = "https://id.example" },
		"network":   func(c *anon.Claim) { c.Network = params.ID{2} },
		"root":      func(c *anon.Claim) { c.Root.Hash = c.Nullifier },
		"height":    func(c *anon.Claim) { c.Root.Height++ },
		"time":      func(c *anon.Claim) { c.Root.Time++ },
		"bar":       func(c *anon.Claim) { c.Bar.General++ },
		"nullifier": func(c *anon.Claim) { c.Nullifier = c.Root.Hash },
	} {
		other := claim
		if change(&other); !errors.Is(p.keys.Verify(other, proof), ErrFalse) {
			t.Errorf("the proof holds for another %s", name)
		}
	}
	for _, damaged := range [][]byte{nil, proof[1:], make([]byte, proofBytes), bytes.Repeat([]byte{0xff}, proofBytes)} {
		if !errors.Is(p.keys.Verify(claim, damaged), ErrFalse) {
			t.Errorf("%x passes as a proof", damaged)
		}
	}
	if again, err := p.Prove(claim, secret, path); err != nil || bytes.Equal(again, proof) {
		t.Errorf("a second proof repeats the first, or fails: %v", err)
	}
}

func TestADishonestProvingKeyGetsNoProof(t *testing.T) {
	p := prover(t)
	claim, path := claimIn(t, crowd(11, facts), exactBar)
	// Marking the secret's wire would leave a function of the secret in C.
	p.key.G1.K[0].Double(&p.key.G1.K[0])
	if proof, err := p.Prove(claim, secret, path); proof != nil || !errors.Is(err, ErrBadKeys) {
		t.Errorf("a marked key gave the proof %x and the error %v", proof, err)
	}

	p.key.G1.Delta = curve.G1Affine{}
	blind, err := Encode(&p.key, &p.keys.verifying, false)
	check(t, err)
	keys, err := ParseKeys(blind.Keys)
	check(t, err)
	if _, err := keys.Prover(blind.ProvingKey); !errors.Is(err, ErrBadKeys) {
		t.Errorf("a key that adds no randomness gave %v", err)
	}
}

func TestDamagedKeysAreRefused(t *testing.T) {
	setup, err := sharedSetup()
	check(t, err)
	keys, err := ParseKeys(setup.Keys)
	check(t, err)
	if !keys.Unsafe || len(setup.ProvingKey) > MaxProvingKeyBytes {
		t.Errorf("one party's keys have the label unsafe=%v and %d bytes", keys.Unsafe, len(setup.ProvingKey))
	}
	if _, err := keys.Prover(setup.ProvingKey[1:]); !errors.Is(err, ErrBadKeys) {
		t.Errorf("another proving key gave %v", err)
	}
	for name, change := range map[string]func(*document){
		"another circuit": func(d *document) { d.Circuit = "repute-anon/2" },
		"no proving key":  func(d *document) { d.ProvingKey = "" },
		"a short key":     func(d *document) { d.VerifyingKey = d.VerifyingKey[:100] },
		"a long key":      func(d *document) { d.VerifyingKey = slices.Concat(d.VerifyingKey, []byte{0}) },
	} {
		var d document
		check(t, json.Unmarshal(setup.Keys, &d))
		change(&d)
		blob, err := json.Marshal(d)
		check(t, err)
		if _, err := ParseKeys(blob); !errors.Is(err, ErrBadKeys) {
			t.Errorf("keys with %s gave %v", name, err)
		}
	}
}
