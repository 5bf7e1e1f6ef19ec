package api

import (
	"encoding/json"
	"math/big"
	"strconv"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/platform/money"
	"potluck/platform/server"
	"potluck/platform/sheet"
)

const ratioDecimals = 6

// figure is one value of a report, as JSON and as a cell. The zero figure is null and empty.
type figure struct {
	json []byte
	cell sheet.Cell
}

func text(value string) figure {
	if value == "" {
		return figure{}
	}
	quoted, _ := json.Marshal(value) // A string always encodes.
	return figure{quoted, sheet.Text(value)}
}

func day(date time.Time) figure { return text(date.Format(time.DateOnly)) }

func number(decimal string) figure { return figure{[]byte(decimal), sheet.Number(decimal)} }

func whole(value int64) figure { return number(strconv.FormatInt(value, 10)) }

func wholeOrNull(value *int64) figure {
	if value == nil {
		return figure{}
	}
	return whole(*value)
}

func large(value *big.Int) figure {
	if value == nil {
		return figure{}
	}
	return number(value.String())
}

func share(value *big.Rat) figure {
	if value == nil {
		return figure{}
	}
	return number(strings.TrimSuffix(strings.TrimRight(value.FloatString(ratioDecimals), "0"), "."))
}

// table names the figures of a row once, so that JSON and CSV cannot differ.
type table[Row any] []struct {
	name string
	read func(Row) figure
}

func (t table[Row]) object(row Row) json.RawMessage {
	out := []byte{'{'}
	for _, column := range t {
		value := column.read(row).json
		if value == nil {
			value = []byte("null")
		}
		out = append(append(append(strconv.AppendQuote(out, column.name), ':'), value...), ',')
	}
	return append(out[:len(out)-1], '}')
}

func (t table[Row]) headings(leading ...string) []string {
	for _, column := range t {
		leading = append(leading, column.name)
	}
	return leading
}

func (t table[Row]) cells(row Row, leading ...sheet.Cell) []sheet.Cell {
	for _, column := range t {
		leading = append(leading, column.read(row).cell)
	}
	return leading
}

// reportCSV writes a report's rows or, if it is grouped, those of its groups under a first column
// that names the group. Flatten turns the rows into the table's lines.
func reportCSV[Row, Line any](c *gin.Context, filename string, report subscription.Report[Row], t table[Line], flatten func([]Row) []Line) error {
	groups, skipped := report.Groups, 0
	if presentGrouping(report.Query.GroupBy) == "" {
		groups, skipped = []subscription.Group[Row]{{Rows: report.Rows}}, 1
	}
	headings := append(t.headings("group"), "currency")[skipped:]
	return server.StreamCSV(c, filename, sheet.ForPrograms, headings, func(out *sheet.Writer) error {
		for _, group := range groups {
			for _, line := range flatten(group.Rows) {
				cells := append(t.cells(line, sheet.Text(group.Value)), sheet.Text(string(report.Query.Currency)))
				if err := out.Write(cells[skipped:]...); err != nil {
					return err
				}
			}
		}
		return nil
	})
}

// reportBody has its rows under "periods" or under "cohorts", and so has each of its groups.
type reportBody struct {
	Currency money.Currency        `json:"currency"`
	From     string                `json:"from"`
	To       string                `json:"to"`
	Interval subscription.Interval `json:"interval"`
	rowsBody
	GroupBy string      `json:"group_by,omitzero"`
	Groups  []groupBody `json:"groups,omitzero"`
}

type rowsBody struct {
	Periods []json.RawMessage `json:"periods,omitzero"`
	Cohorts []cohortBody      `json:"cohorts,omitzero"`
}

type groupBody struct {
	Value *string `json:"value"`
	rowsBody
}

func presentReport[Row any](report subscription.Report[Row], present func([]Row) rowsBody) reportBody {
	q := report.Query
	body := reportBody{
		Currency: q.Currency, From: q.From.Format(time.DateOnly), To: q.To.Format(time.DateOnly), Interval: q.Interval,
		rowsBody: present(report.Rows), GroupBy: presentGrouping(q.GroupBy),
	}
	if body.GroupBy != "" {
		body.Groups = presentAll(report.Groups, func(g subscription.Group[Row]) groupBody { return groupBody{orNull(g.Value), present(g.Rows)} })
	}
	return body
}
