package ceremony

import (
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"

	"github.com/repute-net/repute/chain/textfile"
	"github.com/repute-net/repute/reputation/anon/zk"
)

func (c *Ceremony) path(number int) string { return filepath.Join(c.dir, stepFile(number)) }

func (c *Ceremony) readStep(number int) ([]byte, error) {
	file, err := readFile(c.path(number), maxHeaderBytes+max(c.phase1.size(), c.phase2.size(), zk.MaxKeysBytes))
	switch {
	case errors.Is(err, fs.ErrNotExist):
		return nil, &Fault{number, "its file is missing, though a later one is there"}
	case errors.Is(err, errMisfit):
		return nil, &Fault{number, err.Error()}
	}
	return file, err
}

// countSteps asks for each name, since a stranger's folder may list millions.
func (c *Ceremony) countSteps() (int, error) {
	for number := maxSteps; number >= 0; number-- {
		if _, err := os.Lstat(c.path(number)); !errors.Is(err, fs.ErrNotExist) {
			return number + 1, err
		}
	}
	return 0, fmt.Errorf("%s holds no transcript; `repute ceremony new` starts one", c.dir)
}

// Read lists the steps, and checks their order and hashes but no proof. With a
// *Fault it returns the steps before it.
func (c *Ceremony) Read() (Transcript, error) {
	count, err := c.countSteps()
	if err != nil {
		return nil, err
	}
	t := Transcript{}
	for number := range count {
		file, err := c.readStep(number)
		if err != nil {
			return t, err
		}
		h, payload, err := parseStep(file)
		if err == nil {
			err = t.admit(h)
		}
		if err == nil && h.Kind == Opening {
			err = c.checkOpening(h, payload)
		}
		if err != nil {
			return t, &Fault{number, err.Error()}
		}
		t = append(t, Step{Number: number, Header: h, Hash: hashOf(file)})
	}
	return t, nil
}

func (c *Ceremony) checkOpening(h Header, payload []byte) error {
	if len(payload) > 0 {
		return errors.New("bytes follow its header")
	}
	if h.Circuit != c.circuit {
		return errors.New("it is for another circuit than this program's")
	}
	return nil
}

// payload reads a step again, so that only one is in memory at a time.
func (c *Ceremony) payload(s Step) ([]byte, error) {
	file, err := c.readStep(s.Number)
	if err != nil {
		return nil, err
	}
	if hashOf(file) != s.Hash {
		return nil, fmt.Errorf("%s changed while it was being read; try again", c.path(s.Number))
	}
	return file[len(s.line()):], nil
}

// add writes the next step, whole or not at all, and replaces nothing.
func (c *Ceremony) add(t Transcript, h Header, payload []byte) (Transcript, error) {
	file := append(h.line(), payload...)
	err := textfile.Create(c.path(len(t)), file, 0o644)
	if errors.Is(err, fs.ErrExist) {
		return nil, fmt.Errorf("someone else added step %d meanwhile, so this one was not; try again", len(t))
	}
	if err != nil {
		return nil, err
	}
	return append(t, Step{Number: len(t), Header: h, Hash: hashOf(file)}), nil
}
