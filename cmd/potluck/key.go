package main

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"net/netip"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/config"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

func keyCommand(e *environment) *cobra.Command {
	return group("key", "Add, list and revoke a partner's API keys", keyAddCommand(e), keyListCommand(e), keyRevokeCommand(e))
}

func keyAddCommand(e *environment) *cobra.Command {
	var (
		draft  auth.Draft
		asJSON bool
	)
	command := &cobra.Command{
		Use: "add PARTNER", Short: "Add a key", Args: arguments(1, 1),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, _ []string) (err error) {
			if draft.Secret == "-" {
				if draft.Secret, err = readSecret(); err != nil {
					return err
				}
			}
			key, secret, err := a.Keys.Add(ctx, a.DB, p, draft)
			if err != nil {
				return err
			}
			if asJSON {
				return printJSON(map[string]string{"name": p.Name, "id": key.ID, "key": secret})
			}
			fmt.Printf("Added the key %s to %s. It is shown only this once:\n%s\n", key.ID, p.Name, secret)
			return nil
		}),
	}
	flags := command.Flags()
	flags.StringVar(&draft.Label, "label", "", "what the key is for")
	flags.StringSliceVar(&draft.Scopes, "scope", nil, "`modules` that the key opens (default: all)")
	flags.Var(config.Networks(&draft.AllowedFrom), "allow-from", "network that the key works from (repeatable; default: all)")
	flags.StringVar(&draft.Secret, "secret", "", "import a secret that the partner already uses; - reads it from standard input")
	flags.BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func readSecret() (string, error) {
	const longest = 4096
	text, err := io.ReadAll(io.LimitReader(os.Stdin, longest))
	secret := strings.TrimSpace(string(text))
	if err == nil && secret == "" {
		err = fault.Field("secret", "standard input is empty")
	}
	return secret, err
}

type keyRow struct {
	ID          string         `json:"id"`
	Label       string         `json:"label"`
	Scopes      []string       `json:"scopes"`
	AllowedFrom []netip.Prefix `json:"allowed_from"`
	CreatedAt   time.Time      `json:"created_at"`
	LastUsedAt  *time.Time     `json:"last_used_at"`
	RevokedAt   *time.Time     `json:"revoked_at"`
}

func (k keyRow) cells() []string {
	return []string{
		k.ID, k.Label, cmp.Or(strings.Join(k.Scopes, ","), "all"), cmp.Or(config.Networks(&k.AllowedFrom).String(), "anywhere"),
		timeText(&k.CreatedAt, ""), timeText(k.LastUsedAt, "never"), timeText(k.RevokedAt, "no"),
	}
}

func keyListCommand(e *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "list PARTNER", Short: "List the keys, without their secrets", Args: arguments(1, 1),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, _ []string) error {
			keys, err := a.Keys.List(ctx, p)
			if err != nil {
				return err
			}
			var rows []keyRow
			for _, k := range keys {
				rows = append(rows, keyRow{k.ID, k.Label, k.Scopes, k.AllowedFrom.V, k.CreatedAt, k.LastUsedAt, k.RevokedAt})
			}
			return printList(asJSON, rows, []string{"ID", "LABEL", "SCOPES", "FROM", "CREATED", "LAST USED", "REVOKED"}, keyRow.cells)
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func keyRevokeCommand(e *environment) *cobra.Command {
	var overlap time.Duration
	command := &cobra.Command{
		Use: "revoke PARTNER ID", Short: "Revoke a key, now or after an overlap", Args: arguments(2, 2),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, rest []string) error {
			if overlap < 0 {
				return fault.Field("after", "cannot be negative")
			}
			key, err := a.Keys.Revoke(ctx, p, rest[0], overlap)
			if err == nil {
				fmt.Printf("The key %s is revoked from %s.\n", key.ID, timeText(key.RevokedAt, ""))
			}
			return err
		}),
	}
	command.Flags().DurationVar(&overlap, "after", 0, "keep the key working for this long, such as 24h")
	return command
}
