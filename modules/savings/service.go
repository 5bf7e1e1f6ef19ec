package savings

import (
	"context"
	"crypto/rand"
	"encoding/binary"
	"strconv"
	"strings"
	"time"

	"potluck/platform/app"
	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

// The ways in which the module refuses a request.
var (
	ErrNoGoal         = fault.Coded(fault.NotFound, "no_goal", "There is no such saving goal.")
	ErrNoContribution = fault.Coded(fault.NotFound, "no_contribution", "There is no such contribution.")
	ErrNotOwner       = fault.Coded(fault.Forbidden, "not_owner", "The record belongs to another partner.")
	ErrEnded          = fault.Coded(fault.NotAllowed, "goal_ended", "The goal has ended and takes no more contributions.")
	ErrStale          = fault.Coded(fault.Conflict, "stale_version", "RecordVersionNumber: is not the current one")
	ErrState          = fault.Coded(fault.Conflict, "wrong_state", "The record's state does not allow that.")
)

// Service runs a server's savings goals.
type Service struct {
	*app.Services
	offers *idempotency.Shared[offer, Contribution]
}

// New returns the service.
func New(services *app.Services) *Service {
	s := &Service{Services: services}
	s.offers = idempotency.Share(services.Idempotency, s.accept)
	return s
}

// ID names a goal or a contribution. It is random, so that it gives away no count.
type ID int64

// LargestID is the largest whole number that a client with only floats reads exactly.
const LargestID = 1<<53 - 1

func (id ID) String() string { return strconv.FormatInt(int64(id), 10) }

// ParseID returns 0, which names nothing, for text that is no id.
func ParseID(text string) ID {
	id, err := strconv.ParseInt(strings.TrimSpace(text), 10, 64)
	if err != nil {
		return 0
	}
	return ID(id)
}

func newID() ID {
	var random [8]byte
	_, _ = rand.Read(random[:]) // It never fails.
	return ID(1 + binary.LittleEndian.Uint64(random[:])%LargestID)
}

// Today is the date where the partner is, as midnight UTC like every date here.
func Today(p *partner.Partner) time.Time { return DateOf(p.Now().In(partner.TimeZone.Of(p))) }

// DateOf is the date that an instant has in its own zone.
func DateOf(instant time.Time) time.Time {
	year, month, day := instant.Date()
	return time.Date(year, month, day, 0, 0, 0, 0, time.UTC)
}

// whose explains why an id was not found: another partner has it, or nobody does.
func whose(ctx context.Context, q database.Querier, p *partner.Partner, table string, id ID, missing error) error {
	var foreign bool
	err := q.GetContext(ctx, &foreign, `SELECT EXISTS (SELECT FROM `+table+` WHERE id = $2 AND partner_id <> $1)`, p.ID, id)
	switch {
	case err != nil:
		return err
	case foreign:
		return ErrNotOwner
	}
	return missing
}

func checkVersion(sent, current int64) error {
	if sent != current {
		return ErrStale.Saying("RecordVersionNumber: is %d, but the record is at %d; read it again", sent, current)
	}
	return nil
}
