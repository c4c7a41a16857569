// Package bench measures how fast and how small a node is. Machines differ and
// are noisy, so a figure is compared with a baseline taken in the same run.
package bench

import (
	"context"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
)

// The sizes of a population. The targets are stated for the two defaults.
const (
	DefaultSmall  = 100_000
	DefaultLarge  = 1_000_000
	minIdentities = 20
	maxIdentities = 100_000_000
)

// Figure is one result, with what it is held against.
type Figure struct {
	Name  string  `json:"name"`
	Value float64 `json:"value"`
	Unit  string  `json:"unit"`
	// Baseline names BaselineValue, which is in the same unit. Ratio is Value
	// over that.
	Baseline      string  `json:"baseline,omitempty"`
	BaselineValue float64 `json:"baseline_value,omitempty"`
	Ratio         float64 `json:"ratio,omitempty"`
	// Target is empty for a figure that is only stated.
	Target string `json:"target,omitempty"`
	Met    bool   `json:"met"`
	// Skipped says why the figure could not be measured here.
	Skipped string `json:"skipped,omitempty"`
}

// Env is what every measure is given.
type Env struct {
	// Binary is the repute program that is measured.
	Binary string
	// Dir keeps the populations between runs, and holds scratch files.
	Dir string
	// Small and Large are the numbers of identities.
	Small, Large int
	// Yardstick is a C source to build and compare hashing with, or "".
	Yardstick string
	// Progress, if set, is told what is going on.
	Progress io.Writer
}

type measure struct {
	name string
	run  func(context.Context, *Env) ([]Figure, error)
}

var measures = []measure{
	{"hashing", measureHashing},
	{"import", measureImport},
	{"serving", measureServing},
	{"idle", measureIdle},
	{"memory", measureMemory},
	{"restart", measureRestart},
	{"disk", measureDisk},
}

// Names lists the measures in the order in which they run.
func Names() []string {
	names := make([]string, len(measures))
	for i, m := range measures {
		names[i] = m.name
	}
	return names
}

// Check refuses sizes and names that Run can't work with.
func (e *Env) Check(only []string) error {
	for _, size := range []int{e.Small, e.Large} {
		if size < minIdentities || size > maxIdentities {
			return fmt.Errorf("a population has from %d to %d identities, not %d", minIdentities, maxIdentities, size)
		}
	}
	for _, name := range only {
		if !slices.Contains(Names(), name) {
			return fmt.Errorf("there is no measure %.40q; the measures are %s", name, strings.Join(Names(), ", "))
		}
	}
	return nil
}

// Run takes the named measures, or all if none is named. With an error it
// returns the figures that it had by then.
func (e *Env) Run(ctx context.Context, only []string) ([]Figure, error) {
	if err := e.Check(only); err != nil {
		return nil, err
	}
	if err := os.MkdirAll(e.Dir, 0o700); err != nil {
		return nil, err
	}
	var all []Figure
	for _, m := range measures {
		if len(only) > 0 && !slices.Contains(only, m.name) {
			continue
		}
		e.say("Measuring %s.", m.name)
		figures, err := m.run(ctx, e)
		all = append(all, figures...)
		if err != nil {
			return all, fmt.Errorf("measuring %s: %w", m.name, err)
		}
	}
	return all, nil
}

func (e *Env) say(format string, args ...any) {
	if e.Progress != nil {
		fmt.Fprintf(e.Progress, format+"\n", args...)
	}
}
