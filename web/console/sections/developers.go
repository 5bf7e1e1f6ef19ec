package sections

import (
	"strconv"

	"potluck/platform/jobs"
	"potluck/platform/requestlog"
	"potluck/web/kit"
)

const (
	requestsPath = "requests"
	jobsPath     = "jobs"
	docsPath     = "/docs/"
)

func (h handler) developersSection() kit.Module {
	return kit.Module{
		Title: "Developers",
		Pages: []kit.Page{
			{Path: keysPath, Menu: "API keys", Show: h.keyList},
			{Path: webhooksPath, Menu: "Webhooks", Show: h.webhookList},
			{Path: webhooksPath + "/:id", Show: h.webhook},
			{Path: requestsPath, Menu: "Requests", Show: h.requests},
			{Path: mailPath, Menu: "Mail", Role: mailRole, Show: h.outbox},
			{Path: mailPath + "/:id", Role: mailRole, Show: h.message},
			{Path: jobsPath, Menu: "Failing jobs", Show: h.jobList},
		},
		Actions: []kit.Action{
			{Path: keysPath + "/add", Title: "Create a key", Role: kit.Owner, Form: h.addKey},
			{Path: keysPath + "/:id/rotate", Title: "Rotate", Role: kit.Owner, Form: h.rotateKey},
			{Path: keysPath + "/:id/revoke", Title: "Revoke", Role: kit.Owner, Danger: true, Form: h.revokeKey},
			{Path: webhooksPath + "/add", Title: "Add a webhook", Role: kit.Owner, Form: h.addWebhook},
			{Path: webhooksPath + "/:id/remove", Title: "Remove the webhook", Role: kit.Owner, Danger: true, Form: h.removeWebhook},
			{Path: webhooksPath + "/:id/resend", Title: "Resend all that failed", Form: h.resendFailed},
			{Path: webhooksPath + "/:id/events/:event/resend", Title: "Resend", Form: h.resendEvent},
			{Path: mailPath + "/:id/resend", Title: "Send again", Form: h.resendMessage},
			{Path: jobsPath + "/:id/retry", Title: "Run the job again", Form: h.retryJob},
		},
	}
}

func (h handler) requests(r *kit.Request) (kit.View, error) {
	var filter requestlog.Filter
	r.Filter(kit.Line("id", "X-Request-Id", &filter.ID), kit.Checkbox("failed", "Only failures", &filter.FailedOnly))
	view := kit.View{Title: "Requests", Buttons: []kit.Link{{Label: "API reference", Path: docsPath}}}
	view.Summary = "The last " + kit.Count(requestlog.Kept, "failure") + " and as many successes, with the values in errors masked."
	if r.Partner == nil {
		view.Title, view.Summary = "Unknown callers", "API requests that came with no key or a wrong one, or that matched no route."
	}
	view.Blocks = []kit.Block{kit.Table{
		Columns: []string{"Time", "Status", "Request", "Error", "ms", "Id"},
		Empty:   kit.Empty{Title: "No requests yet", Text: "A call shows here a second after it is answered."},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.After, filter.Limit = number(page.After), page.Limit
			return h.Requests.Each(r, ownerOf(r), filter, func(request requestlog.Request) error {
				tone := kit.Success
				if request.Failed() {
					tone = kit.Danger
				}
				return emit(strconv.FormatInt(request.Number, 10), kit.Time(request.AnsweredAt).Noting(request.Address),
					kit.Badge(strconv.Itoa(request.Status), tone), kit.Code(request.Method+" "+request.Route), kit.Prose(request.Failure),
					kit.Number(request.Took.Milliseconds()), shortened(request.ID))
			})
		},
	}}
	return view, nil
}

// jobCause keeps the server's internals from a partner's staff.
func jobCause(r *kit.Request, job jobs.Failure) string {
	if r.Admin.Staff() {
		return "The people who run the server can see why."
	}
	return job.Cause
}

func jobRetryLink(job jobs.Failure) kit.Link {
	return kit.Link{Label: "Run again", Path: kit.Path(jobsPath, job.ID, "retry")}
}

func (h handler) jobList(r *kit.Request) (kit.View, error) {
	return kit.View{Title: "Failing jobs", Summary: "Background work whose last attempt failed.", Blocks: []kit.Block{kit.Table{
		Columns: []string{"Job", "Failed", "Attempts", "Next attempt", "Cause", ""}, Empty: kit.Empty{Title: "No job is failing"},
		Each: func(page kit.Paging, emit kit.Emit) error {
			failures, err := h.Jobs.Failures(r, r.Partner.ID, !r.Admin.Staff(), number(page.After), page.Limit)
			return emitEach(failures, err, func(job jobs.Failure) error {
				next, retry := kit.Badge("given_up", kit.Danger), jobRetryLink(job)
				if job.NextAt != nil {
					next = kit.Time(job.NextAt)
				}
				return emit(strconv.FormatInt(job.ID, 10), kit.Code(job.Kind), kit.Time(job.FailedAt), kit.Number(job.Attempt), next,
					kit.Prose(jobCause(r, job)), kit.Button(retry.Label, retry.Path))
			})
		},
	}}}, nil
}

func (h handler) retryJob(r *kit.Request) (kit.Form, error) {
	id := number(r.Segments["id"])
	return kit.Form{
		Subject: "Job " + strconv.FormatInt(id, 10), Back: jobsPath, Summary: "A job takes up where it left off, so running it again does nothing twice.",
		Submit: func(string) (kit.Outcome, error) {
			return kit.Done("The job will run in a moment."), h.Jobs.Retry(r, r.Partner.ID, !r.Admin.Staff(), id)
		},
	}, nil
}
