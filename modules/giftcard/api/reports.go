package api

import (
	"net/http"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/platform/auth"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
)

type liabilityRow struct {
	AccountType string         `json:"account_type"`
	Currency    money.Currency `json:"currency"`
	Cards       int            `json:"cards"`
	Total       string         `json:"total"`
	Ended       string         `json:"ended"`
	Within30    string         `json:"days_0_to_30"`
	Within60    string         `json:"days_31_to_60"`
	Within90    string         `json:"days_61_to_90"`
	Later       string         `json:"days_over_90"`
}

type deferredIncomeBody struct {
	At   time.Time      `json:"at"`
	Rows []liabilityRow `json:"rows"`
}

func (h handler) deferredIncome(c *gin.Context) error {
	p, query := auth.Partner(c), server.Query(c)
	report := deferredIncomeBody{At: query.Get("date").End(partner.TimeZone.Of(p), p.Now()), Rows: []liabilityRow{}}
	if err := query.Err(); err != nil {
		return err
	}
	rows, err := h.cards.DeferredIncome(c.Request.Context(), p, report.At)
	if err != nil {
		return err
	}
	for _, r := range rows {
		text := func(minor int64) string { return r.Currency.Minor(minor).Decimal() }
		report.Rows = append(report.Rows, liabilityRow{
			AccountType: r.AccountType, Currency: r.Currency, Cards: r.Cards, Total: text(r.TotalMinor), Ended: text(r.EndedMinor),
			Within30: text(r.Within30Minor), Within60: text(r.Within60Minor), Within90: text(r.Within90Minor), Later: text(r.LaterMinor),
		})
	}
	c.JSON(http.StatusOK, report)
	return nil
}

type flowRow struct {
	AccountType string         `json:"account_type"`
	Currency    money.Currency `json:"currency"`
	Opening     string         `json:"opening"`
	Sold        string         `json:"sold"`
	Given       string         `json:"given"`
	Imported    string         `json:"imported"`
	Refunded    string         `json:"refunded"`
	Redeemed    string         `json:"redeemed"`
	Lapsed      string         `json:"lapsed"`
	Withdrawn   string         `json:"withdrawn"`
	Voided      string         `json:"voided"`
	Closing     string         `json:"closing"`
	Income      string         `json:"income"`
}

type profitAndLossBody struct {
	From time.Time `json:"from"`
	To   time.Time `json:"to"`
	Rows []flowRow `json:"rows"`
}

func (h handler) profitAndLoss(c *gin.Context) error {
	p, query := auth.Partner(c), server.Query(c)
	report := profitAndLossBody{
		From: query.Get("from").Required().Time(partner.TimeZone.Of(p)).Time, To: query.Get("to").End(partner.TimeZone.Of(p), p.Now()), Rows: []flowRow{},
	}
	if err := query.Err(); err != nil {
		return err
	}
	rows, err := h.cards.ProfitAndLoss(c.Request.Context(), p, report.From, report.To)
	if err != nil {
		return err
	}
	for _, r := range rows {
		text := func(minor int64) string { return r.Currency.Minor(minor).Decimal() }
		report.Rows = append(report.Rows, flowRow{
			AccountType: r.AccountType, Currency: r.Currency, Opening: text(r.OpeningMinor),
			Sold: text(r.SoldMinor), Given: text(r.GivenMinor), Imported: text(r.ImportedMinor), Refunded: text(r.RefundedMinor),
			Redeemed: text(r.RedeemedMinor), Lapsed: text(r.LapsedMinor), Withdrawn: text(r.WithdrawnMinor), Voided: text(r.VoidedMinor),
			Closing: text(r.ClosingMinor), Income: text(r.IncomeMinor()),
		})
	}
	c.JSON(http.StatusOK, report)
	return nil
}
