package remote

import (
	"errors"
	"net/http"

	"potluck/platform/fault"
	"potluck/platform/payments"
)

// ErrUnsupported says that a provider does not take a payment's currency, amount or payee.
var ErrUnsupported = fault.Coded(fault.Refused, "provider_unsupported", "The payment provider cannot take this payment.")

// Refused reports whether the provider certainly did not act.
func Refused(err error) bool {
	_, refused := errors.AsType[*payments.Refusal](err)
	return refused
}

// Missing reports whether the provider does not know what it was asked about.
func Missing(err error) bool { return FailureOf(err).Status == http.StatusNotFound }

// Outcome reads what became of a request that was made at the given stage. A refusal often means that
// somebody else was quicker, so it stands only if the stage is still the same.
func Outcome(before payments.Stage, answer error, read func() (payments.State, error)) (payments.State, error) {
	if answer != nil && !Refused(answer) {
		return payments.State{}, answer
	}
	state, err := read()
	switch {
	case err != nil:
		return payments.State{}, Unanswered(err)
	case state.Stage == before:
		return state, answer
	}
	return state, nil
}

// Unanswered keeps a read that was refused from passing for a refusal of the request that it asks about.
func Unanswered(err error) error {
	if refusal, refused := errors.AsType[*payments.Refusal](err); refused {
		return payments.ErrBlocked.Saying("%s.", refusal.Reason)
	}
	return err
}

// Final makes a refusal of a lack of permission, for a request that is known not to have been made before.
func Final(err error) error {
	if errors.Is(err, payments.ErrBlocked) {
		return &payments.Refusal{Reason: err.Error()}
	}
	return err
}
