package console

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"slices"

	"potluck/platform/audit"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/server"
	"potluck/web/console/render"
	"potluck/web/kit"
)

const longestOnce = 64

func (v *visit) submit() error {
	uploads, err := server.Uploads(v.gin)
	if err != nil {
		return err
	}
	once := v.posted.Get(render.OnceField).Required().Text(longestOnce)
	submission, err := v.submission(uploads)
	if err != nil {
		return err
	}
	// A finished query may still be watching the request as its context, so the change is made to a copy.
	v.request = new(*v.request)
	// A browser drops the first of two clicks' requests, and that must not cut the work short.
	v.request.Context = idempotency.With(context.WithoutCancel(v.request.Context), &idempotency.Claim{
		Key: string(submission), Fingerprint: func() ([]byte, error) { return submission, nil },
	})
	form, err := v.openForm()
	if err != nil {
		return v.unlessSubmitted(submission, func() error { return err })
	}
	takeUploads(form.Fields, uploads)
	if err = take(form.Fields, v.posted, v.request.Location()); err == nil {
		err = v.start(form, submission)
	}
	if err == nil {
		return nil
	}
	return v.unlessSubmitted(submission, func() error {
		failure := fault.From(err)
		if failure.Kind == fault.Internal {
			return err
		}
		return v.writeForm(failure.Kind.Status(), form, once, blame(form.Fields, failure))
	})
}

// submission names a form as it was filled in. The body's bytes would not do, since a browser picks a
// new multipart boundary for each click. The hash is keyed, since a form may hold a password.
func (v *visit) submission(uploads map[string]server.Upload) ([]byte, error) {
	values := map[string]string{}
	for name, value := range v.posted.Members() {
		encoded, err := value.MarshalJSON()
		if err != nil {
			return nil, err
		}
		values[name] = string(encoded)
	}
	sum := sha256.New()
	fmt.Fprintf(sum, "%d %q %q", v.request.Admin.ID, v.gin.Request.URL.Path, values)
	for _, name := range slices.Sorted(maps.Keys(uploads)) {
		fmt.Fprintf(sum, " %q %x", name, sha256.Sum256(uploads[name].Content))
	}
	return v.Key.Hash("console submission", string(sum.Sum(nil))), v.posted.Err()
}

// unlessSubmitted gives a second click the first one's answer, whatever stands in its way by now.
func (v *visit) unlessSubmitted(submission []byte, refuse func() error) error {
	entry, err := v.Audit.Submitted(v.request, v.owner(), submission)
	switch {
	case errors.Is(err, audit.ErrNotFound):
		return refuse()
	case err != nil:
		return err
	}
	return v.follow(entry)
}

// entry describes what the admin is doing, for the audit log.
func (v *visit) entry(action string, fields []kit.Field) audit.Entry {
	entry := audit.Entry{PartnerID: v.owner(), Action: action, Address: server.Address(v.gin).String()}
	for _, field := range fields {
		if field.Typed != "" && !field.Unlogged && field.Name != reasonField {
			entry.Details.V = append(entry.Details.V, audit.Detail{Label: field.Label, Value: logged(field)})
		}
	}
	return entry
}

func logged(field kit.Field) string {
	if at := slices.IndexFunc(field.Options, func(option kit.Option) bool { return option.Value == field.Typed }); at >= 0 {
		return field.Options[at].Label
	}
	if field.Unit != "" {
		return field.Typed + " " + field.Unit
	}
	return field.Typed
}
