package main

import (
	"context"
	"fmt"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"potluck/platform/app"
	"potluck/platform/fault"
	"potluck/platform/mail"
	"potluck/platform/partner"
)

func mailCommand(e *environment) *cobra.Command {
	return group("mail", "Read a partner's outbox", mailListCommand(e), mailShowCommand(e))
}

func mailListCommand(e *environment) *cobra.Command {
	var limit uint16
	command := &cobra.Command{
		Use: "list PARTNER", Short: "List the newest mail", Args: arguments(1, 1),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, _ []string) error {
			messages, err := a.Mail.Recent(ctx, p, int(limit))
			if err != nil {
				return err
			}
			return printList(false, messages, []string{"ID", "WRITTEN", "STATUS", "TO", "SUBJECT"}, func(m mail.Stored) []string {
				return []string{m.ID.String(), timeText(&m.CreatedAt, ""), string(m.Status), m.To, m.Subject}
			})
		}),
	}
	command.Flags().Uint16Var(&limit, "limit", 50, "most messages to list")
	return command
}

func mailShowCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "show PARTNER ID", Short: "Print a message", Args: arguments(2, 2),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, rest []string) error {
			id, err := uuid.Parse(rest[0])
			if err != nil {
				return fault.Field("ID", "%s is not an id from mail list", fault.Quote(rest[0]))
			}
			message, err := a.Mail.Get(ctx, p, id)
			if err == nil {
				fmt.Printf("To: %s\nSubject: %s\nStatus: %s %s\n\n%s\n", message.To, message.Subject, message.Status, message.Failure, message.Text)
			}
			return err
		}),
	}
}
