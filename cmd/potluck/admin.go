package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"potluck/platform/admin"
	"potluck/platform/app"
	"potluck/platform/audit"
	"potluck/platform/input"
)

func adminCommand(e *environment) *cobra.Command {
	return group("admin", "Manage who can sign in to the console", adminAddCommand(e))
}

func adminAddCommand(e *environment) *cobra.Command {
	var role, partnerName string
	command := &cobra.Command{
		Use: "add EMAIL", Short: "Add an admin, and print a one-time link to set the password", Args: arguments(1, 1),
		Long: "Add an admin, and print a one-time link to set the password.\n" +
			"For an admin who exists, the link replaces the password and switches two-step verification off.",
		RunE: e.withApp(func(ctx context.Context, a *app.App, arguments []string) error {
			token, err := invite(ctx, a, arguments[0], role, partnerName)
			if err == nil {
				fmt.Println(admin.LinkURL(cmp.Or(a.Config.PublicURL, "http://"+a.Config.Listen), token))
			}
			return err
		}),
	}
	command.Flags().StringVar(&role, "role", "", "owner, operator or viewer (default: owner)")
	command.Flags().StringVar(&partnerName, "partner", "", "`name` of the one partner that the admin may see (default: all)")
	return command
}

func invite(ctx context.Context, a *app.App, address, role, partnerName string) (token string, err error) {
	email, emailErr := input.ParseEmail("email", address)
	access, accessErr := readAccess(ctx, a, role, partnerName)
	if err := cmp.Or(emailErr, accessErr); err != nil {
		return "", err
	}
	entry := audit.Entry{PartnerID: audit.Server, Subject: email}
	switch known, lookErr := a.Admins.Named(ctx, email); {
	case errors.Is(lookErr, admin.ErrNotFound):
		entry.Action = "Add an admin"
		_, token, err = a.Admins.Add(ctx, email, access)
	case lookErr != nil:
		err = lookErr
	case role != "" || partnerName != "":
		err = fmt.Errorf("%s is an admin already; leave out --role and --partner for a new link, or change them in the console", email)
	default:
		entry.Action = "Make a new link"
		token, err = a.Admins.Reinvite(ctx, known.ID)
	}
	if err != nil {
		return "", err
	}
	return token, a.Audit.Record(ctx, entry)
}

func readAccess(ctx context.Context, a *app.App, role, partnerName string) (access admin.Access, err error) {
	if access.Role, err = input.ParseChoice("role", cmp.Or(role, string(admin.Owner)), admin.Roles...); err != nil || partnerName == "" {
		return access, err
	}
	p, err := a.Partners.Named(ctx, partnerName)
	if err != nil {
		return access, err
	}
	access.PartnerID = &p.ID
	return access, nil
}

// consoleLinks returns what serve says about getting in to the console.
func consoleLinks(ctx context.Context, a *app.App) (text string, err error) {
	token, err := a.Admins.SetUpLink(ctx)
	if token != "" {
		text = fmt.Sprintf("The console has no owner yet. To become the first, open this link once:\n%s\n\n", admin.LinkURL(a.Config.PublicURL, token))
	}
	if err != nil || !a.Config.Demo {
		return text, err
	}
	demo, err := a.Partners.Named(ctx, app.DemoName)
	if err != nil {
		return "", err
	}
	token, err = a.Admins.DemoLink(ctx, demo)
	return fmt.Sprintf("%sSee the demo in the console, with no password:\n%s\n\n", text, admin.LinkURL(a.Config.PublicURL, token)), err
}
