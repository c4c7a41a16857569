package custody_test

import (
	"strings"
	"testing"
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/refusal"
	"github.com/repute-net/repute/reputation"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
	"github.com/repute-net/repute/reputation/ruletest"
)

func TestHeadlessAndFrozenKeysAreRefusedEveryEvent(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		w.Do(owner, custody.RemoveDraft(id(phone)))
		w.Do(owner, w.rotation(owner, fresh))
		approval, err := custody.Act{Account: account, Type: custody.TypeQuorum}.ApprovalDraft()
		w.Must(err)
		offer := w.offer(stranger, rule.Active, "other")
		for k, want := range map[key]refusal.Code{server: rule.NotPermitted, phone: rule.FrozenKey, owner: rule.FrozenKey, laptop: rule.NotPermitted} {
			drafts := map[event.Type]event.Draft{}
			for _, d := range []event.Draft{
				offer.AddDraft(), offer.UpdateDraft(), custody.RemoveDraft(id(laptop)), custody.QuorumDraft(1), approval,
				w.rotation(k, stranger), custody.GuardiansDraft(1, id(ann)), w.vote(stranger), custody.WithdrawDraft(account),
				custody.ObjectDraft(), w.revocation(ann),
			} {
				drafts[d.Type] = d
			}
			for _, kind := range custody.Feature.Kinds {
				if k != laptop || kind.Signer == rule.MainKey {
					w.Refuses(want, k, drafts[kind.Type])
				}
			}
		}
		presence := rule.Draft(reputation.TypePresence, identity.PublicKey{}, map[string]bool{"online": true})
		w.Refuses(rule.FrozenKey, phone, presence)
		w.Refuses(rule.FrozenKey, owner, presence)
		w.Do(server, presence)
	})
}

func TestADeviceJoinsOnlyAsItAgreed(t *testing.T) {
	play(t, func(w world) {
		offer := w.offer(server, rule.Headless, "server")
		promoted := offer
		promoted.Role = "active"
		w.Refuses(custody.BadConsent, owner, promoted.AddDraft())
		w.Refuses(custody.BadConsent, ann, offer.AddDraft())
		w.Refuses(rule.KeyInUse, owner, w.offer(ann, rule.Active, "ann").AddDraft())
		w.Refuses(custody.NoSuchDevice, owner, offer.UpdateDraft())
		w.Do(owner, offer.AddDraft())
		w.hasRole(server, rule.Headless)
		w.Refuses(custody.DeviceNameTaken, owner, w.offer(phone, rule.Active, "server").AddDraft())

		w.Refuses(rule.KeyInUse, owner, w.offer(server, rule.Active, "server").UpdateDraft())
		w.Do(owner, w.offer(server, rule.Headless, "attic").UpdateDraft())
		w.Refuses(custody.StaleConsent, owner, offer.UpdateDraft())
		listed := ruletest.Read(w.World, func(v *rule.View) ([]custody.Device, error) { return custody.Devices(v, account) })
		if len(listed) != 1 || listed[0].Name != "attic" || listed[0].Key != server.Public() {
			t.Errorf("got devices %+v", listed)
		}

		late := w.offer(phone, rule.Active, "phone")
		w.Do(owner, w.offer(laptop, rule.Active, "laptop").AddDraft())
		w.Refuses(custody.TooManyDevices, owner, late.AddDraft())
		w.Do(owner, custody.RemoveDraft(id(server)))
		w.Refuses(rule.KeyInUse, owner, offer.AddDraft())
		w.wait(w.Genesis.Params.KeyConsentSeconds)
		w.Refuses(custody.StaleConsent, owner, late.AddDraft())
	}, "max_devices=2")
}

func TestTheLongestOfferFitsAnEventWithPostQuantumKeys(t *testing.T) {
	play(t, func(w world) {
		next, device := identity.FromSeed(identity.MLDSA65, [32]byte{1}), identity.FromSeed(identity.MLDSA65, [32]byte{2})
		w.Do(owner, w.rotation(owner, next))
		offer, err := custody.NewOffer(w.Genesis.ID(), account, custody.Device{
			Key: device.Public(), Role: rule.Headless, Name: strings.Repeat(`"`, 64), Endpoint: strings.Repeat(`\`, 200),
			StorageBytes: 1<<53 - 1, UpdatedAt: time.Now().UnixMilli(),
		}, device.Sign)
		w.Must(err)
		w.Do(next, offer.AddDraft())
		last := identity.FromSeed(identity.MLDSA65, [32]byte{3})
		w.Do(next, w.rotation(next, last))
		w.hasRole(device, rule.Headless)
		w.hasRole(next, rule.Frozen)
		w.Do(last, w.revocation(last))
	})
}

func TestApprovalsServeOneActOnceAndExpire(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		w.Do(owner, custody.QuorumDraft(2))
		guardians := custody.GuardiansDraft(1, id(ann))
		act := w.refusedAct(guardians)
		if words := act.Describe(w.keyring()); !strings.Contains(words, id(ann).Words().String()) {
			t.Errorf("the approver is told %q", words)
		}
		approval, err := act.ApprovalDraft()
		w.Must(err)
		w.Refuses(rule.NotPermitted, owner, approval)
		w.approve(act, laptop, laptop)
		w.Refuses(custody.NeedsApproval, owner, guardians)
		w.approve(act, phone)
		w.Refuses(custody.NeedsApproval, owner, custody.GuardiansDraft(1, id(ben)))
		w.Do(owner, guardians)
		w.Refuses(custody.NeedsApproval, owner, guardians)

		w.approve(w.refusedAct(custody.QuorumDraft(0)), laptop, phone)
		w.wait(w.Genesis.Params.ApprovalSeconds)
		w.Refuses(custody.NeedsApproval, owner, custody.QuorumDraft(0))
		w.Refuses(custody.NeedsApproval, owner, w.offer(stranger, rule.Active, "other").AddDraft())
		w.Refuses(custody.NeedsApproval, owner, custody.RemoveDraft(id(server)))

		// The work is done again on a later block, and the approvals still fit.
		w.approve(w.refusedAct(w.rotation(owner, fresh)), laptop, phone)
		w.Refuses(custody.NeedsApproval, owner, w.rotation(owner, stranger))
		w.Do(owner, w.rotation(owner, fresh))
	})
}

func TestAnIdentityCannotLockItselfOut(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		w.Refuses(custody.QuorumUnreachable, owner, custody.QuorumDraft(3))
		w.Refuses(custody.QuorumUnreachable, owner, custody.QuorumDraft(-1))
		w.Do(owner, custody.QuorumDraft(2))
		w.approve(w.refusedAct(custody.RemoveDraft(id(phone))), laptop, phone)
		w.Refuses(custody.QuorumUnreachable, owner, custody.RemoveDraft(id(phone)))
	})
}

func TestAnEmptyAllowanceStopsChangesButNoDefence(t *testing.T) {
	play(t, func(w world) {
		w.equip()
		w.Refuses(rule.RateLimited, owner, custody.QuorumDraft(1))
		w.Do(owner, custody.RemoveDraft(id(phone)))
		w.Do(owner, w.rotation(owner, fresh))
	}, "custody_savings=3", "custody_interval_seconds=3600")
}

func TestACodeSurvivesMailAndNamesItsFaults(t *testing.T) {
	play(t, func(w world) {
		offer := w.offer(server, rule.Headless, "server")
		code := offer.Code()
		got, err := custody.ParseOffer(w.Genesis.ID(), "Here it is: \""+code[:70]+"\r\n> "+code[70:]+"\".\n")
		if err != nil || got.Code() != code {
			t.Errorf("got %+v, %v", got, err)
		}
		for text, want := range map[string]string{
			"": "no code", code[:len(code)-9]: "cut short", code + "\n" + code: "more than one",
			custody.Act{}.Code(): "repute device approve", strings.Repeat("x", custody.MaxCodeBytes+1): "at most",
			"repute-device:e30": "active or headless",
		} {
			if _, err := custody.ParseOffer(w.Genesis.ID(), text); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("%.30q: got %v, want %q", text, err, want)
			}
		}
		if _, err := custody.ParseOffer([32]byte{1}, code); refusal.CodeOf(err) != custody.BadConsent {
			t.Errorf("on another network got %v", err)
		}
	})
}
