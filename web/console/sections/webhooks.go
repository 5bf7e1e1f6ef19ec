package sections

import (
	"cmp"
	"net/url"
	"strconv"
	"strings"

	"potluck/platform/input"
	"potluck/platform/partner"
	"potluck/platform/webhooks"
	"potluck/web/kit"
)

const (
	webhooksPath = "webhooks"
	longestURL   = 2000
)

var deliveryTones = map[webhooks.Status]kit.Tone{webhooks.Delivered: kit.Success, webhooks.Pending: kit.Warning, webhooks.Failed: kit.Danger}

// webhookName leaves out the password and the query, where receivers keep their secrets.
func webhookName(hook webhooks.Webhook) string {
	address, err := url.Parse(hook.URL)
	if err != nil {
		return "Webhook"
	}
	return address.Host + address.Path
}

func eventsOf(hook webhooks.Webhook) string {
	return cmp.Or(strings.Join(hook.Types, ", "), "Every event")
}

func (h handler) webhookList(r *kit.Request) (kit.View, error) {
	hooks, err := h.Webhooks.List(r, r.Partner)
	add := kit.Link{Label: "Add a webhook", Path: webhooksPath + "/add"}
	table := kit.Table{
		Columns: []string{"Address", "Events", "Added"},
		Empty:   kit.Empty{Title: "No webhooks", Text: "A webhook is sent every event as it happens, signed.", Button: add},
	}
	for _, hook := range hooks {
		table.Rows = append(table.Rows, []kit.Cell{
			kit.Prose(webhookName(hook)).To(kit.Path(webhooksPath, hook.ID)), kit.Prose(eventsOf(hook)), kit.Date(hook.CreatedAt),
		})
	}
	return kit.View{Title: "Webhooks", Buttons: []kit.Link{add}, Blocks: []kit.Block{table}}, err
}

func (h handler) webhook(r *kit.Request) (kit.View, error) {
	hook, err := h.Webhooks.Get(r, r.Partner, r.ID("id"))
	var filter webhooks.DeliveryFilter
	r.Filter(kit.Choice("status", "Status", &filter.Status, kit.Options(webhooks.Pending, webhooks.Delivered, webhooks.Failed)...))
	path := kit.Path(webhooksPath, hook.ID)
	return kit.View{
		Parent: kit.Link{Label: "Webhooks", Path: webhooksPath}, Title: webhookName(hook), Summary: eventsOf(hook),
		Buttons: []kit.Link{{Label: "Resend all that failed", Path: path + "/resend"}, {Label: "Remove", Path: path + "/remove"}},
		Blocks: []kit.Block{kit.Table{
			Columns: []string{"Event", "Status", "Attempts", "Last attempt", "Answer", "Next attempt", ""},
			Empty:   kit.Empty{Title: "Nothing has been sent yet", Text: "The next event will show here."},
			Each: func(page kit.Paging, emit kit.Emit) error {
				filter.After, filter.Limit = page.AfterID(), page.Limit
				deliveries, err := h.Webhooks.Deliveries(r, r.Partner, hook.ID, filter)
				return emitEach(deliveries, err, func(d webhooks.Delivery) error { return emit(d.EventID.String(), deliveryRow(path, d)...) })
			},
		}},
	}, err
}

func deliveryRow(path string, delivery webhooks.Delivery) []kit.Cell {
	var last webhooks.Attempt
	if attempts := delivery.Attempts.V; len(attempts) > 0 {
		last = attempts[len(attempts)-1]
	}
	if last.Status != 0 {
		last.Error = "HTTP " + strconv.Itoa(last.Status)
	}
	return []kit.Cell{
		kit.Code(delivery.Type).Noting(delivery.EventID.String()), kit.Badge(delivery.Status, deliveryTones[delivery.Status]),
		kit.Number(len(delivery.Attempts.V)), kit.Time(last.At), kit.Text(last.Error).Shortened(), kit.Time(delivery.NextAttemptAt),
		kit.Button("Resend", kit.Path(path, "events", delivery.EventID, "resend")),
	}
}

func (h handler) addWebhook(r *kit.Request) (kit.Form, error) {
	var (
		address string
		types   []string
	)
	return kit.Form{
		Subject: "Webhooks", Back: webhooksPath,
		Fields: []kit.Field{
			kit.Parsed("url", "URL", &address, strings.TrimSpace, input.ParseURL).UpTo(longestURL).Private(),
			kit.Parsed("types", "Events", &types, func(types []string) string { return strings.Join(types, ", ") }, partner.List).Optional().
				Hinting("Types or their beginnings, such as giftcard., with commas between. Blank sends every event."),
		},
		Submit: func(string) (kit.Outcome, error) {
			hook, err := h.Webhooks.Add(r, r.Partner, address, types)
			return kit.Done("Added the webhook %s.", webhookName(hook)).Then(kit.Path(webhooksPath, hook.ID)).Showing("Signing secret", hook.Secret), err
		},
	}, nil
}

func (h handler) webhookForm(r *kit.Request, summary string, submit func(webhooks.Webhook) (kit.Outcome, error)) (kit.Form, error) {
	hook, err := h.Webhooks.Get(r, r.Partner, r.ID("id"))
	return kit.Form{
		Subject: webhookName(hook), Back: kit.Path(webhooksPath, hook.ID), Summary: summary,
		Submit: func(string) (kit.Outcome, error) { return submit(hook) },
	}, err
}

func (h handler) removeWebhook(r *kit.Request) (kit.Form, error) {
	return h.webhookForm(r, "Its log goes with it, and what is still waiting is never sent.", func(hook webhooks.Webhook) (kit.Outcome, error) {
		return kit.Done("The webhook is removed.").Then(webhooksPath), h.Webhooks.Remove(r, r.Partner, hook.ID)
	})
}

func (h handler) resendFailed(r *kit.Request) (kit.Form, error) {
	return h.webhookForm(r, "Each event that was given up gets a fresh three days of attempts.", func(hook webhooks.Webhook) (kit.Outcome, error) {
		count, err := h.Webhooks.ResendFailed(r, r.Partner, hook.ID)
		return kit.Done("Sending %s again.", kit.Count(count, "event")), err
	})
}

func (h handler) resendEvent(r *kit.Request) (kit.Form, error) {
	return h.webhookForm(r, "Sends the event again now, under the same id.", func(hook webhooks.Webhook) (kit.Outcome, error) {
		delivery, err := h.Webhooks.Resend(r, r.Partner, hook.ID, r.ID("event"))
		return kit.Done("Sending the %s event %s again.", delivery.Type, delivery.EventID), err
	})
}
