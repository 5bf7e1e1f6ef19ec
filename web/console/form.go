package console

import (
	"net/http"
	"slices"
	"time"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/secret"
	"potluck/platform/server"
	"potluck/web/console/render"
	"potluck/web/kit"
)

const reasonField = "reason"

var errFields = fault.New(fault.Invalid, "Check the fields that are marked.")

// openForm is an action's form, with the reason among its fields if it takes one.
type openForm struct {
	kit.Form
	reason string
}

func (v *visit) openForm() (*openForm, error) {
	described, err := v.route.Action.Form(v.request)
	form := &openForm{Form: described}
	if v.route.Action.MovesMoney || v.route.Action.NeedsReason {
		form.Fields = append(form.Fields,
			kit.Line(reasonField, "Reason", &form.reason).Hinting("It is kept for good, with your name. Leave out other people's details."))
	}
	return form, err
}

func (v *visit) showForm() error {
	form, err := v.openForm()
	if err != nil {
		return err
	}
	return v.writeForm(http.StatusOK, form, secret.Token(), "")
}

func (v *visit) writeForm(status int, form *openForm, once, problem string) error {
	action := v.route.Action
	view := kit.View{Parent: kit.Link{Label: form.Subject, Path: form.Back}, Title: action.Title, Summary: form.Summary, Blocks: form.Blocks}
	return v.show(status, view, &render.Form{
		Fields: form.Fields, Button: action.Title, Danger: action.Danger, Cancel: v.resolve(form.Back).URL, Once: once, Problem: problem,
	})
}

// take reads every field but uploads, and returns errFields if any has a problem.
func take(fields []kit.Field, posted input.Value, location *time.Location) error {
	for i := range fields {
		if fields[i].Control != kit.FilePicker {
			fields[i].Take(posted.Get(fields[i].Name), location)
		}
	}
	if slices.ContainsFunc(fields, hasProblem) {
		return errFields
	}
	return nil
}

func takeUploads(fields []kit.Field, uploads map[string]server.Upload) {
	for i := range fields {
		field := &fields[i]
		if field.Control != kit.FilePicker {
			continue
		}
		upload, sent := uploads[field.Name]
		field.Typed, field.Taken = upload.Name, true
		if !sent && !field.MayBeBlank {
			field.Blame(fault.Field(field.Name, "choose a file"))
		} else {
			field.Blame(field.Read(string(upload.Content), nil))
		}
	}
}

func hasProblem(field kit.Field) bool { return field.Problem != "" }

// blame puts a fault beside the field that it names, and returns what to say above the form.
func blame(fields []kit.Field, failure *fault.Error) string {
	message := failure.Message
	for i := range fields {
		if fields[i].Name == failure.Field {
			fields[i].Blame(failure)
			message = errFields.Message
		}
		if fields[i].Control == kit.Unseen && hasProblem(fields[i]) {
			return fields[i].Problem
		}
	}
	return message
}
