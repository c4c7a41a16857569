package pool_test

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/forge"
	"github.com/repute-net/repute/reputation/credit"
	"github.com/repute-net/repute/reputation/pool"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

func TestCreatingIsCheckedAndRateLimited(t *testing.T) {
	play(t, func(w world) {
		key := forge.Key(1)
		for _, name := range []string{"", "Club", "clüb", "-a", "a--b", "a b", "a\n", strings.Repeat("a", 33)} {
			w.Refuses(event.Malformed, key, pool.CreateDraft(name, one, 0))
		}
		w.Refuses(event.Malformed, key, pool.CreateDraft(club, one, pool.WholeShare+1))
		w.Refuses(event.Malformed, key, pool.CreateDraft(club, one, -1))
		w.Refuses(pool.BadFee, key, pool.CreateDraft(club, one-1, 0))
		w.Refuses(pool.BadFee, key, pool.CreateDraft(club, credit.Max, 0))
		w.do(1, pool.CreateDraft(club, one, 0))
		w.Refuses(pool.PoolExists, forge.Key(2), pool.CreateDraft(club, one, 0))
		w.Refuses(rule.RateLimited, key, pool.CreateDraft("other", one, 0))
	}, "pool_create_savings=1")
}

func TestEveryRequestThatIsNotAcceptedIsRefunded(t *testing.T) {
	play(t, func(w world) {
		w.do(operator, pool.CreateDraft(club, 10*one, 200_000))
		w.do(operator, pool.CreateDraft("dear", start+1, 0))
		w.Refuses(credit.Insufficient, forge.Key(1), pool.RequestDraft("dear", start+1))
		w.Refuses(pool.BadFee, forge.Key(1), pool.RequestDraft(club, one))
		w.Refuses(pool.NoSuchPool, forge.Key(1), pool.RequestDraft("clu", one))
		for n := 1; n <= 4; n++ {
			w.do(n, pool.RequestDraft(club, 10*one))
			w.gained(n, -10*one)
		}
		w.Refuses(pool.HasPlace, forge.Key(1), pool.RequestDraft(club, 10*one))
		w.Refuses(pool.NotOperator, forge.Key(1), pool.AcceptDraft(club, account(1), "a"))
		w.Refuses(pool.NotOperator, forge.Key(1), pool.RejectDraft(club, account(2)))
		w.do(operator, pool.RejectDraft(club, account(1)))
		w.do(2, pool.WithdrawDraft(club))
		w.Refuses(pool.NoSuchRequest, forge.Key(2), pool.WithdrawDraft(club))
		w.do(3, w.revocation(3))
		w.Refuses(rule.Revoked, forge.Key(operator), pool.AcceptDraft(club, account(3), "a"))
		w.do(operator, w.revocation(operator))
		w.Refuses(pool.PoolClosed, forge.Key(5), pool.RequestDraft(club, 10*one))
		w.MineAfter(time.Duration(w.Genesis.Params.PoolRequestSeconds) * time.Second)
		for n := 1; n <= 4; n++ {
			w.gained(n, 0)
		}
		w.fundIs(0)
	})
}

func TestADestroyedMemberMayReturnButItsIdentifierMayNot(t *testing.T) {
	play(t, func(w world) {
		w.grow(200_000)
		w.gained(operator, 32*one)
		w.Refuses(pool.HasPlace, forge.Key(1), pool.RequestDraft(club, 10*one))
		id := w.prove(1, 2)
		w.reach(id, pool.Revealing)
		w.do(1, claim(id, 1))
		w.do(1, pool.RequestDraft(club, 10*one))
		w.Refuses(pool.IdentifierIssued, forge.Key(operator), pool.AcceptDraft(club, account(1), identifier(1)))
		w.Refuses(event.Malformed, forge.Key(operator), pool.AcceptDraft(club, account(1), "a b"))
		w.do(operator, pool.AcceptDraft(club, account(1), "id-0"))
		w.members(true, 1)
		page := ruletest.Read(w.World, func(v *rule.View) ([]pool.Place, error) { return pool.Members(v, club, "id-0", 2) })
		if len(page) != 2 || page[0].Identifier != "id-1" || !page[0].Destroyed || page[1].Account != account(10) || page[1].Destroyed {
			w.Errorf("the page is %+v", page)
		}
	})
}

func TestALinkTakesBothSignaturesAndCannotBeReplayed(t *testing.T) {
	play(t, func(w world) {
		consent := w.consent(1, 2)
		w.Refuses(pool.BadLinkConsent, forge.Key(3), consent)
		w.Refuses(pool.BadLinkConsent, forge.Key(1), w.consent(1, 1))
		forged := consent
		forged.To = forge.Key(3).Public()
		w.Refuses(pool.BadLinkConsent, forge.Key(2), forged)
		w.do(2, consent)
		w.Refuses(pool.AlreadyLinked, forge.Key(2), consent)
		w.Refuses(pool.TooManyLinks, forge.Key(3), w.consent(1, 3))
		w.do(1, pool.UnlinkDraft(account(2)))
		w.Refuses(pool.NotLinked, forge.Key(2), pool.UnlinkDraft(account(1)))
		w.Refuses(pool.BadLinkConsent, forge.Key(2), consent)
		w.do(2, w.consent(1, 2))
		late := w.consent(3, 4)
		time.Sleep(time.Hour)
		w.Refuses(pool.BadLinkConsent, forge.Key(4), late)
	}, "pool_max_links=1")
}
