// Command potluck runs the server and administers it.
package main

import (
	"context"
	"fmt"
	"os"
	"os/signal"
	"syscall"

	"github.com/spf13/cobra"

	"potluck/platform/cluster"
	"potluck/platform/config"
)

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// A second signal ends the process at once.
	context.AfterFunc(ctx, stop)
	if err := rootCommand().ExecuteContext(ctx); err != nil {
		fmt.Fprintln(os.Stderr, "potluck:", err)
		os.Exit(1)
	}
}

func rootCommand() *cobra.Command {
	e := &environment{settings: config.Default()}
	e.settings.DataDir = cluster.DefaultDataDir()
	e.sharedFlags, e.serverFlags = e.settings.SharedFlags(), e.settings.ServerFlags()

	root := &cobra.Command{
		Use:           "potluck",
		Short:         "Group payments: five APIs on one ledger",
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(command *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, command.CommandPath())
	})
	root.PersistentFlags().AddFlagSet(e.sharedFlags)
	root.AddCommand(
		serveCommand(e), partnerCommand(e), keyCommand(e), adminCommand(e), mailCommand(e), providerCommand(e),
		migrateCommand(e), verifyCommand(e), backupCommand(e), restoreCommand(e), versionCommand(),
	)
	return root
}

// group returns a command that only holds others. Left alone, Cobra would answer a mistyped one with
// the help text and success.
func group(name, summary string, commands ...*cobra.Command) *cobra.Command {
	parent := &cobra.Command{
		Use: name, Short: summary, Args: cobra.NoArgs,
		RunE: func(command *cobra.Command, _ []string) error { return command.Help() },
	}
	parent.AddCommand(commands...)
	return parent
}

// arguments accepts from least to most arguments, and otherwise shows how the command is used.
func arguments(least, most int) cobra.PositionalArgs {
	return func(command *cobra.Command, given []string) error {
		if len(given) < least || len(given) > most {
			return fmt.Errorf("usage: %s", command.UseLine())
		}
		return nil
	}
}
