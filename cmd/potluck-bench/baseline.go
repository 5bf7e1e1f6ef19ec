package main

import (
	"context"
	"fmt"
	"os/exec"
	"regexp"
	"strconv"
	"strings"
	"time"
)

const (
	// One statement is the quickest way to make both changes in one commit.
	writeScript = `\set card random(1, 10000)
		WITH spent AS (UPDATE baseline_cards SET balance = balance - 1 WHERE id = :card AND balance >= 1 RETURNING id)
		INSERT INTO baseline_entries (card_id, amount) SELECT id, 1 FROM spent`
	readScript = `\set card random(1, 10000)
		SELECT id, balance FROM baseline_cards WHERE id = :card`

	trialLength = 2 * time.Second
)

var (
	clientCounts = []int{2, 4, 8, 16, 32, 64}
	pgbenchRate  = regexp.MustCompile(`tps = ([0-9.]+)`)
)

// baseline returns a round of pgbench at whichever client count does best in a short trial.
func (r *rig) baseline(ctx context.Context, script string) (round, error) {
	_, err := r.db.ExecContext(ctx, `
		CREATE TABLE IF NOT EXISTS baseline_cards (id bigint PRIMARY KEY, balance bigint NOT NULL);
		CREATE TABLE IF NOT EXISTS baseline_entries (
			id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY, card_id bigint NOT NULL, amount bigint NOT NULL, at timestamptz DEFAULT now()
		);
		INSERT INTO baseline_cards SELECT n, 1e9 FROM generate_series(1, 10000) n ON CONFLICT DO NOTHING;
		ANALYZE baseline_cards`)
	if err != nil {
		return nil, err
	}
	best, bestRate := 0, 0.0
	for _, clients := range clientCounts {
		trial, err := r.pgbench(ctx, script, clients, trialLength)
		if err != nil {
			return nil, err
		}
		if trial.perSecond > bestRate {
			best, bestRate = clients, trial.perSecond
		}
	}
	_, _ = fmt.Fprintf(r.out, "  pgbench does best with %d clients\n", best)
	return func() (reading, error) { return r.pgbench(ctx, script, best, r.round) }, nil
}

func (r *rig) pgbench(ctx context.Context, script string, clients int, length time.Duration) (result reading, err error) {
	command := exec.CommandContext(ctx, "pgbench", "--no-vacuum", "--protocol=prepared", "--file=-", "--jobs=2",
		fmt.Sprint("--client=", clients), fmt.Sprint("--time=", int(length.Seconds())), r.databaseURL)
	command.Stdin = strings.NewReader(script + ";\n")
	output, err := command.CombinedOutput()
	rate := pgbenchRate.FindSubmatch(output)
	if err != nil || rate == nil {
		return result, fmt.Errorf("pgbench, which must be on the PATH: %w\n%s", err, output)
	}
	result.perSecond, err = strconv.ParseFloat(string(rate[1]), 64)
	return result, err
}
