package grouppurchase

import (
	"cmp"
	"context"
	"errors"
	"net/url"
	"time"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

const pullTimeout = 10 * time.Second

// Button is what a merchant's page says about a purchase. A browser can alter all of it.
type Button struct {
	Reference, Name, Description string
}

// Start returns the purchase behind a button. One that the merchant has not created through the
// API is pulled from its hook; the button's words only stand in for those that the hook leaves out.
func (s *Service) Start(ctx context.Context, p *partner.Partner, button Button) (Purchase, error) {
	purchase, err := s.Get(ctx, p, button.Reference)
	if !errors.Is(err, ErrNotFound) || !pullHook.isSet(p) {
		return purchase, err
	}
	if err := checkReference(button.Reference); err != nil {
		return Purchase{}, err
	}
	draft, err := s.pull(ctx, p, button.Reference)
	if err != nil {
		return Purchase{}, err
	}
	draft.Name, draft.Description = cmp.Or(draft.Name, button.Name), cmp.Or(draft.Description, button.Description)
	if purchase, err = s.Create(ctx, p, draft); errors.Is(err, ErrDuplicate) {
		return s.Get(ctx, p, button.Reference)
	}
	return purchase, err
}

// pull returns a draft that has a price.
func (s *Service) pull(ctx context.Context, p *partner.Partner, reference string) (Draft, error) {
	answer, err := s.ask(ctx, p, pullHook, url.Values{"purchase_id": {reference}, "api_key": {merchantAuth.Of(p)}}, pullTimeout)
	if err != nil {
		return Draft{}, pullFailed(err)
	}
	fields := answer.Get("group_purchase").Required()
	draft := ReadDraft(fields)
	if !draft.priced() {
		fields.Fail("has neither purchase_cost nor cost_per_person")
	}
	if err := answer.Err(); err != nil {
		return Draft{}, pullFailed(err)
	}
	draft.Reference = reference
	return draft, nil
}

func pullFailed(err error) error {
	cause, known := errors.AsType[*fault.Error](err)
	if !known {
		return err
	}
	return fault.New(cause.Kind, "The merchant's pull hook did not give the purchase's details. %s", cause.Message)
}
