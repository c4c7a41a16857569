package client

import (
	"context"
	"net/url"

	"github.com/repute-net/repute/node/wire"
)

// everyPage follows a list to its end.
func everyPage[T any](ctx context.Context, c *Client, path string) ([]T, error) {
	items := []T{}
	for after := ""; ; {
		page, err := get[wire.Page[T]](ctx, c, path+"?after="+url.QueryEscape(after))
		if err != nil {
			return nil, err
		}
		if items = append(items, page.Items...); page.Next == "" || page.Next == after {
			return items, nil
		}
		after = page.Next
	}
}

func poolPath(name string) string { return "/v1/pools/" + url.PathEscape(name) }

func proofPath(ref string) string { return "/v1/proofs/" + url.PathEscape(ref) }

// Pools lists every identity pool.
func (c *Client) Pools(ctx context.Context) ([]wire.Pool, error) {
	return everyPage[wire.Pool](ctx, c, "/v1/pools")
}

// Pool returns a pool's public record.
func (c *Client) Pool(ctx context.Context, name string) (wire.Pool, error) {
	return get[wire.Pool](ctx, c, poolPath(name))
}

// PoolMembers lists the places that a pool issued, destroyed ones too.
func (c *Client) PoolMembers(ctx context.Context, name string) ([]wire.PoolPlace, error) {
	return everyPage[wire.PoolPlace](ctx, c, poolPath(name)+"/members")
}

// PoolRequests lists the requests that await a pool's answer.
func (c *Client) PoolRequests(ctx context.Context, name string) ([]wire.PoolRequest, error) {
	return everyPage[wire.PoolRequest](ctx, c, poolPath(name)+"/requests")
}

// PoolProofs lists a pool's proofs, newest first.
func (c *Client) PoolProofs(ctx context.Context, name string) ([]wire.SybilProof, error) {
	return everyPage[wire.SybilProof](ctx, c, poolPath(name)+"/proofs")
}

// SybilProof returns a proof by its ID, or by POOL:NUMBER.
func (c *Client) SybilProof(ctx context.Context, ref string) (wire.SybilProof, error) {
	return get[wire.SybilProof](ctx, c, proofPath(ref))
}

// ProofParticipants lists the places that take part in a proof.
func (c *Client) ProofParticipants(ctx context.Context, ref string) ([]wire.ProofParticipant, error) {
	return everyPage[wire.ProofParticipant](ctx, c, proofPath(ref)+"/participants")
}

// Places returns an identity's places, requests and links. "me" is the node's own.
func (c *Client) Places(ctx context.Context, id string) (wire.Places, error) {
	return get[wire.Places](ctx, c, "/v1/identities/"+url.PathEscape(id)+"/places")
}

// ProofSecret returns the secret that the node holds for a proof.
func (c *Client) ProofSecret(ctx context.Context, ref string) (wire.ProofSecret, error) {
	return post[wire.ProofSecret](ctx, c, "/v1/pool/secret", wire.ProofChoice{Proof: ref})
}

// PoolAction is something that the node's identity can do in the pools, with
// the type of its request and of its answer.
type PoolAction[Body, Answer any] string

// The actions of operators, members and bounty hunters.
const (
	CreatePool      PoolAction[wire.NewPool, wire.PoolStep]        = "create"
	AcceptRequest   PoolAction[wire.PoolAnswer, wire.PoolStep]     = "accept"
	RejectRequest   PoolAction[wire.PoolAnswer, wire.PoolStep]     = "reject"
	RequestPlace    PoolAction[wire.PoolChoice, wire.PoolStep]     = "request"
	WithdrawRequest PoolAction[wire.PoolChoice, wire.PoolStep]     = "withdraw"
	ConsentToLink   PoolAction[wire.LinkPartner, wire.LinkConsent] = "consent"
	Link            PoolAction[wire.LinkCode, wire.PoolStep]       = "link"
	Unlink          PoolAction[wire.LinkPartner, wire.PoolStep]    = "unlink"
	StartProof      PoolAction[wire.PoolChoice, wire.PoolStep]     = "start"
	EnrollInProof   PoolAction[wire.ProofChoice, wire.PoolStep]    = "enroll"
	StealDeposits   PoolAction[wire.ProofChoice, wire.PoolStep]    = "steal"
	ClaimPayment    PoolAction[wire.ProofChoice, wire.PoolStep]    = "claim"
)

// Preview says what the action would pay, risk or destroy. A harmless one has no warning.
func (a PoolAction[Body, Answer]) Preview(ctx context.Context, c *Client, body Body) ([]string, error) {
	answer, err := post[wire.PoolWarning](ctx, c, "/v1/pool/"+string(a)+"/preview", body)
	return answer.Warnings, err
}

// Do takes the action, without asking.
func (a PoolAction[Body, Answer]) Do(ctx context.Context, c *Client, body Body) (Answer, error) {
	return post[Answer](ctx, c, "/v1/pool/"+string(a), body)
}
