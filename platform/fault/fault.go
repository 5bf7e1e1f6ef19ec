// Package fault is the one error type that crosses from Potluck's rules to its users.
// A fault's message is safe to show; every other error is reported as an internal failure.
package fault

import (
	"errors"
	"fmt"
	"net/http"
	"time"
)

// Kind says whose problem a fault is and what the caller can do about it.
type Kind int

// The kinds of fault. Refused is a well-formed request that a business rule turns down;
// Conflict is one that the record's present state or version does not allow.
const (
	Internal Kind = iota
	Invalid
	Unauthenticated
	Forbidden
	NotFound
	NotAllowed
	Conflict
	Refused
	KeyReused
	TooLarge
	Throttled
	Unavailable
)

var kinds = map[Kind]struct {
	name   string
	status int
}{
	Internal:        {"internal", http.StatusInternalServerError},
	Invalid:         {"invalid", http.StatusBadRequest},
	Unauthenticated: {"unauthenticated", http.StatusUnauthorized},
	Forbidden:       {"forbidden", http.StatusForbidden},
	NotFound:        {"not_found", http.StatusNotFound},
	NotAllowed:      {"not_allowed", http.StatusMethodNotAllowed},
	Conflict:        {"conflict", http.StatusConflict},
	Refused:         {"refused", http.StatusBadRequest},
	KeyReused:       {"idempotency_key_reused", http.StatusUnprocessableEntity},
	TooLarge:        {"too_large", http.StatusRequestEntityTooLarge},
	Throttled:       {"throttled", http.StatusTooManyRequests},
	Unavailable:     {"unavailable", http.StatusServiceUnavailable},
}

// String is the kind's stable name, such as "not_found".
func (k Kind) String() string { return kinds[k].name }

// Status is the HTTP status of the kind, for protocols that do not prescribe another.
func (k Kind) Status() int { return kinds[k].status }

// Error is a failure that can be explained to the user.
type Error struct {
	Kind Kind
	// Code tells faults of one kind apart, for programs. It may be empty.
	Code string
	// Field is the input at fault, as the user spelled it. It may be empty.
	Field string
	// Message is a full explanation that names the field, if there is one.
	Message string
	// RetryAfter is how long a throttled or unserved caller should wait.
	RetryAfter time.Duration
}

func (e *Error) Error() string { return e.Message }

// Is matches faults by code, so that a sentinel still matches after its message was made more exact.
func (e *Error) Is(target error) bool {
	other, ok := target.(*Error)
	return ok && e.Code != "" && e.Code == other.Code
}

// New returns a fault of the given kind.
func New(kind Kind, format string, args ...any) *Error {
	return &Error{Kind: kind, Message: fmt.Sprintf(format, args...)}
}

// Coded returns a fault that errors.Is can recognise.
func Coded(kind Kind, code, message string) *Error {
	return &Error{Kind: kind, Code: code, Message: message}
}

// Field returns an Invalid fault that reads "field: cause".
func Field(field, format string, args ...any) *Error {
	return &Error{Kind: Invalid, Field: field, Message: field + ": " + fmt.Sprintf(format, args...)}
}

// Saying returns a copy of the fault with another message.
func (e *Error) Saying(format string, args ...any) *Error {
	reworded := *e
	reworded.Message = fmt.Sprintf(format, args...)
	return &reworded
}

// From returns the fault inside err, or an Internal one that reveals nothing of it.
func From(err error) *Error {
	if known, ok := errors.AsType[*Error](err); ok {
		return known
	}
	return New(Internal, "Something went wrong on our side.")
}

// IsKind reports whether err is a fault of the given kind.
func IsKind(err error, kind Kind) bool {
	return err != nil && From(err).Kind == kind
}

// UnlessMissing drops the error of a look-up that found nothing.
func UnlessMissing(err error) error {
	if IsKind(err, NotFound) {
		return nil
	}
	return err
}

// Quote shows a user's value inside a message, cut to a length that keeps the message readable.
func Quote(value string) string {
	const mostRunes = 60
	if runes := []rune(value); len(runes) > mostRunes {
		value = string(runes[:mostRunes]) + "…"
	}
	return fmt.Sprintf("%q", value)
}
