package main

import (
	"cmp"
	"fmt"
	"io"

	"github.com/urfave/cli/v2"

	"github.com/repute-net/repute/node/client"
	"github.com/repute-net/repute/node/wire"
)

func askWotStatus(c *cli.Context, node *client.Client) (wire.WotStatus, error) {
	if c.NArg() == 0 {
		return node.WotStatus(c.Context, "me")
	}
	who, err := argument(c)
	if err != nil {
		return wire.WotStatus{}, err
	}
	return node.WotStatus(c.Context, who)
}

func describeWotStatus(w io.Writer, s wire.WotStatus) {
	table(w, wotStandingRows(s)...)
	if s.Warning != "" {
		say(w, "Warning: %s.", s.Warning)
	}
	if s.Partial {
		say(w, "A light node can't list certifications or work out the distance, and never renews a membership by itself.")
	}
	if len(s.Missing) > 0 {
		fmt.Fprintln(w, "\nMissing:")
	}
	for _, lack := range s.Missing {
		say(w, "  - %s", lack)
	}
	wotSection(w, s.Helpers, row{"WOULD HELP", "MORE SENTRIES", "NEXT TURN"}, func(h wire.WotHelper) row {
		return row{h.String(), number(h.Gain), wotTurnTime(h.NextTurnAt)}
	})
	inForce := func(c wire.WotCertification) row { return row{c.String(), wotRole(c.WotName), localTime(c.ExpiresAt)} }
	waiting := func(c wire.WotWaiting) row { return row{c.String(), describeWotTurn(c)} }
	wotSection(w, s.Received, row{"CERTIFIED BY", "WHO IS", "EXPIRES"}, inForce)
	wotSection(w, s.Incoming, row{"COMING FROM", "WHEN"}, waiting)
	wotSection(w, s.Issued, row{"HAS CERTIFIED", "WHO IS", "EXPIRES"}, inForce)
	wotSection(w, s.Queue, row{"QUEUED FOR", "WHEN"}, waiting)
}

func wotStandingRows(s wire.WotStatus) []row {
	d := s.Distance
	rows := []row{
		{"Identity", s.Words},
		{"Pseudonym", cmp.Or(s.Pseudonym, "none")},
		{"State", s.State},
		{"Certifications", fmt.Sprintf("%d (needs %d)", s.Certifications, s.Needed)},
	}
	if !s.Partial {
		sentries := "sentries"
		if d.Senior {
			sentries = "senior sentries"
		}
		rows = append(rows, row{"Distance", fmt.Sprintf("reached by %d of %d %s within %d steps (needs %d)", d.Reached, d.Sentries, sentries, d.Steps, d.Needed)})
	}
	if !s.Member {
		if s.ExpiresAt != 0 {
			rows = append(rows, row{"Request ends", localTime(s.ExpiresAt)})
		}
		return rows
	}
	if !s.Partial {
		rows = append(rows, row{"Sentry", yesNo(s.Sentry)})
	}
	rows = append(rows, row{"Membership ends", localTime(s.ExpiresAt) + ", unless renewed"})
	if s.CertifiedUntil != 0 {
		rows = append(rows, row{"Certified until", localTime(s.CertifiedUntil)})
	}
	return append(rows,
		row{"Stock", fmt.Sprintf("%d of %d left", s.Stock, s.MaxStock)},
		row{"Next turn", wotTurnTime(s.NextTurnAt)})
}

// wotSection prints a list after a blank line, or nothing for an empty one.
func wotSection[T any](w io.Writer, items []T, header row, describe func(T) row) {
	if len(items) > 0 {
		fmt.Fprintln(w)
		list(w, items, "", header, describe)
	}
}

func wotTurnTime(at int64) string {
	if at == 0 {
		return "now"
	}
	return localTime(at)
}

func describeWotTurn(c wire.WotWaiting) string {
	if !c.InTime {
		return fmt.Sprintf("dies at %s, before its turn comes", localTime(c.DiesAt))
	}
	return fmt.Sprintf("waits its turn until about %s, and dies at %s if it has not counted by then", localTime(c.TurnAt), localTime(c.DiesAt))
}

func wotRole(n wire.WotName) string {
	switch {
	case n.Sentry:
		return "sentry"
	case n.Member:
		return "member"
	}
	return "not a member"
}

// askWotMembers joins all the pages.
func askWotMembers(c *cli.Context, node *client.Client) (wire.WotMembers, error) {
	all, err := node.WotMembers(c.Context, "")
	for err == nil && all.Next != nil {
		var page wire.WotMembers
		page, err = node.WotMembers(c.Context, *all.Next)
		all.Members, all.Next = append(all.Members, page.Members...), page.Next
	}
	return all, err
}

func describeWotMembers(w io.Writer, all wire.WotMembers) {
	header := row{"PSEUDONYM", "WORDS", "SENTRY", "RECEIVED", "ISSUED", "MEMBERSHIP ENDS"}
	list(w, all.Members, "The web of trust has no members.", header, func(m wire.WotMember) row {
		return row{cmp.Or(m.Pseudonym, "-"), m.Words, yesNo(m.Sentry), number(m.Received), number(m.Issued), localTime(m.ExpiresAt)}
	})
}
