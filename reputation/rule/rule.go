// Package rule is what each kind of evidence writes its rules with: the row of
// the event table, the view of identities, and typed records in the state. It
// knows no event itself, so the packages that do can't depend on each other by
// accident.
package rule

import (
	"github.com/repute-net/repute/chain"
	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/chain/identity"
	"github.com/repute-net/repute/chain/params"
	"github.com/repute-net/repute/store"
)

// Feature is all that one kind of evidence adds to the state machine.
type Feature struct {
	Kinds []Kind
	// Genesis, if set, writes the first state. The founders are registered by then.
	Genesis func(*Change, *params.Genesis) error
	// Upkeep, if set, does a bounded amount of work before each block's events.
	Upkeep func(*Change) error
	// Revoked, if set, is told of an identity that was just revoked. One that
	// retires after a revocation is reported again.
	Revoked func(*Change, identity.Account) error
}

// Kind is one row of the event table.
type Kind struct {
	Type event.Type
	// Code is the number by which Anonity's clients know the type.
	Code int
	// To, Ctx, Epoch and Payload say whether the event has those fields.
	To, Ctx, Epoch, Payload Need
	Signer                  Signer
	// Mature keeps the event from identities that are still new.
	Mature bool
	// HighValue makes it need the approval of devices, where an identity asks for that.
	HighValue bool
	// Prepare makes the checks that need no state.
	Prepare func(*params.Genesis, *event.Event) (Rule, error)
}

// Need says whether an event has a field.
type Need uint8

// The needs.
const (
	Absent Need = iota
	Required
	Optional
)

// Signer says whose signature an event takes. The zero value is the strictest.
type Signer uint8

// The signers. All but Anyone must belong to an identity that is not revoked.
const (
	MainKey   Signer = iota
	ActiveKey        // the main key, or an active device
	AnyDevice        // a headless device too
	Anyone           // any key: the rule judges it, and gets no Holder
)

// Rule is an event with its stateless checks behind it. from is the identity
// that signed, which has passed what its Kind asks. After an error, whatever
// the rule wrote is taken back.
type Rule func(c *Change, from *Holder) error

// View reads the state as a given block would find it.
type View struct {
	Accounts
	State  store.Reader
	Params *params.Params
	Block  *chain.BlockContext
}

// Change is a view that a rule may write to.
type Change struct {
	*View
	Registry
	Overlay *store.Overlay
}

// Accounts reads identities. One that does not exist is the refusal NotRegistered.
type Accounts interface {
	// Holder returns the identity with an account.
	Holder(identity.Account) (*Holder, error)
	// Resolve returns the identity that a key has, or once had, a role in.
	Resolve(identity.PublicKey) (*Holder, error)
	// Table returns the scoring period's table that is in force.
	Table() (Table, error)
}

// Registry changes identities. A key that has ever had a role is refused a new one.
type Registry interface {
	// Admit registers a key with no work.
	Admit(identity.PublicKey) error
	// PayWork takes the hash of a puzzle made from seed, under a registration's rules.
	PayWork(seed chain.Hash, work [32]byte) error
	// AddDevice gives a key the role Active or Headless.
	AddDevice(identity.Account, identity.PublicKey, Role) error
	// FreezeDevice takes the role from the device whose key has this Account().
	FreezeDevice(device identity.Account) error
	// Rekey freezes an identity's main key, and puts another in its place.
	Rekey(identity.Account, identity.PublicKey) error
	// Retire revokes an identity for good.
	Retire(identity.Account) error
	// Reinstate ends a revocation, with a balance of at least the threshold. It
	// leaves alone an identity that retired or is not revoked.
	Reinstate(a identity.Account, balance int64) error
	// Adjust adds an amount to a balance, and returns what it could add. A loss
	// stops at floor and never revokes, and a revoked identity is left alone.
	Adjust(a identity.Account, amount, floor int64) (int64, error)
	// CheckSeed refuses work that was not made on a recent block of this chain.
	CheckSeed(chain.Hash) error
}
