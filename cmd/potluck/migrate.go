package main

import (
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"potluck/platform/database"
)

func migrateCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "migrate", Short: "Bring the database up to date, as every command but backup does first", Args: arguments(0, 0),
		RunE: e.withDatabase(func(ctx context.Context, _ []string) error {
			version, err := database.VersionOf(ctx, e.db)
			if err == nil {
				fmt.Printf("The database is at schema version %d.\n", version.Schema)
			}
			return err
		}),
	}
}
