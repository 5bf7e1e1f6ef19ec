package outbound

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net"
	"net/http"
	"os"
	"syscall"

	"potluck/platform/fault"
)

// The ways a call fails, for errors.Is. The fault.Invalid ones need the URL or its server changed;
// the fault.Unavailable ones may pass. A cancelled call returns context.Canceled.
var (
	ErrInvalidURL = fault.Coded(fault.Invalid, "outbound_invalid_url",
		"The URL must be well formed, start with http:// or https://, and name a host.")
	ErrForbiddenAddress = fault.Coded(fault.Invalid, "outbound_forbidden_address",
		"The URL leads to an address that is not public. The operator can allow its range with --allow-outbound.")
	ErrRedirect    = fault.Coded(fault.Invalid, "outbound_redirect", "The server's redirect cannot be followed.")
	ErrTooLarge    = fault.Coded(fault.Invalid, "outbound_too_large", "The server's answer is too large.")
	ErrTimeout     = fault.Coded(fault.Unavailable, "outbound_timeout", "The server did not answer in time.")
	ErrUnreachable = fault.Coded(fault.Unavailable, "outbound_unreachable", "The server gave no valid HTTP answer.")
)

// explain replaces an error of net/http instead of wrapping it. Its text quotes the URL, and can quote a Location
// header or a broken answer that echoes the request.
func explain(ctx context.Context, err error) error {
	if known, ok := errors.AsType[*fault.Error](err); ok {
		return known
	}
	if errors.Is(ctx.Err(), context.Canceled) {
		return context.Canceled
	}
	if ctx.Err() != nil || os.IsTimeout(err) {
		return ErrTimeout
	}
	return unreachable(err)
}

func unreachable(err error) error {
	_, lookupFailed := errors.AsType[*net.DNSError](err)
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	systemError, isSystemError := errors.AsType[syscall.Errno](err)
	switch {
	case lookupFailed:
		return ErrUnreachable.Saying("The server's name could not be resolved.")
	case untrusted:
		return ErrUnreachable.Saying("The server's TLS certificate is expired, untrusted or for another name.")
	case isSystemError:
		return ErrUnreachable.Saying("The connection to the server failed: %v.", systemError)
	case errors.Is(err, http.ErrSchemeMismatch):
		return ErrUnreachable.Saying("The URL says https, but the server answers in plain http.")
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return ErrUnreachable.Saying("The server closed the connection before its answer was complete.")
	}
	return ErrUnreachable
}
