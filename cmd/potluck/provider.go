package main

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/spf13/cobra"

	"potluck/platform/app"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

func providerCommand(e *environment) *cobra.Command {
	return group("provider", "Check a partner's payment providers, and see to payments that are stuck",
		providerCheckCommand(e), providerStuckCommand(e), providerRetryCommand(e), providerChargebackCommand(e))
}

func providerCheckCommand(e *environment) *cobra.Command {
	var asJSON bool
	command := &cobra.Command{
		Use: "check PARTNER", Short: "Try each provider's credentials; exit 1 if any fail", Args: arguments(1, 1),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, _ []string) error {
			connections, err := a.Payments.CheckProviders(ctx, p)
			if err != nil {
				return err
			}
			if a.Config.PublicURL == "" {
				for i := range connections {
					connections[i].WebhookURL = "http://" + a.Config.Listen + connections[i].WebhookURL
				}
			}
			err = printList(asJSON, connections, []string{"PROVIDER", "DEFAULT", "WEBHOOK", "RESULT"}, func(c payments.Connection) []string {
				return []string{c.Provider, map[bool]string{true: "yes", false: "no"}[c.Chosen], c.WebhookURL, cmp.Or(c.Problem, "ok")}
			})
			if err == nil && slices.ContainsFunc(connections, func(c payments.Connection) bool { return c.Problem != "" }) {
				return errors.New("not every provider is ready")
			}
			return err
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func providerStuckCommand(e *environment) *cobra.Command {
	type row struct {
		ID        uuid.UUID       `json:"id"`
		Provider  string          `json:"provider"`
		Amount    string          `json:"amount"`
		Status    payments.Status `json:"status"`
		NextCheck *time.Time      `json:"next_check"`
		Reason    string          `json:"reason"`
	}
	var asJSON bool
	command := &cobra.Command{
		Use: "stuck PARTNER", Short: "List the payments that reconciliation could not settle", Args: arguments(1, 1),
		RunE: e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, _ []string) error {
			const perRead = 500
			var rows []row
			for after := uuid.Nil; ; after = rows[len(rows)-1].ID {
				stuck, err := a.Payments.Stuck(ctx, p, after, perRead)
				if err != nil {
					return err
				}
				for _, s := range stuck {
					rows = append(rows, row{s.ID, s.Provider, s.Amount.String(), s.Status, s.NextCheck, s.Reason})
				}
				if len(stuck) < perRead {
					break
				}
			}
			return printList(asJSON, rows, []string{"PAYMENT", "PROVIDER", "AMOUNT", "STATUS", "NEXT TRY", "REASON"}, func(r row) []string {
				return []string{r.ID.String(), r.Provider, r.Amount, string(r.Status), timeText(r.NextCheck, "none"), r.Reason}
			})
		}),
	}
	command.Flags().BoolVar(&asJSON, "json", false, "print JSON")
	return command
}

func providerRetryCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "retry PARTNER PAYMENT", Short: "Ask the provider about a stuck payment again", Args: arguments(2, 2),
		RunE: e.withPayment(func(ctx context.Context, a *app.App, p *partner.Partner, payment payments.Payment, _ []string) error {
			payment, err := a.Payments.Retry(ctx, p, payment.ID)
			if err == nil {
				fmt.Printf("The payment is %s, and the provider agrees.\n", payment.Status)
			}
			return err
		}),
	}
}

func providerChargebackCommand(e *environment) *cobra.Command {
	return &cobra.Command{
		Use: "chargeback PARTNER PAYMENT AMOUNT", Short: "Record the total lost in disputes that the provider cannot be asked about",
		Args: arguments(3, 3),
		RunE: e.withPayment(func(ctx context.Context, a *app.App, p *partner.Partner, payment payments.Payment, rest []string) error {
			amount, err := money.Parse("AMOUNT", rest[0], payment.Amount.Currency)
			if err != nil {
				return err
			}
			return a.Payments.RecordChargeback(ctx, p, payment.ID, amount)
		}),
	}
}

// withPayment runs a command whose first two arguments name a partner and one of its payments.
func (e *environment) withPayment(run func(context.Context, *app.App, *partner.Partner, payments.Payment, []string) error) runFunc {
	return e.withPartner(func(ctx context.Context, a *app.App, p *partner.Partner, rest []string) error {
		id, _ := uuid.Parse(rest[0]) // Any other text names no payment.
		payment, err := payments.Get(ctx, a.DB, p, id)
		if errors.Is(err, payments.ErrNotFound) {
			return fmt.Errorf("%s has no payment %q; see potluck provider stuck", p.Name, rest[0])
		}
		if err != nil {
			return err
		}
		return run(ctx, a, p, payment, rest[1:])
	})
}
