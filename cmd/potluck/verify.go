package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"potluck/platform/app"
	"potluck/platform/verify"
)

func verifyCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "verify", Short: "Check that the books hold; exit 1 and name the faults if not", Args: arguments(0, 0),
		RunE: e.withDatabase(func(ctx context.Context, _ []string) error {
			// The checks read no secret, so an auditor needs no server key.
			a, err := app.New(e.settings, e.log, e.db, nil, modules...)
			if err != nil {
				return err
			}
			findings, err := verify.Run(ctx, e.db, a.Checks, nil)
			if err != nil {
				return err
			}
			return report(findings)
		}),
	}
}

func report(findings []verify.Finding) error {
	failed := 0
	for _, finding := range findings {
		if len(finding.Faults) == 0 {
			fmt.Println("ok    ", finding.Claim)
			continue
		}
		failed++
		fmt.Println("FAILED", finding.Claim)
		for _, fault := range finding.Faults {
			fmt.Println("        ", fault)
		}
	}
	if failed > 0 {
		return fmt.Errorf("the books do not hold: %d of %d checks failed", failed, len(findings))
	}
	fmt.Println("The books hold.")
	return nil
}
