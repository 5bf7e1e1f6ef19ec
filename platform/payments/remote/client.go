// Package remote is what the adapters of real providers share: their settings, their HTTP calls,
// and the sorting of failures into those that payments.Provider tells apart.
package remote

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"potluck/platform/fault"
	"potluck/platform/outbound"
	"potluck/platform/payments"
)

const callTimeout = 25 * time.Second

// busyWaits let a request that ran into its own twin see the twin's result while the payer still waits.
var busyWaits = []time.Duration{200 * time.Millisecond, 600 * time.Millisecond, 2 * time.Second}

// API is one provider's HTTP interface.
type API struct {
	// Title names the provider for people.
	Title    string
	Outbound *outbound.Client
	// Explain finds the provider's code and its words in the body of a failure.
	Explain func(body []byte) (code, detail string)
	// Busy are the codes that mean "not now", whatever their status.
	Busy []string
}

// Failure is an answer that is not a success. It unwraps to what it means for a payment.
type Failure struct {
	Status int
	Code   string

	busy    bool
	meaning error
}

func (f *Failure) Error() string { return f.meaning.Error() }
func (f *Failure) Unwrap() error { return f.meaning }

// FailureOf returns the provider's answer inside err, or a zero Failure if there is none.
func FailureOf(err error) Failure {
	if failure, ok := errors.AsType[*Failure](err); ok {
		return *failure
	}
	return Failure{}
}

// Send makes a request that is safe to repeat, and decodes the JSON of its answer.
func Send[T any](ctx context.Context, api API, request outbound.Request) (answer T, err error) {
	response, err := api.once(ctx, request)
	for _, wait := range busyWaits {
		if !FailureOf(err).busy {
			break
		}
		select {
		case <-ctx.Done():
			return answer, err
		case <-time.After(wait):
		}
		response, err = api.once(ctx, request)
	}
	if err != nil || response.Status == http.StatusNoContent {
		return answer, err
	}
	if json.Unmarshal(response.Body, &answer) != nil {
		return answer, api.Garbled("JSON")
	}
	return answer, nil
}

// Garbled is the error for a success that lacks what it should hold. The outcome is then unknown.
func (api API) Garbled(lacking string) error {
	return fault.New(fault.Unavailable, "%s answered without valid %s.", api.Title, lacking)
}

func (api API) once(ctx context.Context, request outbound.Request) (outbound.Response, error) {
	response, err := api.Outbound.Do(ctx, request, outbound.Limits{Timeout: callTimeout})
	switch {
	case err != nil:
		return response, fault.New(fault.Unavailable, "%s could not be reached. %s", api.Title, fault.From(err).Message)
	case response.Status >= http.StatusMultipleChoices:
		return response, api.judge(response)
	}
	return response, nil
}

func (api API) judge(response outbound.Response) *Failure {
	code, detail := api.Explain(response.Body)
	status := response.Status
	failure := &Failure{Status: status, Code: code}
	failure.busy = status == http.StatusConflict || status == http.StatusTooEarly || status == http.StatusTooManyRequests ||
		slices.Contains(api.Busy, code) || response.Header.Get("Stripe-Should-Retry") == "true"
	said := fmt.Sprintf("%s answered %d%s", api.Title, status, printable(code, detail))
	switch {
	case status == http.StatusUnauthorized:
		// The provider's words may quote the credential.
		failure.meaning = fault.New(fault.Unavailable, "%s does not accept the partner's credentials.", api.Title)
	case status == http.StatusForbidden:
		failure.meaning = payments.ErrBlocked.Saying("%s.", said)
	case failure.busy || status == http.StatusRequestTimeout || status/100 != 4:
		failure.meaning = fault.New(fault.Unavailable, "%s.", said)
	default:
		failure.meaning = &payments.Refusal{Reason: said}
	}
	return failure
}

func printable(texts ...string) (joined string) {
	for _, text := range texts {
		if text = strings.TrimSuffix(Clip(text, 200), "."); text != "" {
			joined += ": " + text
		}
	}
	return joined
}

// JSON encodes a request's body.
func JSON[T any](body T) []byte {
	encoded, err := json.Marshal(body)
	if err != nil {
		panic(err) // Only a type that JSON cannot express fails, which is a bug.
	}
	return encoded
}
