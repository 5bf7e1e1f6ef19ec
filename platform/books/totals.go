package books

import (
	"cmp"
	"context"
	"database/sql"
	"errors"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// Many ends the name of a group of accounts, as in "giftcard:card:*".
const Many = ":*"

const transfersAtOnce = 20_000

// group is the SQL for an account's group. Names of three parts are one for each record, but for the providers'.
const group = `CASE WHEN name LIKE '%:%:%' AND name NOT LIKE 'payments:%'
	THEN split_part(name, ':', 1) || ':' || split_part(name, ':', 2) || '` + Many + `' ELSE name END`

// Flow is the transfers of one day, currency and kind between two accounts or groups of them.
type Flow struct {
	// Day is noon of a day in the partner's time zone.
	Day      time.Time
	Currency money.Currency
	Kind     string
	From     string `db:"from_group"`
	To       string `db:"to_group"`
}

// Totals are all of a partner's transfers, added up in minor units.
type Totals map[Flow]int64

type total struct {
	Flow
	Minor int64
}

func (t Totals) add(one total, location *time.Location) {
	year, month, day := one.Day.In(location).Date()
	// Noon exists on every day, and midnight does not.
	one.Day = time.Date(year, month, day, 12, 0, 0, 0, location).UTC()
	t[one.Flow] += one.Minor
}

// ReadTotals returns the totals as they stand: those that Fold has stored, and the transfers since. Days
// before that of from may come lumped together, on a day that is also before it.
func ReadTotals(ctx context.Context, db *sqlx.DB, p *partner.Partner, from time.Time) (Totals, error) {
	var lump *time.Time
	if from.Year() > 1 {
		lump = new(from.AddDate(0, 0, -2))
	}
	totals, location := Totals{}, partner.TimeZone.Of(p)
	return totals, database.Snapshot(ctx, db, func(tx *sqlx.Tx) error {
		through, err := foldedThrough(ctx, tx, p)
		if err == nil && through != uuid.Nil {
			err = database.Each(ctx, tx, func(stored total) error {
				totals.add(stored, location)
				return nil
			}, `
				SELECT greatest(day, $2) AS day, currency, kind, from_group, to_group, sum(minor) AS minor
				FROM console.daily_totals WHERE partner_id = $1 GROUP BY 1, 2, 3, 4, 5`, p.ID, lump)
		}
		for count := transfersAtOnce; err == nil && count == transfersAtOnce; {
			through, count, err = totals.addTransfers(ctx, tx, p, through, uuid.Max)
		}
		return err
	})
}

// foldedThrough is uuid.Nil if nothing is stored, or what is stored has another time zone's days.
func foldedThrough(ctx context.Context, tx *sqlx.Tx, p *partner.Partner) (through uuid.UUID, err error) {
	err = tx.GetContext(ctx, &through, `
		SELECT through_id FROM console.folds WHERE partner_id = $1 AND zone = $2`, p.ID, partner.TimeZone.Of(p).String())
	if errors.Is(err, sql.ErrNoRows) {
		return uuid.Nil, nil
	}
	return through, err
}

// addTransfers adds the next transfers between two ids. The database may not know the time zone by its
// name, so it adds up by quarters of an hour, none of which spans two days anywhere.
func (t Totals) addTransfers(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, after, upTo uuid.UUID) (last uuid.UUID, count int, err error) {
	type row struct {
		Flow
		Minor     int64
		Transfers int
		Last      string
	}
	latest, location := after.String(), partner.TimeZone.Of(p)
	err = database.Each(ctx, tx, func(r row) error {
		t.add(total{r.Flow, r.Minor}, location)
		count, latest = count+r.Transfers, max(latest, r.Last)
		return nil
	}, `
		SELECT date_bin('15 minutes', posted_at, '2000-01-01Z') AS day, currency, kind, from_group, to_group,
		       sum(amount) AS minor, count(*) AS transfers, max(id::text COLLATE "C") AS last
		FROM (SELECT * FROM ledger.transfers WHERE partner_id = $1 AND id > $2 AND id <= $3 ORDER BY id LIMIT $4) t,
		     LATERAL (SELECT `+group+` AS from_group FROM ledger.accounts WHERE partner_id = $1 AND id = t.debit_id LIMIT 1) debit,
		     LATERAL (SELECT `+group+` AS to_group FROM ledger.accounts WHERE partner_id = $1 AND id = t.credit_id LIMIT 1) credit
		GROUP BY 1, 2, 3, 4, 5`, p.ID, after, upTo, transfersAtOnce)
	return uuid.MustParse(latest), count, err
}

// Lines returns a statement of every account or group for the days that a period touches, by currency and name.
func (t Totals) Lines(period Period, location *time.Location) []Line {
	type key struct {
		account  string
		currency money.Currency
	}
	date := func(instant time.Time) string { return instant.In(location).Format(time.DateOnly) }
	first, last, lines := date(period.From), date(period.To), map[key]Line{}
	for flow, minor := range t {
		day := date(flow.Day)
		if day > last {
			continue
		}
		post := func(account string, in, out int64) {
			line := lines[key{account, flow.Currency}]
			line.Account, line.Currency = account, flow.Currency
			if day < first {
				line.OpeningMinor += in - out
			} else {
				line.InMinor, line.OutMinor = line.InMinor+in, line.OutMinor+out
			}
			lines[key{account, flow.Currency}] = line
		}
		post(flow.From, 0, minor)
		post(flow.To, minor, 0)
	}
	return slices.SortedFunc(maps.Values(lines), func(a, b Line) int {
		return cmp.Or(cmp.Compare(a.Currency, b.Currency), strings.Compare(a.Account, b.Account))
	})
}

// Stretches returns the runs of days on which there are transfers whose kind has a beginning, latest first.
func (t Totals) Stretches(kind string, location *time.Location) (stretches []Period) {
	var days []time.Time
	for flow := range t {
		if strings.HasPrefix(flow.Kind, kind) {
			days = append(days, flow.Day.In(location))
		}
	}
	slices.SortFunc(days, time.Time.Compare)
	for _, noon := range slices.Backward(days) {
		// Thirteen hours either side of noon cover even a day on which the clocks change.
		from, to := noon.Add(-13*time.Hour), noon.Add(13*time.Hour)
		if last := len(stretches) - 1; last >= 0 && !to.Before(stretches[last].From) {
			stretches[last].From = from
		} else {
			stretches = append(stretches, Period{From: from, To: to})
		}
	}
	return stretches
}
