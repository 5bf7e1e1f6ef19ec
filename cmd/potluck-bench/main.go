// Potluck-bench measures the real server over HTTP against baselines on the same PostgreSQL, and
// prints each ratio beside its target.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"os"
	"os/signal"
	"slices"
	"syscall"
	"time"
)

// scenario is one measurement. It runs on a server and a database of its own.
type scenario struct {
	name, summary string
	run           func(context.Context, *rig) error
}

var scenarios = []scenario{
	{"redemptions", "redemptions and card reads against pgbench", benchRedemptions},
	{"giving", "donations to one page and contributions to one goal against pgbench", benchGiving},
	{"growth", "redemptions and lists with ten times the transfers", benchGrowth},
	{"clients", "a batch of clients against a COPY of the same rows", benchClients},
	{"metrics", "36 months of metrics against one GROUP BY scan, and the server's memory", benchMetrics},
}

type options struct {
	binary string
	scale  float64
	round  time.Duration
}

func main() {
	var o options
	flag.StringVar(&o.binary, "potluck", ".bin/potluck", "`path` of the server's binary")
	flag.Float64Var(&o.scale, "scale", 1, "`share` of the full row counts to use; targets are set for 1")
	flag.DurationVar(&o.round, "round", 5*time.Second, "`length` of one round of load, from 1s to 1m")
	flag.Usage = usage
	flag.Parse()
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	err := run(ctx, o, flag.Args())
	stop()
	if err != nil {
		fmt.Fprintln(os.Stderr, "potluck-bench:", err)
		os.Exit(1)
	}
}

func usage() {
	fmt.Fprint(os.Stderr, "Usage: potluck-bench [flags] [scenario...]\n\nScenarios (by default all):\n")
	for _, s := range scenarios {
		fmt.Fprintf(os.Stderr, "  %-12s %s\n", s.name, s.summary)
	}
	fmt.Fprint(os.Stderr, "\nFlags:\n")
	flag.PrintDefaults()
}

func run(ctx context.Context, o options, names []string) error {
	chosen, err := choose(names)
	if err != nil {
		return err
	}
	if !(o.scale > 0 && o.scale <= 100) {
		return errors.New("-scale must be above 0 and at most 100")
	}
	if o.round < time.Second || o.round > time.Minute {
		return errors.New("-round must be from 1s to 1m")
	}
	results := &scoreboard{out: os.Stdout}
	for _, s := range chosen {
		fmt.Printf("%s: %s\n", s.name, s.summary)
		if err := runOnRig(ctx, o, results, s.run); err != nil {
			return fmt.Errorf("%s: %w", s.name, err)
		}
	}
	return results.verdict()
}

func choose(names []string) (chosen []scenario, err error) {
	if len(names) == 0 {
		return scenarios, nil
	}
	for _, name := range names {
		at := slices.IndexFunc(scenarios, func(s scenario) bool { return s.name == name })
		if at < 0 {
			return nil, fmt.Errorf("there is no scenario named %q; -help lists them, and flags come first", name)
		}
		chosen = append(chosen, scenarios[at])
	}
	return chosen, nil
}
