package attack

// attacker plays one scenario on a town of its own.
type attacker interface {
	// act sends the attacker's events of one step, before the honest send theirs.
	act(t *town) error
	// findings words what the figures don't show, and all that was scaled or
	// sampled. It is called once, after the last step.
	findings(t *town) []string
}

type scenario struct {
	name, summary string
	// begin is called before the first step, and must send no event.
	begin func(t *town) (attacker, error)
}

// trustRingName is the one scenario that is played anew for each amount of trust that a policy asks.
const trustRingName = "trust-ring"

var scenarios = []scenario{
	{"flood", "The attacker spends all its hashes on registrations.", beginFlood},
	{"challenge-farm", "The attacker registers all it can, and its Sybils challenge each other for balance.", beginFarm},
	{"certification-ring", "Corrupted members certify Sybils, who become members and certify more.", beginCertificationRing},
	{"puppet-pool", "The attacker fills a pool of its own, and buys places in the accredited one.", beginPuppetPool},
	{"vouch-ring", "The members of a certification ring also vouch for each other, to raise their scores.", beginVouchRing},
	{trustRingName, "A certification ring that knows the policy keeps all its trust to itself, and stays small enough to pass.", beginTrustRing},
	{"invitation-tree", "Corrupted members lend their trust to ever new Sybils, who invite more.", beginInvitationTree},
	{"censorship", "A miner leaves honest solutions out of its blocks, and reports the challenges as ignored.", beginCensorship},
}

// Scenarios returns the names of all scenarios.
func Scenarios() []string {
	names := make([]string, len(scenarios))
	for i, s := range scenarios {
		names[i] = s.name
	}
	return names
}
