package api

import (
	"bufio"
	"time"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/auth"
	"potluck/platform/books"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/sheet"
)

const deepest = 10

func decodeAccounts(query input.Value) books.Accounts {
	return books.Accounts{Under: query.Get("account").Text(longestName), Depth: int(query.Get("depth").Integer(1, deepest))}
}

// optionalEnd is the last instant that a date or time covers, or nil if none is given.
func optionalEnd(value input.Value, p *partner.Partner) *time.Time {
	if !value.Given() {
		return nil
	}
	return new(value.Time(partner.TimeZone.Of(p)).End())
}

type balanceBody struct {
	Account  string         `json:"account"`
	Currency money.Currency `json:"currency"`
	Balance  string         `json:"balance"`
}

func (h handler) listBalances(c *gin.Context) error {
	p, query := auth.Partner(c), server.Query(c)
	accounts, at := decodeAccounts(query), optionalEnd(query.Get("at"), p)
	if err := query.Err(); err != nil {
		return err
	}
	return server.StreamJSON(c, "balances", func(emit func(balanceBody) error) error {
		return books.EachBalance(c.Request.Context(), h.DB, p, accounts, at, func(b books.Balance) error {
			return emit(balanceBody{b.Account, b.Currency, b.Decimal()})
		})
	})
}

type transferBody struct {
	ID        uuid.UUID      `json:"id"`
	PostedAt  time.Time      `json:"posted_at"`
	Kind      string         `json:"kind"`
	From      string         `json:"from"`
	To        string         `json:"to"`
	Amount    string         `json:"amount"`
	Currency  money.Currency `json:"currency"`
	ParentID  *uuid.UUID     `json:"parent_id"`
	Reference string         `json:"reference"`
	Memo      string         `json:"memo"`
	Actor     actor.Actor    `json:"actor"`
}

func (h handler) listTransfers(c *gin.Context) error {
	p, query := auth.Partner(c), server.Query(c)
	filter := books.Filter{
		Account: query.Get("account").Text(longestName), Kind: query.Get("kind").Text(longestName),
		Reference: query.Get("reference").Text(longestName), To: optionalEnd(query.Get("to"), p),
		After: query.Get("after").UUID(), Limit: pageSize(query), NewestFirst: input.Choice(query.Get("order"), "oldest", "newest") == "newest",
	}
	if from := query.Get("from"); from.Given() {
		filter.From = new(from.Time(partner.TimeZone.Of(p)).Time)
	}
	if err := query.Err(); err != nil {
		return err
	}
	return server.StreamJSON(c, "transfers", func(emit func(transferBody) error) error {
		return books.EachEntry(c.Request.Context(), h.DB, p, filter, func(e books.Entry) error {
			return emit(transferBody{
				e.ID, e.PostedAt, e.Kind, e.FromName, e.ToName, e.Amount.Decimal(), e.Amount.Currency, e.ParentID, e.Reference, e.Memo, e.Actor,
			})
		})
	})
}

type lineBody struct {
	Account  string         `json:"account"`
	Currency money.Currency `json:"currency"`
	Opening  string         `json:"opening"`
	In       string         `json:"in"`
	Out      string         `json:"out"`
	Closing  string         `json:"closing"`
}

var lineHeadings = []string{"account", "currency", "opening", "in", "out", "closing"}

func (h handler) showStatement(c *gin.Context) error {
	ctx, p, query := c.Request.Context(), auth.Partner(c), server.Query(c)
	location := partner.TimeZone.Of(p)
	period := books.Period{From: query.Get("from").Required().Time(location).Time, To: query.Get("to").End(location, p.Now())}
	accounts, format := decodeAccounts(query), input.Choice(query.Get("format"), "json", "csv", "journal")
	query.Check(period.Check())
	if format == "journal" && accounts != (books.Accounts{}) {
		query.Get("format").Fail("a journal has every account, so it takes no account or depth")
	}
	if err := query.Err(); err != nil {
		return err
	}
	eachLine := func(emit func(lineBody) error) error {
		return books.EachLine(ctx, h.DB, p, accounts, period, func(l books.Line) error {
			text := func(minor int64) string { return l.Currency.Minor(minor).Decimal() }
			return emit(lineBody{l.Account, l.Currency, text(l.OpeningMinor), text(l.InMinor), text(l.OutMinor), text(l.ClosingMinor())})
		})
	}
	switch format {
	case "journal":
		return server.Stream(c, "text/plain; charset=utf-8", func(out *bufio.Writer) error { return books.WriteJournal(ctx, h.DB, p, period, out) })
	case "csv":
		return server.StreamCSV(c, "statement.csv", sheet.ForPrograms, lineHeadings, func(out *sheet.Writer) error {
			return eachLine(func(l lineBody) error {
				return out.Write(sheet.Text(l.Account), sheet.Text(string(l.Currency)),
					sheet.Number(l.Opening), sheet.Number(l.In), sheet.Number(l.Out), sheet.Number(l.Closing))
			})
		})
	}
	return server.StreamJSON(c, "accounts", eachLine)
}
