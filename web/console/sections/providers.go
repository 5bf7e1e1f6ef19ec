package sections

import (
	"cmp"
	"strings"

	"potluck/platform/fault"
	"potluck/platform/payments"
	"potluck/web/kit"
)

const providersPath = "settings/providers"

func providerName(name string) string {
	return cmp.Or(map[string]string{payments.PayPal: "PayPal", payments.Amazon: "Amazon Pay", payments.GiftCard: "Gift card"}[name], kit.Words(name))
}

func (h handler) providerGroups(r *kit.Request) (groups []settingGroup) {
	for _, name := range []string{"payments", payments.Stripe, payments.PayPal, payments.Amazon} {
		if group := h.groupNamed(name, providerName(name)); len(group.definitions) > 0 && !r.Partner.Sandbox {
			groups = append(groups, group)
		}
	}
	return groups
}

func (h handler) providers(r *kit.Request) (kit.View, error) {
	view := kit.View{Title: "Provider accounts", Summary: "Where the partner's payers' money goes. Secrets are stored encrypted, and never shown."}
	if r.Partner.Sandbox {
		view.Blocks = []kit.Block{kit.Empty{Title: "A sandbox partner needs no provider", Text: "Its payers choose the outcome on a test page, and no real money moves."}}
		return view, nil
	}
	view.Buttons = []kit.Link{{Label: "Check the credentials", Path: providersPath + "/check"}}
	for _, group := range h.providerGroups(r) {
		table := group.table(r, providersPath)
		if group.name != "payments" {
			table.Summary = "Send its notifications to " + h.Config.PublicURL + kit.Path(payments.NoticePath, group.name, r.Partner.Name)
		}
		view.Blocks = append(view.Blocks, table)
	}
	return view, nil
}

func (h handler) editProvider(r *kit.Request) (kit.Form, error) {
	return h.groupForm(r, h.providerGroups(r), providersPath)
}

func (h handler) checkProviders(r *kit.Request) (kit.Form, error) {
	return kit.Form{
		Subject: "Provider accounts", Back: providersPath, Summary: "Makes one call to each provider that is set up. No money moves.",
		Submit: func(string) (kit.Outcome, error) {
			connections, err := h.Payments.CheckProviders(r, r.Partner)
			var verdicts []string
			failed := false
			for _, connection := range connections {
				failed = failed || connection.Problem != ""
				verdicts = append(verdicts, providerName(connection.Provider)+": "+cmp.Or(connection.Problem, "the credentials work."))
			}
			if failed {
				return kit.Outcome{}, fault.New(fault.Refused, "%s", strings.Join(verdicts, " "))
			}
			return kit.Done("%s", strings.Join(verdicts, " ")), err
		},
	}, nil
}
