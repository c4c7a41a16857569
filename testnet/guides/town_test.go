//go:build unix

package guides

import (
	"encoding/json"
	"fmt"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
)

// townParameters leave no deadline that a slow machine could miss, and make
// every wait a few blocks.
var townParameters = []string{
	"challenge_interval_seconds=3600", "challenge_window_seconds=3600", "decay_amount=0", "day_seconds=86400",
	"max_drift_seconds=600", "registration_bits=8", "maturation_blocks=0", "checkpoint_blocks=5",
	"jury_draw_seconds=2", "jury_commit_seconds=3600", "jury_reveal_seconds=3600", "jury_window_blocks=3",
	"recovery_delay_seconds=86400", "recovery_approval_seconds=86400", "invitation_seconds=86400", "idtyWindow=86400",
	"pool_request_seconds=86400", "proof_enroll_seconds=86400",
}

// town is the network that most guides share. Only its first founder mines, so
// what a command saw in a block stays there. That one also serves sign-in and
// is an accredited issuer. Juries have one seat.
type town struct {
	founders            [4]*person
	genesis, seed, join string
	record              record
}

func foundTown(t *testing.T) *town {
	g := &guide{T: t, dir: t.TempDir()}
	w := &town{genesis: filepath.Join(g.dir, "genesis.json")}
	g.town = w
	found := []string{"repute network new --preset fast --ruleset rules.json --out genesis.json --set", strings.Join(townParameters, " --set ")}
	for i := range w.founders {
		p := g.newPerson(".repute")
		p.did = p.newKey()
		w.founders[i], found = p, append(found, "--founder", p.did, "--allocate", p.did+"=1000")
	}
	first := w.founders[0]
	rules := first.does("repute rules template --standard")
	rules = regexp.MustCompile(`(pool_size|quorum)": *\d+`).ReplaceAllString(rules, `$1": 1`)
	g.write("rules.json", regexp.MustCompile(`min_score": *\d+`).ReplaceAllString(rules, `min_score": 0`))
	first.does(append(found, "--issuer", first.did)...)

	first.startNode("repute run --network genesis.json --public 127.0.0.1:0")
	w.seed, w.join = first.address(), find(t, `(repute:\w+@\S+)`, first.does("repute status"))
	for _, p := range w.founders[1:] {
		p.startNode("repute run --no-mine --join " + w.join)
	}
	for _, p := range w.founders {
		p.miner = first.api
	}
	return w
}

// founders returns the town's founders, working in this guide's folder.
func (g *guide) founders() (ann, ben, cat, dan *person) {
	var here [4]person
	for i, p := range g.town.founders {
		here[i] = *p
		here[i].g = g
	}
	return &here[0], &here[1], &here[2], &here[3]
}

// resident is someone whose node, once started, will follow the town's chain.
func (g *guide) resident() *person {
	p := g.newPerson(".repute")
	p.env, p.miner = append(p.env, "REPUTE_NO_MINE=true"), g.town.founders[0].api
	return p
}

// newcomer is a resident whose node runs, with these flags.
func (g *guide) newcomer(flags string) *person {
	g.Helper()
	p := g.resident()
	p.startNode("repute run --join " + g.town.join + " " + flags)
	return p
}

func (p *person) newKey() (did string) {
	p.g.Helper()
	return field(p.g.T, "did", p.does("repute key new --json"))
}

type progress struct {
	Ready  bool
	Height uint64
}

func progressOf(api string) (p progress, err error) {
	body, err := get(api + "/api/status")
	if err != nil {
		return p, err
	}
	return p, json.Unmarshal([]byte(body), &p)
}

// catchUp waits until the person's node knows what every earlier command did.
func (p *person) catchUp() {
	p.g.Helper()
	if p.miner == "" || p.api == "" {
		return
	}
	mined, err := progressOf(p.miner)
	must(p.g.T, err)
	p.g.eventually(func() error {
		own, err := progressOf(p.api)
		if err == nil && (!own.Ready || own.Height < mined.Height) {
			err = fmt.Errorf("the node is at %+v, and the miner at %+v", own, mined)
		}
		return err
	})
}
