package main

import (
	"errors"
	"fmt"
	"math"
	"regexp"
	"strings"
	"time"

	"github.com/urfave/cli/v2"
)

const hoursPerDay = 24

var (
	// Go's own durations stop at hours, so the days are split off.
	durationParts = regexp.MustCompile(`^(?:([0-9.]+)d)?([0-9.].*)?$`)
	errDuration   = errors.New("a duration is more than zero and under 292 years, in the units d, h, m, s and ms, such as 2d, 1d12h, 90m or 45s")
)

// duration is the value of every flag that takes a length of time.
type duration time.Duration

func durationFlag(name, usage string, preset time.Duration) cli.Flag {
	return &cli.GenericFlag{Name: name, Usage: usage, Value: new(duration(preset))}
}

func durationOf(c *cli.Context, name string) time.Duration {
	return time.Duration(*c.Generic(name).(*duration))
}

func (d *duration) Set(text string) error {
	parts := durationParts.FindStringSubmatch(strings.TrimSpace(text))
	if parts == nil {
		return errDuration
	}
	asHours, daysErr := time.ParseDuration("0" + parts[1] + "h")
	rest, restErr := time.ParseDuration("0" + parts[2])
	if daysErr != nil || restErr != nil || asHours > (math.MaxInt64-rest)/hoursPerDay || asHours+rest == 0 {
		return errDuration
	}
	*d = duration(hoursPerDay*asHours + rest)
	return nil
}

func (d *duration) String() string {
	const day = hoursPerDay * time.Hour
	switch length := time.Duration(*d); {
	case length%day == 0:
		return fmt.Sprintf("%dd", length/day)
	case length%time.Hour == 0:
		return fmt.Sprintf("%dh", length/time.Hour)
	default:
		return length.String()
	}
}
