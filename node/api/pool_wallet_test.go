package api_test

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/nodetest"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
)

func TestAnApprovedStartKeepsItsSecretAcrossARestart(t *testing.T) {
	c, phone := newClub(t), forge.Key(11)
	device := custody.Device{Key: phone.Public(), Role: rule.Active, Name: "phone", UpdatedAt: time.Now().UnixMilli()}
	offer, err := custody.NewOffer(c.options.Genesis.ID(), c.Account(), device, phone.Sign)
	must(t, err)
	submit(t, c.Node, forge.Key(1), offer.AddDraft())
	submit(t, c.Node, forge.Key(1), custody.QuorumDraft(1))
	c.mine(0)
	_, err = client.StartProof.Do(t.Context(), c.Client, wire.PoolChoice{Pool: "club"})
	if err == nil {
		t.Fatal("a proof started with no approval")
	}
	act, err := custody.ParseAct(err.Error())
	must(t, err)
	approval, err := act.ApprovalDraft()
	must(t, err)
	submit(t, c.Node, phone, approval)
	c.mine(0)

	c.Stop()
	c.options.DB = c.DB
	c.Node = nodetest.Start(t, c.options)
	c.does("start", `{"pool": "club"}`)
	c.does("steal", `{"proof": "club:1"}`)
}

func TestEnrollingNamesWhoStartedTheProof(t *testing.T) {
	c, secret := newClub(t), rule.Hex32{7}
	spelled, _ := secret.MarshalText()
	submit(t, c.Node, forge.Key(2), pool.InitiateDraft("club", pool.SecretHash(secret)))
	warning, err := client.EnrollInProof.Preview(t.Context(), c.Client, wire.ProofChoice{Proof: "club:1", Secret: string(spelled)})
	if said := strings.Join(warning, " "); err != nil || !strings.Contains(said, forge.Key(2).Public().Account().Words().String()) {
		t.Errorf("the preview says %q, %v", said, err)
	}
}
