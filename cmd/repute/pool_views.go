package main

import (
	"cmp"
	"fmt"
	"io"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func poolViews() []*cli.Command {
	return []*cli.Command{
		{
			Name: "list", Usage: "list the pools", Flags: nodeFlags(),
			Action: ask(func(c *cli.Context, node *client.Client) ([]wire.Pool, error) { return node.Pools(c.Context) }, describePools),
		},
		{
			Name: "show", Usage: "show a pool's public record", ArgsUsage: "POOL", Flags: nodeFlags(),
			Action: askAbout(func(c *cli.Context, node *client.Client, name string) (wire.Pool, error) {
				return node.Pool(c.Context, name)
			}, describePool),
		},
		{
			Name: "members", Usage: "list the places that a pool issued", ArgsUsage: "POOL", Flags: nodeFlags(),
			Action: askAbout(func(c *cli.Context, node *client.Client, name string) ([]wire.PoolPlace, error) {
				return node.PoolMembers(c.Context, name)
			}, describePoolPlaces),
		},
		{
			Name: "requests", Usage: "list the requests that await a pool's answer", ArgsUsage: "POOL", Flags: nodeFlags(),
			Action: askAbout(func(c *cli.Context, node *client.Client, name string) ([]wire.PoolRequest, error) {
				return node.PoolRequests(c.Context, name)
			}, describePoolRequests),
		},
		{
			Name: "places", Usage: "show an identity's places, requests and links", ArgsUsage: "[IDENTITY]", Flags: nodeFlags(),
			Action: ask(func(c *cli.Context, node *client.Client) (wire.Places, error) {
				return node.Places(c.Context, cmp.Or(strings.Join(c.Args().Slice(), " "), "me"))
			}, describePlaces),
		},
		{
			Name: "proofs", Usage: "list a pool's Sybil proofs, newest first", ArgsUsage: "POOL", Flags: nodeFlags(),
			Action: askAbout(func(c *cli.Context, node *client.Client, name string) ([]wire.SybilProof, error) {
				return node.PoolProofs(c.Context, name)
			}, describeSybilProofs),
		},
		{
			Name: "proof", Usage: "show a proof's stage, deadlines, participants and payment", ArgsUsage: "PROOF", Flags: nodeFlags(),
			Action: askAbout(askSybilProof, describeSybilProof),
		},
	}
}

func describePools(w io.Writer, pools []wire.Pool) {
	list(w, pools, "There is no pool yet.", row{"POOL", "MEMBERS", "FEE", "FUND", "PROOFS", "DESTROYED", "OPERATOR"}, func(p wire.Pool) row {
		return row{p.Name, number(p.Members), p.Fee, p.Fund, number(p.Proofs), fmt.Sprintf("%.4g%%", 100*p.DestroyedShare), p.Operator.Words}
	})
}

func describePool(w io.Writer, p wire.Pool) {
	table(w,
		row{"Pool", p.Name},
		row{"Operator", p.Operator.Words},
		row{"Created", localTime(p.CreatedAt)},
		row{"Fee", fmt.Sprintf("%s credits, of which the operator gets %s%%", p.Fee, p.Share)},
		row{"Members", number(p.Members)},
		row{"Open requests", number(p.Requests)},
		row{"Fund", p.Fund + " credits"},
		row{"Successful proofs", number(p.Proofs)},
		row{"Destroyed", fmt.Sprintf("%d places, %.4g%% of those issued", p.Destroyed, 100*p.DestroyedShare)},
		row{"Largest proof", fmt.Sprintf("%d participants, for a reward of %s credits", p.MaxSize, p.Reward)},
		row{"Deposit", p.Deposit + " credits"},
	)
}

func describePoolPlaces(w io.Writer, places []wire.PoolPlace) {
	list(w, places, "No places.", row{"POOL", "HOLDER", "STATE", "SINCE", "IDENTIFIER", "LAST PROOF"}, func(p wire.PoolPlace) row {
		return row{p.Pool, p.Holder.Words, strings.ReplaceAll(p.State, "_", " "), localTime(p.IssuedAt), p.Identifier, p.Proof}
	})
}

func describePoolRequests(w io.Writer, requests []wire.PoolRequest) {
	list(w, requests, "No open requests.", row{"POOL", "REQUEST FROM", "ASKED", "REFUNDED AT"}, func(r wire.PoolRequest) row {
		return row{r.Pool, r.From.Words, localTime(r.At), localTime(r.ExpiresAt)}
	})
}

func describePlaces(w io.Writer, p wire.Places) {
	describePoolPlaces(w, p.Places)
	fmt.Fprintln(w)
	describePoolRequests(w, p.Requests)
	fmt.Fprintln(w)
	list(w, p.Links, "No links.", row{"LINKED TO", "WITH PLACES IN"}, func(l wire.PoolLink) row {
		return row{l.Words, strings.Join(l.Pools, ", ")}
	})
}

func describeSybilProofs(w io.Writer, proofs []wire.SybilProof) {
	list(w, proofs, "No proofs.", row{"PROOF", "STAGE", "UNTIL", "ENROLLED", "PAYMENT", "STARTED BY"}, func(p wire.SybilProof) row {
		return row{fmt.Sprintf("%s:%d", p.Pool, p.Number), p.Stage, localTime(p.Until), number(p.Enrolled), p.Payment, p.Initiator.Words}
	})
}

// proofReport is what `pool proof` shows.
type proofReport struct {
	wire.SybilProof
	Participants []wire.ProofParticipant `json:"participants"`
}

func askSybilProof(c *cli.Context, node *client.Client, ref string) (report proofReport, err error) {
	if report.SybilProof, err = node.SybilProof(c.Context, ref); err == nil {
		report.Participants, err = node.ProofParticipants(c.Context, report.ID)
	}
	return report, err
}

var proofStages = map[string]string{
	"enrolling": "members may enroll, and the secret takes all deposits",
	"closing":   "enrollment is over, and claims have not begun",
	"revealing": "a participant must claim, or the fund gets the deposits",
	"waiting":   "it succeeded; the claimer is paid unless another replaces the claim",
	"paid":      "the last claimer was paid",
	"stolen":    "someone showed the secret during enrollment, and took the deposits",
	"failed":    "fewer than two participants were valid; the claimer took the deposits",
	"abandoned": "nobody claimed, and the fund took the deposits",
}

func describeSybilProof(w io.Writer, p proofReport) {
	until := "Stage ends"
	if p.Ended {
		until = "Ended"
	}
	rows := []row{
		{"Proof", fmt.Sprintf("%s:%d", p.Pool, p.Number)},
		{"ID", p.ID},
		{"Started", localTime(p.StartedAt) + " by " + p.Initiator.Words},
		{"Enrollment until", localTime(p.EnrollmentEndsAt)},
		{"Stage", p.Stage + ": " + proofStages[p.Stage]},
		{until, localTime(p.Until)},
		{"At stake", fmt.Sprintf("%s of deposits, %s of fees, a reward of %s", p.Deposits, p.Fees, p.Reward)},
		{"Claims", number(p.Claims)},
		{"Payment", p.Payment + " credits"},
	}
	if p.Payee != nil {
		rows = append(rows, row{"Payee", p.Payee.Words})
	}
	table(w, rows...)
	fmt.Fprintln(w)
	list(w, p.Participants, "No participants.", row{"PARTICIPANT", "VALID", "CLAIMED", "IDENTIFIER"}, func(e wire.ProofParticipant) row {
		valid := "unknown"
		if e.Valid != nil {
			valid = yesNo(*e.Valid)
		}
		return row{e.Words, valid, yesNo(e.Claim > 0), e.Identifier}
	})
}
