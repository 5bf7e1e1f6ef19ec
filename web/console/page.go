package console

import (
	"errors"
	"net/http"
	"slices"
	"time"

	"potluck/platform/audit"
	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/sheet"
	"potluck/web/console/render"
	"potluck/web/kit"
)

// An outcome is told for this long after its action began.
const outcomeLifetime = time.Hour

func (v *visit) showPage() error {
	view, err := v.route.Page.Show(v.request)
	if fault.IsKind(err, fault.Invalid) && len(v.request.Filters) > 0 {
		return v.showBadFilter(view, fault.From(err))
	}
	if err != nil {
		return err
	}
	if slices.ContainsFunc(v.request.Filters, hasProblem) {
		return v.showBadFilter(view, errFields)
	}
	if v.gin.Query(render.ExportParameter) != "" {
		return v.export(view)
	}
	outcome, err := v.outcome()
	if err != nil {
		return err
	}
	view.Blocks = slices.Concat(outcome, view.Blocks)
	return v.show(http.StatusOK, view, nil)
}

// showBadFilter shows no figures, since they would not be those that were asked for.
func (v *visit) showBadFilter(view kit.View, failure *fault.Error) error {
	view.Blocks = []kit.Block{kit.Notice{Tone: kit.Danger, Title: blame(v.request.Filters, failure)}}
	if view.Title == "" {
		view.Title = v.route.section.Title
	}
	return v.show(http.StatusBadRequest, view, nil)
}

// outcome tells of the action that led here, to the admin who did it.
func (v *visit) outcome() ([]kit.Block, error) {
	id := kit.ParseID(v.gin.Query(render.DoneParameter))
	if v.gin.Query(render.DoneParameter) == "" {
		return nil, nil
	}
	for _, owner := range []partner.ID{v.owner(), audit.Server} {
		entry, err := v.Audit.Get(v.request, owner, id)
		switch {
		case errors.Is(err, audit.ErrNotFound):
		case err != nil:
			return nil, err
		case entry.Status == audit.Done && entry.Actor == v.request.Admin.Actor() && time.Since(entry.StartedAt) < outcomeLifetime:
			return v.tell(entry)
		}
	}
	return nil, nil
}

func (v *visit) tell(entry audit.Entry) ([]kit.Block, error) {
	secrets, err := v.Audit.TakeSecrets(v.request, entry)
	blocks := []kit.Block{kit.Notice{Tone: kit.Success, Title: entry.Message}}
	for _, secret := range secrets {
		blocks = append(blocks, kit.Copy{Title: secret.Label, Text: secret.Value, Hint: "Copy it now. It goes when you leave this page."})
	}
	return blocks, err
}

func (v *visit) presenter() *render.Presenter {
	return &render.Presenter{
		Request: v.request, URL: v.gin.Request.URL, Resolve: v.resolve, Addresses: v.Admins.Addresses,
	}
}

func (v *visit) show(status int, view kit.View, form *render.Form) error {
	frame, err := v.frame()
	if err != nil {
		return err
	}
	return v.presenter().Write(v.gin.Writer, status, frame, view, form)
}

func (v *visit) export(view kit.View) error {
	presenter := v.presenter()
	table, name, found := presenter.Exported(view)
	if !found {
		return fault.New(fault.NotFound, "This page has no such table.")
	}
	return server.Download(v.gin, name, sheet.ContentType, presenter.CSV(table))
}

func (v *visit) download() error {
	file, err := v.route.Download.File(v.request)
	if err != nil {
		return err
	}
	for _, filter := range v.request.Filters {
		if hasProblem(filter) {
			return fault.New(fault.Invalid, "%s", filter.Problem)
		}
	}
	entry := v.entry(v.route.Download.Title, v.request.Filters)
	entry.Subject = file.Name
	if err := v.Audit.Record(v.request, entry); err != nil {
		return err
	}
	return server.Download(v.gin, file.Name, file.ContentType, file.Write)
}
