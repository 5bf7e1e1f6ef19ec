package api

import (
	"cmp"
	"strconv"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
)

// readReport takes a date alone in the partner's time zone, and as the whole of the last day.
func (h handler) readReport(c *gin.Context) (donation.Report, error) {
	query, zone := server.Query(c), partner.TimeZone.Of(auth.Partner(c))
	report := donation.Report{
		By:     cmp.Or(input.Choice(query.Get("by"), donation.Groupings...), "recipient"),
		PageID: query.Get("fundraising_page").UUID(),
	}
	if from := query.Get("from"); from.Given() {
		report.From = new(from.Time(zone).Time)
	}
	if to := query.Get("to"); to.Given() {
		end := to.Time(zone)
		if report.Until = &end.Time; end.DateOnly {
			report.Until = new(end.AddDate(0, 0, 1))
		}
		if report.From != nil && !report.From.Before(*report.Until) {
			to.Fail("must be after from")
		}
	}
	if err := query.Err(); err != nil || !query.Get("fundraising_page").Given() {
		return report, err
	}
	_, err := h.donations.Page(c.Request.Context(), auth.Partner(c), report.PageID)
	return report, err
}

func (h handler) showTotals(c *gin.Context) error {
	report, err := h.readReport(c)
	if err != nil {
		return err
	}
	return server.StreamJSON(c, "totals", func(emit func(document.Node) error) error {
		return h.donations.Totals(c.Request.Context(), auth.Partner(c), report, func(row donation.ReportRow) error {
			return emit(total(row.Total).With(members{"key": text(row.Key).Or(document.Null), "name": text(row.Name).Or(document.Null)}))
		})
	})
}

func (h handler) showStatement(c *gin.Context) error {
	v, query := h.view(c), server.Query(c)
	year := cmp.Or(int(query.Get("year").Integer(1000, 9999)), v.partner.Now().In(partner.TimeZone.Of(v.partner)).Year())
	if err := query.Err(); err != nil {
		return err
	}
	statement, err := h.donations.Statement(c.Request.Context(), v.partner, pathID(c, "person"), year)
	if err != nil {
		return err
	}
	return respond(c, v.statement(statement))
}

func (v view) statement(s donation.Statement) document.Node {
	embedded := document.Map(s.Lines, func(line donation.StatementLine) document.Node { return v.donation(line.Donation) })
	body := members{
		"year": document.Int(int64(s.Year)),
		"totals": document.Map(s.Totals, func(amount money.Amount) document.Node {
			return object(members{"currency": text(string(amount.Currency)), "amount": decimal(amount)})
		}),
		"_embedded": object(members{"osdi:donations": embedded}),
		"_links": object(members{
			"self":           v.link(personPath(s.Person.ID) + "/statement?year=" + strconv.Itoa(s.Year)),
			"curies":         v.curies(),
			"osdi:person":    v.link(personPath(s.Person.ID)),
			"osdi:donations": selfLinks(embedded),
		}),
	}
	if !s.Person.Erased() {
		body["browser_url"] = text(v.donations.StatementURL(v.partner, s))
	}
	return object(body)
}
