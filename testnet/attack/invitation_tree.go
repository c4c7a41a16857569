package attack

import (
	"fmt"
	"slices"

	"github.com/repute-net/repute/reputation/eigentrust"
	"github.com/repute-net/repute/reputation/trust"
)

const (
	// relayCount ratings of +10 outweigh the certifications that a corrupted member has given.
	relayCount = 12
	// maxFronts keeps a step's changes of a relay's ratings within what it can save.
	maxFronts = 20
	// blameDays is how long an invited Sybil lasts before a founder blames it.
	blameDays = 10
)

// invitationTree pools the trust of the corrupted. They rate relays, the relays
// rate fronts, and the fronts rate the corrupted, a loop that lifts them all.
// Each invites all it can, and the fronts are replaced at every step, for new
// places and a clean record.
type invitationTree struct {
	corrupted, relays []*actor
	// fronts have the trust now, and the heirs mature meanwhile.
	fronts, heirs []*actor
	// unblamed are the invited, oldest first.
	unblamed                 []invitee
	invited, byFront, blamed int
	// start is the trust of the corrupted, all together, before the attack.
	start int64
}

type invitee struct {
	*actor
	day int
}

func beginInvitationTree(t *town) (attacker, error) {
	corrupted, err := t.corrupt()
	if err != nil {
		return nil, err
	}
	tree := &invitationTree{corrupted: corrupted}
	tree.start, err = t.trustOf(corrupted)
	return tree, err
}

func (tree *invitationTree) act(t *town) error {
	for _, part := range []func(*town) error{tree.plant, tree.invite, tree.rotate, tree.blame} {
		if err := part(t); err != nil {
			return err
		}
	}
	return t.keepPresent()
}

// plant turns the ratings of the corrupted from their friends to the relays.
func (tree *invitationTree) plant(t *town) (err error) {
	if len(tree.relays) > 0 || len(tree.corrupted) == 0 {
		return nil
	}
	if tree.relays, err = t.enlistMany(relayCount); err != nil {
		return err
	}
	if err := t.rateAll(tree.corrupted, tree.relays, eigentrust.MaxRating); err != nil {
		return err
	}
	return t.abandonFriends()
}

func (tree *invitationTree) invite(t *town) error {
	for n, by := range slices.Concat(tree.corrupted, tree.fronts, tree.relays) {
		for {
			s := t.nextSybil(1)
			done, err := t.invite(by.key, s.key)
			if err != nil {
				return err
			}
			if !done {
				break
			}
			t.sybils, tree.unblamed = append(t.sybils, s), append(tree.unblamed, invitee{s, t.day})
			if tree.invited++; n >= len(tree.corrupted) {
				tree.byFront++
			}
		}
	}
	return nil
}

// rotate hands the trust to the heirs, and enlists as many more as it would
// make sponsors, with a quarter to spare.
func (tree *invitationTree) rotate(t *town) error {
	if len(tree.relays) == 0 {
		return nil
	}
	held, err := t.trustOf(tree.fronts)
	if err != nil {
		return err
	}
	for _, change := range []struct {
		from, to []*actor
		value    int64
	}{{tree.relays, tree.fronts, 0}, {tree.relays, tree.heirs, eigentrust.MaxRating}, {tree.heirs, tree.corrupted, eigentrust.MaxRating}} {
		if err := t.rateAll(change.from, change.to, change.value); err != nil {
			return err
		}
	}
	tree.fronts = tree.heirs
	tree.heirs, err = t.enlistMany(min(max(int(held*4/5/t.View().Params.SponsorMinTrust), 1), maxFronts))
	return err
}

// blame has the founders, in turn, give the mildest negative rating.
func (tree *invitationTree) blame(t *town) error {
	for len(tree.unblamed) > 0 && t.day-tree.unblamed[0].day >= blameDays {
		if done, err := t.try(t.people[tree.blamed%founders].key, trust.RatingDraft(tree.unblamed[0].key.Public(), -1)); !done {
			return err
		}
		tree.unblamed = tree.unblamed[1:]
		tree.blamed++
	}
	return nil
}

func (tree *invitationTree) findings(t *town) []string {
	return []string{
		fmt.Sprintf("%d corrupted members began with a trust of %.2f in all. Sybils invited: %s, of which %s by other Sybils. Registered by work, to carry trust: %s.",
			len(tree.corrupted), float64(tree.start)/eigentrust.One, grouped(int64(tree.invited)), grouped(int64(tree.byFront)), grouped(int64(len(t.sybils)-tree.invited))),
		fmt.Sprintf("This attack is noticed: a founder rates each invited Sybil -1 after %d days, and so blamed %s. Nobody blames their sponsors.", blameDays, grouped(int64(tree.blamed))),
	}
}
