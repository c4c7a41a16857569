package main

import (
	"encoding/json"
	"io"
	"strconv"
	"strings"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool/bounty"
)

func quoteCommand() *cli.Command {
	// The counts are strings, since a numeric flag would read 010 as 8.
	return &cli.Command{
		Name: "quote", Usage: "work out the reward of a Sybil proof, with no node",
		Flags: []cli.Flag{
			&cli.StringFlag{Name: "fund", Usage: "the pool's fund holds `CREDITS`"},
			&cli.StringFlag{Name: "members", Usage: "the pool has `N` members, the participants among them"},
			&cli.StringFlag{Name: "size", Usage: "`N` identities take part in the proof"},
			&cli.StringFlag{Name: "destroyed", Value: "0", Usage: "earlier proofs of at least this size destroyed `N` identities"},
			jsonFlag(),
		},
		Action: quoteBounty,
	}
}

// bountyQuote is what `pool quote` reports. Amounts are credits, with exact digits.
type bountyQuote struct {
	Reward    json.Number `json:"reward"`
	MaxSize   uint64      `json:"max_size"`
	Fund      json.Number `json:"fund"`
	Members   uint64      `json:"members"`
	Size      uint64      `json:"size"`
	Destroyed uint64      `json:"destroyed"`
}

func quoteBounty(c *cli.Context) error {
	if !c.IsSet("fund") || !c.IsSet("members") || !c.IsSet("size") {
		return usagef("`repute pool quote` needs --fund CREDITS, --members N and --size N")
	}
	fund, err := credit.Parse(c.String("fund"))
	if err != nil {
		return usagef("--fund: %v", err)
	}
	q := bountyQuote{Fund: json.Number(fund.String())}
	for _, flag := range []struct {
		name  string
		value *uint64
	}{{"members", &q.Members}, {"size", &q.Size}, {"destroyed", &q.Destroyed}} {
		if *flag.value, err = strconv.ParseUint(strings.TrimSpace(c.String(flag.name)), 10, 64); err != nil {
			return usagef("--%s must be a whole number from 0 to 2^64-1, not %.40q", flag.name, c.String(flag.name))
		}
	}
	switch q.MaxSize = bounty.MaxSize(q.Members); {
	case q.Members < bounty.MinSize:
		return usagef("--members must be at least %d, since a proof takes that many", bounty.MinSize)
	case q.Size < bounty.MinSize:
		return usagef("--size must be at least %d, since one identity proves nothing", bounty.MinSize)
	case q.Size > q.MaxSize:
		return usagef("--size is %d, and a pool of %d members has a max_size of %d participants", q.Size, q.Members, q.MaxSize)
	}
	q.Reward = json.Number(bounty.Reward(fund, q.Members, q.Size, q.Destroyed).String())
	return show(c, q, func(w io.Writer) {
		table(w,
			row{"Reward", q.Reward.String() + " credits, on top of the participants' deposits and fees"},
			row{"Max size", number(q.MaxSize) + " participants"},
		)
	})
}
