// Package advice reads an identity's status in the web of trust for its holder:
// what is missing, what will run out, and whether it is time to renew. Nothing
// here is a rule of the chain.
package advice

import (
	"fmt"
	"time"

	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/wot"
)

// warningShare is the part of a certification's life in which its end is
// announced: four months on the standard preset.
const warningShare = 6

func date(milliseconds int64) string {
	return time.UnixMilli(milliseconds).UTC().Format(time.DateTime) + " UTC"
}

// Quit reports whether an identity is out by its own choice, or for good.
func Quit(s wot.Status) bool {
	return s.Standing != wot.Member && s.OpenUntil == 0 && (s.Setback.Reason == wot.Left || s.Setback.Reason == wot.Revoked)
}

// RenewalDue reports whether a node should ask for a new term: from halfway
// through the present one, or once one has run out unwanted.
func RenewalDue(v *rule.View, s wot.Status) bool {
	switch {
	case s.OpenUntil != 0 || v.Block.Time < s.RenewableAt || Quit(s):
		return false
	case s.Standing == wot.Member:
		return s.ExpiresAt-v.Block.Time <= v.Params.MsValidity*1000/2
	}
	return s.Standing == wot.Former && s.Received >= s.Needed
}

// Warning says what threatens a membership, or nothing.
func Warning(v *rule.View, s wot.Status) string {
	switch {
	case s.Standing != wot.Member:
	case s.CertifiedUntil != 0 && s.CertifiedUntil-v.Block.Time <= v.Params.SigValidity*1000/warningShare:
		return fmt.Sprintf("certifications run out at %s, and the membership with them, unless members renew them or add others", date(s.CertifiedUntil))
	case s.Asked && s.Setback.Reason == wot.TooFar:
		return fmt.Sprintf("the renewal is held up, as %d sentries reach the identity and %d must; the membership ends at %s", s.Setback.Have, s.Setback.Need, date(s.ExpiresAt))
	case s.Asked && s.Received < s.Needed:
		return fmt.Sprintf("the renewal is held up, as the identity holds %d certifications and needs %d; the membership ends at %s", s.Received, s.Needed, date(s.ExpiresAt))
	}
	return ""
}

// requestDue says what an identity must send before certifications can make it a
// member, or nothing.
func requestDue(s wot.Status) string {
	switch {
	case s.Standing == wot.Undeclared:
		return "a declaration: run `repute wot declare PSEUDONYM`"
	case s.Standing == wot.Former && s.OpenUntil == 0:
		return "a request to come back: run `repute wot renew`"
	}
	return ""
}

// Loss says how an identity that is no member came to be out, or nothing.
func Loss(s wot.Status) string {
	if s.Standing == wot.Member {
		return ""
	}
	switch at := date(s.Setback.At); s.Setback.Reason {
	case wot.CertificationsExpired:
		return "the membership ended when its certifications expired"
	case wot.NotRenewed:
		return "the membership was not renewed, and ended at " + at
	case wot.WindowClosed:
		return "the last declaration lapsed at " + at
	case wot.Left:
		return "the identity left at " + at
	case wot.Revoked:
		return "the identity was revoked at " + at
	default:
		return ""
	}
}

// Missing lists what keeps an identity from membership, or would stop its
// renewal. Waiting are the certifications of it that wait for their turn.
func Missing(s wot.Status, d wot.Distance, waiting []wot.Certification) []string {
	missing := []string{}
	if request := requestDue(s); request != "" {
		missing = append(missing, request)
	}
	if s.Received < s.Needed {
		missing = append(missing, fmt.Sprintf("%s: it holds %d of %d%s",
			more(s.Needed-s.Received, "certification from a member", "certifications from members"), s.Received, s.Needed, onTheirWay(s, waiting)))
	}
	if !d.Passes {
		missing = append(missing, fmt.Sprintf("%s within reach: %d of %d reach it, and %d must",
			more(d.Needed-d.Reached, "sentry", "sentries"), d.Reached, d.Sentries, d.Needed))
	}
	if len(missing) == 0 && s.Standing != wot.Member {
		when := "in one of the next blocks"
		if !s.Queued && s.RetryAt != 0 {
			when = "at about " + date(s.RetryAt)
		}
		missing = append(missing, "only the chain's evaluation, which comes "+when)
	}
	return missing
}

func more(n int64, one, many string) string {
	if n == 1 {
		return "1 more " + one
	}
	return fmt.Sprintf("%d more %s", n, many)
}

// InTime reports whether a waiting certification's turn comes before it dies,
// and before its receiver's declaration does.
func InTime(c wot.Certification, receiver wot.Status) bool {
	return c.TurnAt < c.ExpiresAt && (receiver.Standing != wot.Candidate || c.TurnAt < receiver.OpenUntil)
}

func onTheirWay(s wot.Status, waiting []wot.Certification) string {
	if len(waiting) == 0 {
		return ""
	}
	timely := 0
	for _, c := range waiting {
		if InTime(c, s) {
			timely++
		}
	}
	return fmt.Sprintf("; of %d waiting for a turn, %d should come in time", len(waiting), timely)
}
