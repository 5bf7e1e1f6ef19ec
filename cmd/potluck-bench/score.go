package main

import (
	"fmt"
	"io"
	"slices"
	"time"
)

// target is the bound that a figure should keep to. The zero target is none.
type target struct {
	bound    float64
	relation string
}

func atMost(bound float64) target { return target{bound, "at most"} }

func atLeast(bound float64) target { return target{bound, "at least"} }

func (t target) isMet(figure float64) bool {
	if t.relation == "at most" {
		return figure <= t.bound
	}
	return figure >= t.bound
}

// scoreboard prints figures, and remembers how many missed their targets.
type scoreboard struct {
	out    io.Writer
	missed int
}

// record prints a figure with its unit, its target, and what it was worked out from.
func (s *scoreboard) record(what string, figure float64, unit string, t target, basis string) {
	outcome := "no target"
	switch {
	case t == target{}:
	case t.isMet(figure):
		outcome = fmt.Sprintf("%s %g: met", t.relation, t.bound)
	default:
		outcome = fmt.Sprintf("%s %g: MISSED", t.relation, t.bound)
		s.missed++
	}
	_, _ = fmt.Fprintf(s.out, "  %-44s %8.2f %-2s  %-21s %s\n", what, figure, unit, outcome, basis)
}

// compareTimes records how many times as long as its baseline something took.
func (s *scoreboard) compareTimes(what string, took, baseline time.Duration, t target) {
	const precision = 100 * time.Microsecond
	s.record(what, took.Seconds()/baseline.Seconds(), "x", t, fmt.Sprintf("%v against %v", took.Round(precision), baseline.Round(precision)))
}

// compareRates records how many times as fast as its baseline something ran.
func (s *scoreboard) compareRates(what string, rate, baseline float64, t target) {
	s.record(what, rate/baseline, "x", t, fmt.Sprintf("%.0f/s against %.0f/s", rate, baseline))
}

func (s *scoreboard) verdict() error {
	if s.missed > 0 {
		return fmt.Errorf("targets missed: %d", s.missed)
	}
	return nil
}

// medians times the contenders in turn, round after round, so that a busy moment slows them alike.
// Round 0 warms up and is not counted.
func medians(rounds int, contenders ...func(round int) error) ([]time.Duration, error) {
	times := make([][]time.Duration, len(contenders))
	for round := range 1 + rounds {
		for i, contender := range contenders {
			started := time.Now()
			if err := contender(round); err != nil {
				return nil, err
			}
			times[i] = append(times[i], time.Since(started))
		}
	}
	middles := make([]time.Duration, len(contenders))
	for i, all := range times {
		middles[i] = slices.Sorted(slices.Values(all[1:]))[rounds/2]
	}
	return middles, nil
}
