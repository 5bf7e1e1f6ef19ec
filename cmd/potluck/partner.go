package main

import (
	"context"
	"fmt"
	"math"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/partner"
)

func partnerCommand(e *environment) *cobra.Command {
	// Keys answer to "partner key" as well as to "key".
	return group("partner", "Add partners and change their settings",
		partnerAddCommand(e), partnerSetCommand(e), partnerListCommand(e), partnerShowCommand(e), keyCommand(e))
}

func partnerAddCommand(e *environment) *cobra.Command {
	var (
		sandbox, asJSON bool
		clock           string
		settings        []string
	)
	command := &cobra.Command{
		Use: "add NAME", Short: "Add a partner, with a first key that opens every module", Args: arguments(1, 1),
		RunE: e.withApp(func(ctx context.Context, a *app.App, arguments []string) error {
			draft, err := partnerDraft(arguments[0], sandbox, clock, settings)
			if err != nil {
				return err
			}
			p, key, err := a.AddPartner(ctx, draft, auth.Draft{Label: "first key"})
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(map[string]string{"name": p.Name, "key": key})
			}
			fmt.Printf("Added the %s partner %s. Its key is shown only this once:\n%s\n", kindOf(p), p.Name, key)
			return nil
		}),
	}
	flags := command.Flags()
	flags.BoolVar(&sandbox, "sandbox", false, "pay through the sandbox provider, with no real money")
	flags.StringVar(&clock, "clock", "", "stop a sandbox partner's clock at this RFC 3339 `time`")
	flags.StringArrayVar(&settings, "set", nil, "a setting, as `module.key=value` (repeatable)")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func partnerDraft(name string, sandbox bool, clock string, settings []string) (draft partner.Draft, err error) {
	draft = partner.Draft{Name: name, Sandbox: sandbox}
	if clock != "" {
		start, err := input.ParseTime("clock", clock, time.UTC)
		if err != nil {
			return draft, err
		}
		draft.Clock = &start.Time
	}
	draft.Settings, err = parseSettings(settings)
	return draft, err
}

func parseSettings(assignments []string) (map[string]string, error) {
	settings := map[string]string{}
	for _, assignment := range assignments {
		key, value, ok := strings.Cut(assignment, "=")
		if !ok {
			return nil, fault.Field(key, "has no value; write a setting as module.key=value")
		}
		settings[strings.TrimSpace(key)] = value
	}
	return settings, nil
}

func partnerSetCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "set NAME module.key=value...", Short: "Change settings, all or none; an empty value restores the default",
		Args: arguments(2, math.MaxInt),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, assignments []string) error {
			settings, err := parseSettings(assignments)
			if err == nil {
				_, err = a.Partners.Configure(ctx, p.ID, settings)
			}
			return err
		}),
	}
}

func partnerListCommand(e *environment) *cobra.Command {
	type row struct {
		Name  string     `json:"name"`
		Kind  string     `json:"kind"`
		Clock *time.Time `json:"clock"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "list", Short: "List the partners", Args: arguments(0, 0),
		RunE: e.withApp(func(ctx context.Context, a *app.App, _ []string) error {
			partners, err := a.Partners.List(ctx)
			if err != nil {
				return err
			}
			var rows []row
			for _, p := range partners {
				rows = append(rows, row{p.Name, kindOf(p), p.Clock})
			}
			return printList(asJSON, rows, []string{"NAME", "KIND", "CLOCK"}, func(r row) []string {
				return []string{r.Name, r.Kind, timeText(r.Clock, "real time")}
			})
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func partnerShowCommand(e *environment) *cobra.Command {
	type row struct {
		Key   string `json:"key"`
		Value string `json:"value"`
		Help  string `json:"help"`
	}
	var asJSON, reveal bool
	command := &cobra.Command{
		Use: "show NAME", Short: "Show every setting, with the partner's value", Args: arguments(1, 1),
		RunE: e.withPartner(func(_ context.Context, a *app.App, p *partner.Partner, _ []string) error {
			var rows []row
			for _, definition := range a.Partners.Definitions() {
				value := definition.TextOf(p)
				if definition.Secret && value != "" && !reveal {
					value = "(hidden)"
				}
				rows = append(rows, row{definition.Key, value, definition.Help})
			}
			return printList(asJSON, rows, []string{"SETTING", "VALUE", "MEANING"}, func(r row) []string {
				return []string{r.Key, r.Value, r.Help}
			})
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	command.Flags().BoolVar(&reveal, "reveal", false, "show secret values too")
	return command
}

func kindOf(p *partner.Partner) string {
	if p.Sandbox {
		return "sandbox"
	}
	return "live"
}
