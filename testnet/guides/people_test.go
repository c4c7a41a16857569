//go:build unix

package guides

import (
	"fmt"
	"os"
	"strings"
)

// goEnv lets a person run the go command as the test's user does, offline.
func goEnv() []string { return append(os.Environ(), "GOPROXY=off") }

func keys(g *guide) {
	owner, migrant := g.newPerson(".repute"), g.newPerson(".repute")
	owner.newKey()
	owner.runsInline("repute key show")
	owner.runs("repute key export", "repute key import --data")
	migrant.does("repute key new --data old && mkdir -p ~/.databox/identity && cp old/identity.pem ~/.databox/identity/my_key.pkl")
	migrant.runs("repute key import")
	owner.runs("repute key new", "repute network new")

	g.permit("go")
	g.let("-benchtime 100ms -count 3", "-benchtime 1x")
	g.dir, owner.env = root, goEnv()
	owner.runs("go test")
}

func custody(g *guide) {
	g.let("genesis.json", g.town.genesis)
	g.let("HOST:PORT", g.town.seed)
	g.let("JOIN_STRING", g.town.join)
	server, owner := g.resident(), g.resident()
	server.starts("repute run --no-register --network")
	owner.starts("repute run --no-register --data")
	callOffARecovery(g, owner)
	// The key that was to recover becomes an identity that no other guide needs.
	owner.env = append(owner.env, "REPUTE_DATA=new")
	owner.runsInline("repute register")
	owner.awaitRegistration()
	useADevice(g, owner, server)

	owner.runsInline("repute key rotate")
	link := owner.does("repute key history --json")
	owner.sees("/api/status", field(g.T, "new", link))
	g.let("CID", field(g.T, "event", link))
	g.let("FILE", "revocation.txt")
	owner.runsInline("repute key history", "repute event", "repute revocation prepare")
	anyone, _, _, _ := g.founders()
	anyone.runsInline("repute revocation publish")
}

func callOffARecovery(g *guide, claimant *person) {
	ann, ben, cat, ward := g.founders()
	g.let("WORDS", ward.words)
	g.let("IDENTITY", ward.words)
	g.let("ANN", ann.did)
	g.let("BEN", ben.did)
	g.let("CAT", cat.did)
	ward.runs("repute recovery guardians")
	claimant.runs("repute recovery request")
	ann.runs("repute recovery approve", "repute recovery status")
	ann.runsInline("repute recovery withdraw")
	ben.does("repute recovery approve @code.txt")
	ward.runsInline("repute recovery object")
}

func useADevice(g *guide, owner, server *person) {
	g.let("WORDS", owner.words)
	g.let("attic.example.org:6000", "127.0.0.1:1")
	g.let("--name attic", "--name attic --role active") // so that it can approve
	server.runs("repute device request")
	owner.runs("repute device add", "repute device list")
	server.does("repute device request", owner.words, "--storage 60GB > code.txt")
	g.let("repute device update", "repute device update @code.txt")
	g.let("quorum 2", "quorum 1")
	owner.runsInline("repute device update", "repute device quorum")
	refusal, _ := owner.try("repute device quorum 0") // the refusal holds the code
	g.let("CODE", find(g.T, `repute device approve ([\w:-]+)`, refusal))
	server.runsInline("repute device approve")
	owner.does("repute device quorum 0")
	owner.runs("repute device remove")
}

func sponsoring(g *guide) {
	_, sponsor, _, _ := g.founders()
	invited, consenting := g.newcomer("--no-register"), g.newcomer("--no-register")
	g.let("000G-40R4-0M30-E209-185G-R38E-1YZ4-BJS6", find(g.T, `((?:\w{4}-){7}\w{4})`, sponsor.runs("repute sponsor invite")))
	invited.runs("repute sponsor redeem")
	g.let("3fa9c01e", field(g.T, "id", sponsor.does("repute sponsor invite --json"))[:8])
	sponsor.runs("repute sponsor cancel")
	g.let("SPONSOR", sponsor.did)
	consenting.runs("repute sponsor consent")
	sponsor.runsTheRest()
	sponsor.does("repute sponsor list")
}

func joiningTheWeb(g *guide) {
	_, _, member, _ := g.founders()
	paula := g.newcomer("")
	paula.awaitRegistration()
	paula.runs("repute wot declare", "repute wot status")
	member.runsTheRest()
	member.does("repute wot members")
	paula.does("repute wot leave")
	member.does("repute wot renew")
}

func credits(g *guide) {
	ann, ben, _, _ := g.founders()
	g.let("IDENTITY", ben.words)
	g.let("DID", ann.did)
	g.let("OTHER_DID", ben.did)
	ann.runsTheRest()
}

func usingPools(g *guide) {
	operator, first, second, third := g.founders()
	g.let("IDENTITY", first.did)
	operator.runs("repute pool create")
	first.runs("repute pool list", "repute pool show", "repute pool request ", "repute pool withdraw")
	// A proof of two needs four members.
	members := []*person{first, second, third, operator}
	for _, p := range members {
		p.does("repute pool request club --no-wait")
	}
	for _, p := range members {
		operator.sees("/v1/pools/club/requests", p.did)
	}
	operator.runs("repute pool requests", "repute pool reject")
	first.does("repute pool request club")
	for i, p := range members[1:] {
		operator.does("repute pool accept club --no-wait", p.did, fmt.Sprint("seat-", i))
	}
	operator.runs("repute pool accept")
	operator.sees("/v1/pools/club", `"members":4`)
	operator.runs("repute pool members")
	first.runs("repute pool places")

	g.let("FIRST", first.did)
	second.runs("repute pool consent")
	first.runs("repute pool link")
	second.runs("repute pool unlink")

	first.runs("repute pool start", "repute pool secret")
	second.runs("repute pool enroll", "repute pool proof")
	// A claim must wait for enrollment to end.
	g.leave("repute pool claim", "testnet/journeys", "TestThreePlacesProveOneHolderAndLoseTheirSignIn")
	operator.runsTheRest()
}

func vouching(g *guide) {
	ann, ben, _, _ := g.founders()
	g.let("ID", ben.did)
	ann.serves("repute demo", demoReady)
	ann.runsTheRest()
}

func credentials(g *guide) {
	issuer, holder, _, _ := g.founders()
	issuer.does("repute credential issue", holder.did, "--class kyc --claim adult=true --claim country=NL --out kyc.sdjwt")
	holder.runs("repute credential add")
	g.let("3fa4c2d1", field(g.T, "id", holder.does("repute credential list --json"))[:8])
	g.let("did:key:zDna...", issuer.did)
	holder.runs("repute credential list", "repute credential anchor", "repute credential present")
	g.newPerson("").runs("repute credential verify")
}

func issuing(g *guide) {
	issuer, _, holder, _ := g.founders()
	g.let("HOLDER", holder.did)
	issuer.runs("repute credential issue ")
	g.let("ID", field(g.T, "id", issuer.does("repute credential issued --json", holder.did)))
	held := field(g.T, "id", holder.does("repute credential add holder.sdjwt --json"))
	holder.does("repute credential anchor", held)
	g.let("ANCHOR", field(g.T, "cid", holder.does("repute credential anchors --json")))
	holder.runsInline("repute credential anchors", "repute credential withdraw")
	g.let("did:web:example.org", "did:web:example.org") // only printed
	issuer.runsInline("repute credential did", "repute credential issuers")
	issuer.runsTheRest()
}

func juryDuty(g *guide) {
	ann, ben, cat, dan := g.founders()
	accused := g.newcomer("")
	accused.awaitRegistration()
	g.write("invoice.pdf", "One parcel, paid.")
	g.write("receipt.pdf", "One parcel, delivered.")
	g.let("IDENTITY", accused.did)
	ann.runs("repute report")
	id := field(g.T, "id", ann.sees("/v1/jury/cases?about="+accused.did, `"id"`))
	g.let("CASE", id)
	g.let("CID", field(g.T, "evidence", ann.sees("/v1/jury/cases/"+id, `"stage":"committing"`)))
	g.let("FILE", "evidence.pdf")
	ann.runsInline("repute blob get")
	for _, juror := range []*person{ben, cat, dan} {
		if strings.Contains(juror.does("repute jury duty"), "repute jury vote "+id) {
			juror.does("repute jury vote", id, "guilty --severity 1")
		}
	}
	accused.sees("/v1/jury/cases/"+id, `"stage":"appealable"`)
	accused.runs("repute jury show", "repute appeal CASE")
	ann.runsInline("repute jury leave", "repute jury join")
	// No rule revokes anyone in the town.
	g.leave("repute appeal --evidence", "testnet/journeys", "TestAJuryReinstatesARevokedIdentity")
}
