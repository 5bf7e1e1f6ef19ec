package kit

import (
	"strings"

	"potluck/platform/books"
	"potluck/platform/database"
)

const mostTransfers = 200

// Transfers returns the events for a record's timeline that the ledger has: the latest of a module's
// transfers that bear the record's reference.
func Transfers(r *Request, q database.Querier, module, reference string) (events []Event, err error) {
	filter := books.Filter{Kind: module + ".", Reference: reference, NewestFirst: true, Limit: mostTransfers}
	err = books.EachEntry(r, q, r.Partner, filter, func(entry books.Entry) error {
		event := Event{
			At: entry.PostedAt, Title: Words(strings.TrimPrefix(entry.Kind, filter.Kind)), Detail: entry.Memo, Tone: Success,
			Actor: entry.Actor, Amount: Money(entry.Amount), Transfer: entry.ID,
		}
		if entry.ParentID != nil {
			event.Tone = Warning
		}
		// Of events at one instant, a timeline takes the last for the newest.
		events = append([]Event{event}, events...)
		return nil
	})
	return events, err
}
