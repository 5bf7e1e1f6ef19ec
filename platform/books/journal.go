package books

import (
	"bufio"
	"context"
	"fmt"
	"net/url"
	"regexp"
	"strings"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

// In a journal two spaces end an account's name, a semicolon begins a comment, and a line break ends everything.
var syntax = regexp.MustCompile(`[%;\p{Cc}]|[^\P{Z} ]| {2,}| $`)

// plain escapes text so that different names stay different.
func plain(text string) string { return syntax.ReplaceAllStringFunc(text, url.PathEscape) }

// WriteJournal writes a period in hledger's journal format: the opening balances, every transfer,
// and assertions of the closing balances, against which hledger checks the rest.
func WriteJournal(ctx context.Context, db *sqlx.DB, p *partner.Partner, period Period, out *bufio.Writer) error {
	location := partner.TimeZone.Of(p)
	heading := func(at time.Time, text string) {
		fmt.Fprintf(out, "\n%s %s\n", at.In(location).Format(time.DateOnly), text)
	}
	return database.Snapshot(ctx, db, func(tx *sqlx.Tx) error {
		fmt.Fprintf(out, "; The books of %s, with dates in %s.\ndecimal-mark .\n", p.Name, location)
		heading(period.From, "opening balances")
		err := EachBalance(ctx, tx, p, Accounts{}, new(period.From.Add(-time.Microsecond)), func(b Balance) error {
			_, err := fmt.Fprintf(out, "    %s  %s\n", plain(b.Account), b.Amount)
			return err
		})
		if err != nil {
			return err
		}
		err = EachEntry(ctx, tx, p, Filter{From: &period.From, To: &period.To}, func(e Entry) error {
			heading(e.PostedAt, fmt.Sprintf("(%s) %s", e.ID, plain(strings.TrimSpace(e.Kind+" "+e.Reference))))
			_, err := fmt.Fprintf(out, "    %s  %s\n    %s  -%s\n", plain(e.ToName), e.Amount, plain(e.FromName), e.Amount)
			return err
		})
		if err != nil {
			return err
		}
		heading(period.To, "closing balances")
		return EachLine(ctx, tx, p, Accounts{}, period, func(l Line) error {
			_, err := fmt.Fprintf(out, "    %s  %s = %s\n", plain(l.Account), l.Currency.Minor(0), l.Currency.Minor(l.ClosingMinor()))
			return err
		})
	})
}
