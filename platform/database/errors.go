package database

import (
	"database/sql"
	"database/sql/driver"
	"errors"
	"io"
	"net"
	"strings"

	"github.com/lib/pq"
)

// SQLSTATE codes and classes.
const (
	uniqueViolation      = "23505"
	serializationFailure = "40001"
	deadlock             = "40P01"
	readOnly             = "25006"
	stalePlan            = "0A000"
	connectionClass      = "08"
	dataClass            = "22"
	resourcesClass       = "53"
	programLimitClass    = "54"
	shutdownClass        = "57P"
)

func hasCode(err error, prefixes ...string) bool {
	failure, ok := errors.AsType[*pq.Error](err)
	if !ok {
		return false
	}
	for _, prefix := range prefixes {
		if strings.HasPrefix(string(failure.Code), prefix) {
			return true
		}
	}
	return false
}

// Violates reports whether err is a clash on the named unique constraint or index.
func Violates(err error, constraint string) bool {
	failure, ok := errors.AsType[*pq.Error](err)
	return ok && failure.Code == uniqueViolation && failure.Constraint == constraint
}

// IsUnavailable reports whether err means that the database could not be reached or had no room
// for the work, so that the same request may succeed later.
func IsUnavailable(err error) bool {
	_, network := errors.AsType[*net.OpError](err)
	return network || errors.Is(err, errBusy) || errors.Is(err, errUnreachable) ||
		errors.Is(err, driver.ErrBadConn) || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) ||
		hasCode(err, connectionClass, resourcesClass, shutdownClass, deadlock, serializationFailure, readOnly)
}

// IsBadValue reports whether the database turned down a value as malformed or too large.
func IsBadValue(err error) bool {
	return hasCode(err, dataClass, programLimitClass)
}

// IsRejected reports whether the database turned a statement down for good, in which case its
// transaction certainly did not commit.
func IsRejected(err error) bool {
	return hasCode(err, "") && !IsUnavailable(err)
}

// OrMissing returns missing when a query found no row, and otherwise err.
func OrMissing(err, missing error) error {
	if errors.Is(err, sql.ErrNoRows) {
		return missing
	}
	return err
}
