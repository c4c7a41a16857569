//go:build long

package format1

import (
	"fmt"
	"path/filepath"

	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/committee"
)

// equivocate has the rogue take its seat, vote twice and give itself up. It
// then claims to be present, so the nodes challenge it and report its silence.
func (w *world) equivocate() {
	g, err := params.Load(w.genesis)
	must(w.t, err)
	key := finality.GenerateKey()
	enrolment, err := committee.KeyDraft(g.ID(), w.rogue.Public().Account(), key, w.rogue)
	must(w.t, err)
	w.post(g.ID(), enrolment)

	first := finality.Founders(g)
	var seated wire.Committee
	eventually(w.t, "every founder's key", func() (err error) {
		seated, err = w.ann.Client.Committee(w.t.Context())
		for _, seat := range seated.Seats {
			if seat.BLSKey == "" {
				return fmt.Errorf("%s has none", seat.Words)
			}
		}
		return err
	})
	hash, err := chain.ParseHash(seated.Hash)
	must(w.t, err)
	seat, _ := first.SeatOf(w.rogue.Public().Account())
	vote := func(block byte) finality.Vote {
		source, target := finality.Checkpoint{Next: hash}, finality.Checkpoint{Epoch: 1, Height: 5, Block: [32]byte{block}, Next: hash}
		return key.Vote(g.ID(), seat, finality.Link{Committee: hash, Source: source, Target: target})
	}
	w.post(g.ID(), committee.EvidenceDraft(finality.NewEvidence(vote(1), vote(2))))
	w.post(g.ID(), reputation.PresenceDraft(true))
}

// admit brings in newcomers by work, by consent and by invitation.
func (w *world) admit() {
	w.walker, w.guest = w.newPeer("ed25519").follow(), w.newPeer("p256").follow()
	w.walker.does("register")
	w.ann.insists("sponsor", "add", w.guest.does("sponsor", "consent", w.ann.did))
	w.ann.does("sponsor", "cancel", decode[wire.NewInvitation](w.ann.run("sponsor", "invite", "--json")).ID)
	invited := w.newPeer("p256").follow()
	invited.does("sponsor", "redeem", decode[wire.NewInvitation](w.ann.run("sponsor", "invite", "--json")).Code)
	must(w.t, invited.Stop(w.t.Context()))
}

// report comes before any rating or vouch, since a party's neighbours win no
// seat by ticket. The appeal stays open.
func (w *world) report() {
	founders := []*peer{w.ann, w.ben, w.cat}
	for _, p := range founders {
		eventually(w.t, "a juror's key", func() error { return p.run("jury", "duty").differs(0, "enters the draw of each new case") })
	}
	evidence := tempFile(w.t, []byte("The parcel was empty."))
	id := decode[struct{ Case string }](w.walker.insists("report", w.guest.did, "--reason", "fraud", "--evidence", evidence, "--yes", "--json")).Case
	juror := w.awaitCase(id, "committing").Rounds[0].Seats[0].Words
	for _, p := range founders {
		if decode[struct{ Words string }](p.run("me", "--json")).Words == juror {
			p.does("jury", "vote", id, "guilty", "--severity", "2")
		}
	}
	w.awaitCase(id, "appealable")
	w.guest.does("appeal", id, "--evidence", tempFile(w.t, []byte("The carrier weighed 2 kg.")), "--yes")
}

func (w *world) awaitCase(id, stage string) (k wire.JuryCase) {
	eventually(w.t, "the case to be "+stage, func() (err error) {
		if k, err = w.ann.Client.JuryCase(w.t.Context(), id); err == nil && k.Stage != stage {
			return fmt.Errorf("it is %+v", k)
		}
		return err
	})
	return k
}

// pools has one proof stolen, and leaves another for furnish to claim.
func (w *world) pools() {
	w.ann.does("pool", "create", "club", "--fee", "10", "--share", "10", "--yes")
	for i, p := range []*peer{w.ben, w.cat} {
		p.does("pool", "request", "club", "--yes")
		w.ann.does("pool", "accept", "club", p.did, fmt.Sprint("seat-", i), "--yes")
	}
	w.ann.does("transfer", w.walker.did, "12.5", "--yes")
	w.walker.does("pool", "request", "club", "--yes")
	w.ann.does("pool", "reject", "club", w.walker.did)
	w.walker.does("pool", "request", "club", "--yes")
	w.walker.does("pool", "withdraw", "club")
	w.ben.does("pool", "link", w.walker.does("pool", "consent", w.ben.did, "--yes"), "--yes")
	w.walker.does("pool", "unlink", w.ben.did)

	w.ben.does("pool", "start", "club", "--yes")
	w.walker.does("pool", "steal", "club:1", w.ben.does("pool", "secret", "club:1"), "--yes")
	w.ben.does("pool", "start", "club", "--yes")
	w.cat.does("pool", "enroll", "club:2", w.ben.does("pool", "secret", "club:2"), "--yes")
}

func (w *world) web() {
	w.walker.does("wot", "declare", "Zoë")
	w.ann.does("wot", "certify", w.walker.did, "--yes")
	w.ben.does("wot", "certify", w.walker.did, "--yes")
	w.walker.does("wot", "leave", "--yes")
	w.walker.insists("wot", "renew")
	w.ann.does("trust", "rate", w.walker.did, "7")
	w.ben.insists("vouch", w.walker.did, "--ctx", "commerce", "--yes")
}

func (w *world) credentials() {
	issue := func(to *peer, class string) (wire.NewCredential, wire.HeldCredential) {
		made := decode[wire.NewCredential](w.ann.run("credential", "issue", to.did, "--class", class, "--claim", "name=Zoë", "--json"))
		return made, decode[wire.HeldCredential](to.run("credential", "add", tempFile(w.t, []byte(made.Credential)), "--json"))
	}
	for _, class := range []string{"kyc", "education"} {
		_, held := issue(w.walker, class)
		w.walker.insists("credential", "anchor", held.ID, "--yes")
	}
	anchors, err := w.ann.Client.Anchors(w.t.Context(), w.walker.did)
	must(w.t, err)
	w.walker.does("credential", "withdraw", anchors[0].CID)
	revoked, _ := issue(w.ben, "kyc")
	w.ann.does("credential", "revoke", revoked.ID, "--yes")
	issue(w.ann, "education")
}

func (w *world) govern() {
	next := params.StandardRuleset()
	next.ID, next.WotWeight = "v2", 500_000
	w.ann.does("rules", "propose", tempFile(w.t, next.Encode()), "--yes")
	w.ben.does("rules", "sign", "v2", "--yes")
	w.cat.does("rules", "sign", "v2", "--yes")
}

// custody takes the guest through a device, a recovery to a post-quantum key,
// and its end. That key lives briefly, as its events are large.
func (w *world) custody() {
	guest, phone := w.guest, w.newPeer("ed25519").follow()
	guest.does("recovery", "guardians", w.ben.did, w.cat.did, "--threshold", "2", "--yes")
	request := func(name string) string {
		return decode[wire.IssuedCode](phone.run("device", "request", guest.did, "--role", "active", "--name", name, "--json")).Code
	}
	guest.does("device", "add", request("phone"), "--yes")
	guest.does("device", "update", request("Zoë's phone"), "--yes")
	guest.does("device", "quorum", "1", "--yes")
	phone.does("device", "approve", guest.run("device", "quorum", "0", "--yes").stderr, "--yes")
	guest.does("device", "quorum", "0", "--yes")
	must(w.t, phone.Stop(w.t.Context()))
	guest.does("device", "remove", "Zoë's phone")

	thief := w.newPeer("p256").follow()
	claim := func(p *peer) string {
		return decode[wire.IssuedCode](p.run("recovery", "request", guest.did, "--json")).Code
	}
	theft := claim(thief)
	must(w.t, thief.Stop(w.t.Context()))
	w.ben.does("recovery", "approve", theft, "--yes")
	w.ben.does("recovery", "withdraw", guest.did)
	w.cat.does("recovery", "approve", theft, "--yes")
	guest.does("recovery", "object")

	w.heir = w.newPeer("ml-dsa-65").follow()
	recovery := claim(w.heir)
	w.ben.does("recovery", "approve", recovery, "--yes")
	w.cat.does("recovery", "approve", recovery, "--yes")
	w.heir.insists("anon", "replace", "--yes")
	statement := filepath.Join(w.t.TempDir(), "statement.txt")
	w.heir.does("revocation", "prepare", "--out", statement)
	w.ben.does("revocation", "publish", statement, "--yes")
}

// furnish fills the folder that is kept, and rotates its key.
func (w *world) furnish() {
	w.cat.insists("pool", "claim", "club:2", "--yes")
	app := decode[wire.App](w.ann.run("app", "add", "forum", "--redirect", callback, "--policy", "authenticated", "--json"))
	w.expected.Site = site{app.ClientID, app.ClientSecret}
	w.firstSub = w.expected.Site.signIn(w.t, w.ann.Process, app.Issuer)
	w.ann.does("token", "offer", "forum", "--per-period", "2", "--period", "366d")
	w.ben.does("token", "get", app.Issuer, "forum")
	w.expected.NoteCID = decode[wire.Blob](w.ann.run("blob", "add", tempFile(w.t, []byte("A note from format 1.")), "--json")).CID
	w.ann.does("directory", "publish", "--name", "Ann")
	w.ann.does("key", "rotate", "--type", "ed25519")
}
