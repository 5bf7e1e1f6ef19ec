package console

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/http"
	"runtime/debug"
	"time"

	"go.uber.org/zap"

	"potluck/platform/audit"
	"potluck/platform/fault"
	"potluck/platform/progress"
	"potluck/web/console/render"
	"potluck/web/kit"
)

const (
	// patience is how long a long action may take before it gets a progress page.
	patience = 1500 * time.Millisecond
	// longestWork ends an action that is stuck.
	longestWork = 30 * time.Minute

	unknownOutcome = "It was cut short, so it may or may not have happened. Look at the record before you try again."
)

// work is an action under way. It may outlive its request, and so holds nothing of Gin's.
type work struct {
	*console
	request *kit.Request
	form    *openForm
	entry   audit.Entry
	// retry is the form's own address.
	base, retry string
	meter       progress.Meter
}

// start answers the request, unless it returns an error.
func (v *visit) start(form *openForm, submission []byte) error {
	action := v.route.Action
	entry := v.entry(action.Title, form.Fields)
	entry.Subject, entry.Path, entry.Reason, entry.MovesMoney = form.Subject, form.Back, form.reason, action.MovesMoney
	entry, err := v.Audit.Begin(v.request, entry, submission)
	if err != nil {
		return err
	}
	w := &work{console: v.console, request: v.request, form: form, entry: entry, base: v.base(), retry: v.gin.Request.URL.RequestURI()}
	lasting := v.request.Context
	limited, cancel := context.WithTimeout(progress.With(lasting, &w.meter), longestWork)
	// The form's functions hold the old request, which the work alone uses from here on.
	v.request, w.request.Context = new(*v.request), limited

	ended := make(chan error, 1)
	go func() {
		defer cancel()
		ended <- w.run(lasting)
	}()
	var tired <-chan time.Time
	if action.Long {
		tired = time.After(patience)
	}
	select {
	case <-tired:
		go w.report(ended)
		return v.follow(entry)
	case err := <-ended:
		if err != nil {
			return err
		}
		return v.follow(w.entry)
	}
}

func (w *work) run(ctx context.Context) error {
	beating, stop := context.WithCancel(ctx)
	go w.beat(beating, w.entry)
	outcome, err := w.submit()
	stop()

	w.entry.Status, w.entry.Message = audit.Done, cmp.Or(outcome.Message, "Done.")
	w.entry.NextPath = under(w.base, cmp.Or(outcome.Next, w.form.Back, "."))
	if err != nil {
		outcome.Secrets, w.entry.NextPath = nil, w.retry
		switch failure := fault.From(err); failure.Kind {
		case fault.Internal:
			w.entry.Status, w.entry.Message = audit.Failed, unknownOutcome
		case fault.Unavailable:
			w.entry.Status, w.entry.Message = audit.Failed, failure.Message
		default:
			w.entry.Status, w.entry.Message = audit.Refused, fault.Mask(failure.Message)
		}
	}
	return errors.Join(err, w.Audit.End(ctx, w.entry, outcome.Secrets))
}

func (w *work) submit() (outcome kit.Outcome, err error) {
	defer func() {
		if panicked := recover(); panicked != nil {
			err = fmt.Errorf("panic: %v\n%s", panicked, debug.Stack())
		}
	}()
	return w.form.Submit(w.form.reason)
}

func (w *work) beat(ctx context.Context, entry audit.Entry) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.After(audit.Pulse):
			_ = w.Audit.Advance(ctx, entry, w.meter.Percent()) // The next pulse makes up for it.
		}
	}
}

// report logs the failure of work that no request waits for.
func (w *work) report(ended <-chan error) {
	if err := <-ended; fault.IsKind(err, fault.Internal) {
		w.Log.Error("console action failed", zap.String("action", w.entry.Action), zap.Stringer("entry", w.entry.ID), zap.Error(err))
	}
}

// follow goes to an action's outcome, or to its progress.
func (v *visit) follow(entry audit.Entry) error {
	if entry.Status == audit.Done {
		return redirect(v.gin, kit.With(entry.NextPath, render.DoneParameter, entry.ID.String()))
	}
	return redirect(v.gin, kit.Path(v.base()+"/work", entry.ID))
}

func (v *visit) showWork() error {
	entry, err := v.Audit.Get(v.request, v.owner(), v.request.ID("id"))
	if err != nil {
		return err
	}
	if entry.Actor != v.request.Admin.Actor() {
		return audit.ErrNotFound
	}
	var block kit.Block
	switch entry.Status {
	case audit.Done:
		return v.follow(entry)
	case audit.Running:
		v.gin.Header("Refresh", "1")
		block = kit.Meter{Title: "Working…", Text: "You may leave this page. The audit log will have the outcome.", Percent: entry.Percent}
	default:
		block = kit.Notice{Tone: kit.Danger, Title: cmp.Or(entry.Message, unknownOutcome), Button: kit.Link{Label: "Try again", Path: entry.NextPath}}
	}
	return v.show(http.StatusOK, kit.View{Parent: kit.Link{Label: entry.Subject, Path: entry.Path}, Title: entry.Action, Blocks: []kit.Block{block}}, nil)
}
