package finalizer

import (
	"errors"
	"slices"
	"testing"

	"github.com/repute-net/repute/chain/finality"
	"github.com/repute-net/repute/store"
)

var errCrash = errors.New("the power failed")

// mortal takes a number of writes, and no more. A negative number has no limit.
type mortal struct {
	store.Backend
	writes int
}

func (m *mortal) Write(changes []store.Change, sync bool) error {
	if m.writes == 0 {
		return errCrash
	}
	m.writes--
	return m.Backend.Write(changes, sync)
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestNoCrashLeavesAVoteWithoutTheCertificateOfItsSource(t *testing.T) {
	key := finality.GenerateKey()
	term := finality.Trusted{Committee: finality.Committee{Number: 1, Seats: []finality.Seat{{Key: key.Public()}}}}
	hash := term.Committee.Hash()
	at := func(epoch uint64) finality.Checkpoint {
		return finality.Checkpoint{Epoch: epoch, Height: 10 * epoch, Next: hash}
	}
	vote := func(source, target uint64) finality.Vote {
		return key.Vote(term.Network, 0, finality.Link{Committee: hash, Source: at(source), Target: at(target)})
	}
	// The second certificate comes late, and takes the first one's place on disk.
	steps := []struct{ certified, own finality.Vote }{
		{vote(2, 4), vote(4, 5)}, {vote(1, 2), vote(4, 6)}, {vote(4, 6), vote(6, 7)},
	}

	for writes, crashed := 0, true; crashed; writes++ {
		disk := &mortal{store.NewMemory(), -1}
		db, err := store.OpenBackend(disk, term.Network)
		must(t, err)
		f := &Finalizer{config: Config{Local: db.Local()}}
		f.start(term)
		disk.writes = writes
		for _, step := range steps {
			certificate, err := finality.Aggregate([]finality.Vote{step.certified})
			must(t, err)
			_, err = f.addCertificate(certificate)
			must(t, err)
			err = f.record(step.own)
			if crashed = errors.Is(err, errCrash); crashed {
				break
			}
			must(t, err)
		}

		recorded, err := RecordedVote(db.Local())
		must(t, err)
		stored, err := readAll[finality.Certificate](f, certificatePrefix)
		must(t, err)
		source := recorded.Link.Source.Epoch
		if source > 0 && !slices.ContainsFunc(stored, func(c finality.Certificate) bool { return c.Link.Target.Epoch >= source }) {
			t.Errorf("after %d writes the vote starts at epoch %d, which no stored certificate reaches", writes, source)
		}
		if !crashed && recorded != steps[len(steps)-1].own {
			t.Error("the last vote is not the recorded one")
		}
	}
}
