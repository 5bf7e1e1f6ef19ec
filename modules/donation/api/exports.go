package api

import (
	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/platform/auth"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/platform/sheet"
)

func (h handler) exportTotals(c *gin.Context) error {
	report, err := h.readReport(c)
	if err != nil {
		return err
	}
	name := "totals-by-" + string(report.By) + ".csv"
	return server.StreamCSV(c, name, sheet.ForSpreadsheets, donation.ReportHeadings, func(out *sheet.Writer) error {
		return h.donations.Totals(c.Request.Context(), auth.Partner(c), report, func(row donation.ReportRow) error {
			return out.Write(row.Cells()...)
		})
	})
}

func (h handler) exportDonations(c *gin.Context) error {
	p, query := auth.Partner(c), server.Query(c)
	filter, scope := readFilter(c), donation.Scope{PageID: query.Get("fundraising_page").UUID()}
	if err := query.Err(); err != nil {
		return err
	}
	return server.StreamCSV(c, "donations.csv", sheet.ForSpreadsheets, donation.ExportHeadings, func(out *sheet.Writer) error {
		return h.donations.Export(c.Request.Context(), p, scope, filter, func(row donation.ExportRow) error {
			return out.Write(row.Cells(partner.TimeZone.Of(p))...)
		})
	})
}

func (h handler) exportPeople(c *gin.Context) error {
	p, filter := auth.Partner(c), readFilter(c)
	if err := server.Query(c).Err(); err != nil {
		return err
	}
	return server.StreamCSV(c, "people.csv", sheet.ForSpreadsheets, donation.PersonHeadings, func(out *sheet.Writer) error {
		return h.donations.ExportPeople(c.Request.Context(), p, filter, func(person donation.Person) error {
			return out.Write(person.Cells(partner.TimeZone.Of(p))...)
		})
	})
}
