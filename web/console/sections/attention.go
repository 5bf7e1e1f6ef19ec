package sections

import (
	"cmp"
	"slices"
	"time"

	"github.com/google/uuid"

	"potluck/platform/mail"
	"potluck/platform/webhooks"
	"potluck/web/kit"
)

// mostOfAKind keeps one sort of trouble from hiding the others.
const mostOfAKind = 5

func (h handler) concerns(r *kit.Request) (kit.Concerns, error) {
	list := kit.Concerns{Title: "Needs attention", Empty: kit.Empty{Title: "All is well", Text: "No job, webhook, payment or payout is waiting for you."}}
	sources := []func(*kit.Request) ([]kit.Concern, error){h.stuckPayments, h.lapsingHolds, h.failingJobs, h.failingWebhooks, h.failedMail}
	for _, module := range h.modules(r) {
		if module.Console.Attention != nil {
			sources = append(sources, module.Console.Attention)
		}
	}
	for _, source := range sources {
		found, err := source(r)
		if err != nil {
			return list, err
		}
		list.Concerns = append(list.Concerns, found...)
	}
	urgency := []kit.Tone{kit.Info, kit.Warning, kit.Danger}
	slices.SortStableFunc(list.Concerns, func(a, b kit.Concern) int { return slices.Index(urgency, b.Tone) - slices.Index(urgency, a.Tone) })
	return list, nil
}

// andMore replaces what lies past mostOfAKind with a link to the whole list.
func andMore(concerns []kit.Concern, what, path string) []kit.Concern {
	if len(concerns) <= mostOfAKind {
		return concerns
	}
	more := kit.Concern{Tone: concerns[0].Tone, Title: "There are more " + what, Remedy: kit.Link{Label: "See all", Path: path}}
	return append(concerns[:mostOfAKind], more)
}

func (h handler) stuckPayments(r *kit.Request) (concerns []kit.Concern, err error) {
	stuck, err := h.Payments.Stuck(r, r.Partner, uuid.Nil, mostOfAKind+1)
	for _, payment := range stuck {
		concerns = append(concerns, kit.Concern{
			Tone: kit.Danger, Title: "A payment of " + payment.Amount.Display() + " is not settled", Detail: payment.Reason,
			Path: kit.PaymentPath(payment.ID), Remedy: retryLink(payment.ID),
		})
	}
	return andMore(concerns, "unsettled payments", unsettledPath), err
}

func (h handler) lapsingHolds(r *kit.Request) (concerns []kit.Concern, err error) {
	lapsing, err := h.readPayments(r, paymentFilter{lapsing: true, limit: mostOfAKind + 1})
	if err != nil {
		return nil, err
	}
	for _, payment := range lapsing {
		record, err := h.locate(r, payment.asTransfer())
		if err != nil {
			return nil, err
		}
		concerns = append(concerns, kit.Concern{
			Tone: kit.Warning, Title: "A hold of " + payment.Display() + " lapses on " + payment.ExpiresAt.In(r.Location()).Format("2 Jan at 15:04"),
			Detail: payment.Description + ". Collect it before then, or the payer must approve again.",
			Path:   kit.PaymentPath(payment.ID), Remedy: kit.Link{Label: "Review", Path: cmp.Or(record.Path, kit.PaymentPath(payment.ID))},
		})
	}
	return andMore(concerns, "lapsing holds", kit.With(paymentsPath, "lapsing", "yes")), nil
}

func (h handler) failingJobs(r *kit.Request) (concerns []kit.Concern, err error) {
	failures, err := h.Jobs.Failures(r, r.Partner.ID, !r.Admin.Staff(), 0, mostOfAKind+1)
	for _, job := range failures {
		concern := kit.Concern{Tone: kit.Danger, Title: "The job " + job.Kind + " failed", Detail: jobCause(r, job), Path: jobsPath, Remedy: jobRetryLink(job)}
		if job.NextAt != nil {
			concern.Tone = kit.Warning
		}
		concerns = append(concerns, concern)
	}
	return andMore(concerns, "failing jobs", jobsPath), err
}

func (h handler) failingWebhooks(r *kit.Request) (concerns []kit.Concern, err error) {
	troubles, err := h.Webhooks.Troubles(r, r.Partner)
	for _, trouble := range troubles {
		path := kit.Path(webhooksPath, trouble.ID)
		concern := kit.Concern{
			Tone: kit.Warning, Title: "A webhook is failing, and being tried again", Detail: webhookName(trouble.Webhook), Path: path,
			Remedy: kit.Link{Label: "See why", Path: kit.With(path, "status", string(webhooks.Pending))},
		}
		if trouble.Failed > 0 {
			concern.Tone, concern.Title = kit.Danger, "A webhook has missed "+kit.Count(trouble.Failed, "event")
			concern.Remedy = kit.Link{Label: "Resend", Path: path + "/resend"}
		}
		if trouble.Failed == webhooks.MostCounted {
			concern.Title += " or more"
		}
		concerns = append(concerns, concern)
	}
	return andMore(concerns, "failing webhooks", webhooksPath), err
}

// failedMail lets a bounce fade after a week, since an address that is wrong stays wrong.
func (h handler) failedMail(r *kit.Request) ([]kit.Concern, error) {
	failed, err := h.Mail.List(r, r.Partner, mail.Filter{Status: mail.Failed, Limit: 1})
	if len(failed) == 0 || failed[0].CreatedAt.Before(time.Now().AddDate(0, 0, -7)) {
		return nil, err
	}
	return []kit.Concern{{
		Tone: kit.Warning, Title: "Some mail could not be sent", Remedy: kit.Link{Label: "See why", Path: kit.With(mailPath, "status", string(mail.Failed))},
	}}, err
}
