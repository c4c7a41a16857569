package node

import (
	"time"

	"github.com/repute-net/repute/chain/event"
	"github.com/repute-net/repute/reputation/custody"
	"github.com/repute-net/repute/reputation/rule"
)

// alarmsPerRecovery is how often the log repeats itself during a recovery's delay.
const alarmsPerRecovery = 12

// Recovery is a recovery under way of the node's identity.
type Recovery struct {
	custody.Recovery
	// Ours says that this node holds the key that would take over.
	Ours bool
}

// Recovery returns the confirmed recovery that waits to replace the main key of
// the node's identity, or nil.
func (n *Node) Recovery() (*Recovery, error) {
	var keys *custody.Keyring
	err := n.View(func(v *rule.View) (err error) {
		keys, err = custody.Read(v, n.Account())
		return err
	})
	if err != nil || keys.Recovery == nil {
		return nil, err
	}
	return &Recovery{Recovery: *keys.Recovery, Ours: n.keys.private(keys.Recovery.Key) != nil}, nil
}

// alarm remembers when the owner was last told of a recovery.
type alarm struct {
	about event.ID
	at    time.Time
}

// soundAlarm tells the owner of a recovery while there is time to object.
func (n *Node) soundAlarm(last *alarm) error {
	r, err := n.Recovery()
	if r == nil || r.Ours || !n.Ready() {
		return err
	}
	pause := time.Duration(n.config.Genesis.Params.RecoveryDelaySeconds) * time.Second / alarmsPerRecovery
	if r.Event == last.about && time.Since(last.at) < pause {
		return nil
	}
	*last = alarm{about: r.Event, at: time.Now()}
	n.log.Error("GUARDIANS ARE REPLACING THIS IDENTITY'S KEY. If you did not ask for it, run `repute recovery object` with the main key before it is due",
		"identity", n.Account().Words().String(), "new_key", r.Key, "due", time.UnixMilli(r.DueAt).UTC().Format(time.RFC3339))
	return nil
}
