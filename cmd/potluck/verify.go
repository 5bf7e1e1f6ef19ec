package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"os"

	"github.com/spf13/cobra"

	"potluck/platform/app"
	"potluck/platform/durable"
	"potluck/platform/seal"
	"potluck/platform/secret"
	"potluck/platform/verify"
)

func verifyCommand(e *environment) *cobra.Command {
	var witnessPath string
	command := &cobra.Command{
		Use: "verify", Short: "Check that the books hold; exit 1 and name the faults if not", Args: arguments(0, 0),
		RunE: e.withDatabase(func(ctx context.Context, _ []string) error {
			// Only the seals need the server key, so an auditor without it can check the rest.
			key, err := secret.Find(ctx, e.db, e.settings.ServerKey, e.settings.DataDir)
			if err != nil && (witnessPath != "" || !errors.Is(err, secret.ErrNoKey)) {
				return err
			}
			a, err := app.New(e.settings, e.log, e.db, key, modules...)
			if err != nil {
				return err
			}
			if witnessPath != "" {
				return checkWithWitness(ctx, a, witnessPath)
			}
			return check(ctx, a)
		}),
	}
	command.Flags().StringVar(&witnessPath, "witness", "", "`file` that remembers the newest seals from one run to the next, so that their removal shows")
	return command
}

// checkWithWitness moves the witness on only when all is well, so that a fault stays on record.
func checkWithWitness(ctx context.Context, a *app.App, path string) error {
	var witness seal.Witness
	switch content, err := os.ReadFile(path); {
	case errors.Is(err, fs.ErrNotExist):
	case err != nil:
		return err
	case json.Unmarshal(content, &witness) != nil || witness.Heads == nil:
		return fmt.Errorf("%s is not a witness file: name one that verify wrote, or a new one", path)
	}
	a.Checks = append(a.Checks, witness.Check())
	if err := check(ctx, a); err != nil {
		return err
	}
	return durable.Replace(path, func(file io.Writer) error { return json.NewEncoder(file).Encode(witness) })
}

func check(ctx context.Context, a *app.App) error {
	findings, err := verify.Run(ctx, a.DB, a.Checks, nil)
	if err != nil {
		return err
	}
	failed, conclusion := 0, "The books hold."
	for _, finding := range findings {
		verdict := "ok"
		if len(finding.Faults) > 0 {
			verdict = "FAILED"
			failed++
		} else if finding.Skipped {
			verdict, conclusion = "SKIPPED", "The books hold, as far as they were checked. "+finding.Note
		}
		printFinding(verdict, finding)
	}
	if failed > 0 {
		return fmt.Errorf("the books do not hold: %d of %d checks failed", failed, len(findings))
	}
	fmt.Println(conclusion)
	return nil
}

func printFinding(verdict string, finding verify.Finding) {
	fmt.Printf("%-7s %s\n", verdict, finding.Claim)
	for _, fault := range finding.Faults {
		fmt.Println("         ", fault)
	}
	if finding.Note != "" && !finding.Skipped {
		fmt.Println("         ", finding.Note)
	}
}
