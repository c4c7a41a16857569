package credcheck

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/node/wire"
	"github.com/repute-net/repute/reputation/credential/jws"
	"github.com/repute-net/repute/reputation/credential/sdjwt"
	"github.com/repute-net/repute/reputation/credential/statuslist"
)

const (
	// MaxLists bounds the status lists given with one presentation.
	MaxLists = 4
	// listLife is how long a list that gives no expiry counts as fresh.
	listLife       = 30 * 24 * time.Hour
	maxMirrored    = 16
	mirrorPatience = 3 * time.Second
)

var irrevocable = wire.CredentialStatus{State: wire.CredentialIrrevocable, Detail: "the credential names no status list, so it can't be revoked"}

// A credential is as bad as its worst entry, and an entry is as the most telling
// of its sources says.
var (
	byGravity = []wire.CredentialState{wire.CredentialIrrevocable, wire.CredentialGood, wire.CredentialStale, wire.CredentialUnknown, wire.CredentialSuspended, wire.CredentialRevoked}
	byWeight  = []wire.CredentialState{wire.CredentialUnknown, wire.CredentialStale, wire.CredentialGood, wire.CredentialSuspended, wire.CredentialRevoked}
)

func later(order []wire.CredentialState, a, b wire.CredentialStatus) wire.CredentialStatus {
	if slices.Index(order, b.State) > slices.Index(order, a.State) {
		return b
	}
	return a
}

func graver(a, b wire.CredentialStatus) wire.CredentialStatus { return later(byGravity, a, b) }

func (v Verifier) status(ctx context.Context, s signed, given []string, now time.Time) (wire.CredentialStatus, error) {
	found := slices.Clone(s.record.statuses)
	if len(given) > MaxLists {
		return irrevocable, refusal.New(badStatusList, "at most %d status lists can be given", MaxLists)
	}
	for _, text := range given {
		if err := s.consult(found, text, "the given list", now); err != nil {
			return irrevocable, refusal.New(badStatusList, "%v", err)
		}
	}
	if s.record.listCID != "" && len(found) > 0 {
		waiting, cancel := context.WithTimeout(ctx, mirrorPatience)
		defer cancel()
		// The announcement has spoken already, so a missing mirror changes nothing.
		lists, _ := v.Chain.Mirrored(waiting, s.record.listCID)
		for _, text := range lists[:min(len(lists), maxMirrored)] {
			_ = s.consult(found, text, "the mirrored list", now) // most are for other addresses
		}
	}
	status := irrevocable
	for i, entry := range s.Status {
		// A fetch tells the issuer that somebody is asking, so it comes last.
		if found[i].State == wire.CredentialUnknown || found[i].State == wire.CredentialStale {
			if _, err := v.fetchList(ctx, s, found, entry, now); err != nil {
				found[i].Detail += "; " + err.Error()
			}
		}
		status = graver(status, found[i])
	}
	return status, nil
}

func (v Verifier) fetchList(ctx context.Context, s signed, found []wire.CredentialStatus, entry statuslist.Entry, now time.Time) (string, error) {
	if !decisive(entry) {
		return "", fmt.Errorf("its status is not in a %s or a %s of revocations or suspensions", statuslist.List2021, statuslist.Bitstring)
	}
	if strings.HasPrefix(entry.URL, "urn:") {
		return "", errors.New("its list has no web address, so only a node of the issuer's network or --status-list can tell")
	}
	body, err := v.Fetcher.Get(ctx, entry.URL, statuslist.MaxBytes)
	if err != nil {
		return "", err
	}
	return string(body), s.consult(found, string(body), "the fetched list", now)
}

func decisive(e statuslist.Entry) bool {
	return e.Purpose == statuslist.Revocation || e.Purpose == statuslist.Suspension
}

// consult adds what a list says to what was found of each entry. It fails if the
// list is not the issuer's, or holds none of them.
func (s signed) consult(found []wire.CredentialStatus, text, source string, now time.Time) error {
	list, err := statuslist.Verify(text, s.keys...)
	if err != nil {
		return err
	}
	used, mismatch := false, fmt.Errorf("the credential has no entry in %s", source)
	for i, entry := range s.Status {
		if !decisive(entry) {
			continue
		}
		set, err := list.Lookup(s.Issuer, entry)
		if err != nil {
			mismatch = err
			continue
		}
		used, found[i] = true, later(byWeight, found[i], reading(list, set, source, now))
	}
	if !used {
		return mismatch
	}
	return nil
}

func reading(list *statuslist.Credential, set bool, source string, now time.Time) wire.CredentialStatus {
	if list.IssuedAt != 0 {
		source += ", of " + jws.Seconds(list.IssuedAt).String()
	}
	freshUntil := list.Expires
	if freshUntil == 0 {
		freshUntil = time.Unix(list.IssuedAt, 0).Add(listLife).Unix()
	}
	switch {
	case set && list.Purpose == statuslist.Suspension:
		return wire.CredentialStatus{State: wire.CredentialSuspended, Detail: "it is marked in " + source}
	case set:
		return wire.CredentialStatus{State: wire.CredentialRevoked, Detail: "it is marked in " + source}
	case now.Unix() >= freshUntil || list.IssuedAt > now.Add(sdjwt.ClockSkew).Unix():
		return wire.CredentialStatus{State: wire.CredentialStale, Detail: "not revoked in " + source + ", but that list is not current"}
	}
	return wire.CredentialStatus{State: wire.CredentialGood, Detail: "not revoked in " + source}
}

// Prefetch adds to a question the keys and lists that this verifier can fetch,
// for a node that may fetch nothing itself. It returns what went wrong, too.
func (v Verifier) Prefetch(ctx context.Context, q wire.VerifyPresentation, now time.Time) (_ wire.VerifyPresentation, misses []error) {
	ctx, cancel := context.WithTimeout(ctx, patience)
	defer cancel()
	s, err := v.authenticate(ctx, q, now)
	if q.IssuerKeys == nil {
		for _, key := range s.keys {
			q.IssuerKeys = append(q.IssuerKeys, key.DID())
		}
	}
	if refusal.CodeOf(err) == noIssuerKey {
		return q, []error{err}
	} else if err != nil || len(q.StatusLists) > 0 {
		return q, nil // the node will say what is wrong
	}
	for _, entry := range s.Status {
		if list, err := v.fetchList(ctx, s, s.record.statuses, entry, now); err != nil {
			misses = append(misses, err)
		} else {
			q.StatusLists = append(q.StatusLists, list)
		}
	}
	return q, misses
}
