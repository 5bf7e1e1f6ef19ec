package api

import (
	"encoding/json"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/server"
	"potluck/platform/sheet"
)

type (
	figures  = subscription.Figures
	movement = subscription.Movement
)

var metricsTable = table[figures]{
	{"start", func(f figures) figure { return day(f.From) }},
	{"end", func(f figures) figure { return day(f.To) }},
	{"mrr", func(f figures) figure { return whole(f.Closing.MRR) }},
	{"arr", func(f figures) figure { return whole(f.ARR()) }},
	{"customers", func(f figures) figure { return whole(f.Closing.Customers) }},
	{"new", func(f figures) figure { return whole(f.New) }},
	{"expansion", func(f figures) figure { return whole(f.Expansion) }},
	{"contraction", func(f figures) figure { return whole(f.Contraction) }},
	{"churn", func(f figures) figure { return whole(f.Churn) }},
	{"reactivation", func(f figures) figure { return whole(f.Reactivation) }},
	{"refunds", func(f figures) figure { return whole(f.Refunds) }},
	{"customer_churn_rate", func(f figures) figure { return share(f.CustomerChurnRate()) }},
	{"gross_mrr_churn_rate", func(f figures) figure { return share(f.GrossMRRChurnRate()) }},
	{"net_mrr_retention", func(f figures) figure { return share(f.NetMRRRetention()) }},
	{"arpa", func(f figures) figure { return large(f.ARPA()) }},
	{"ltv", func(f figures) figure { return large(f.LTV()) }},
	{"opening_mrr", func(f figures) figure { return whole(f.Opening.MRR) }},
	{"opening_customers", func(f figures) figure { return whole(f.Opening.Customers) }},
	{"churned_customers", func(f figures) figure { return whole(f.ChurnedCustomers) }},
}

func (h handler) metrics(c *gin.Context) error {
	q, asCSV, err := decodeQuery(c)
	if err != nil {
		return err
	}
	report, err := h.service.Metrics(c.Request.Context(), auth.Partner(c), q)
	if err == nil && asCSV {
		return reportCSV(c, "metrics.csv", report, metricsTable, func(periods []figures) []figures { return periods })
	}
	return answer(c, presentReport(report, func(periods []figures) rowsBody {
		return rowsBody{Periods: presentAll(periods, metricsTable.object)}
	}), err)
}

// retention is a line of a cohort.
type retention struct {
	subscription.Retention
	cohort time.Time
	age    int
}

var retentionTable = table[retention]{
	{"cohort", func(r retention) figure { return day(r.cohort) }},
	{"age", func(r retention) figure { return whole(int64(r.age)) }},
	{"start", func(r retention) figure { return day(r.From) }},
	{"end", func(r retention) figure { return day(r.To) }},
	{"customers", func(r retention) figure { return whole(r.Closing.Customers) }},
	{"mrr", func(r retention) figure { return whole(r.Closing.MRR) }},
	{"customer_retention", func(r retention) figure { return share(r.CustomerRetention()) }},
	{"mrr_retention", func(r retention) figure { return share(r.MRRRetention()) }},
}

func retentionLines(cohorts []subscription.Cohort) (lines []retention) {
	for _, cohort := range cohorts {
		for age, period := range cohort.Periods {
			lines = append(lines, retention{period, cohort.Periods[0].From, age})
		}
	}
	return lines
}

type cohortBody struct {
	Start     string            `json:"start"`
	Customers int64             `json:"customers"`
	MRR       int64             `json:"mrr"`
	Periods   []json.RawMessage `json:"periods"`
}

func presentCohort(cohort subscription.Cohort) cohortBody {
	first, lines := cohort.Periods[0], retentionLines([]subscription.Cohort{cohort})
	return cohortBody{first.From.Format(time.DateOnly), first.Initial.Customers, first.Initial.MRR, presentAll(lines, retentionTable.object)}
}

func (h handler) cohorts(c *gin.Context) error {
	q, asCSV, err := decodeQuery(c)
	if err != nil {
		return err
	}
	report, err := h.service.Cohorts(c.Request.Context(), auth.Partner(c), q)
	if err == nil && asCSV {
		return reportCSV(c, "cohorts.csv", report, retentionTable, retentionLines)
	}
	return answer(c, presentReport(report, func(cohorts []subscription.Cohort) rowsBody {
		return rowsBody{Cohorts: presentAll(cohorts, presentCohort)}
	}), err)
}

var movementsTable = table[movement]{
	{"start", func(m movement) figure { return day(m.Start) }},
	{"group", func(m movement) figure { return text(m.Group) }},
	{"movement", func(m movement) figure { return text(string(m.Kind)) }},
	{"client_id", func(m movement) figure { return text(m.ClientID) }},
	{"name", func(m movement) figure { return text(m.ClientName) }},
	{"amount", func(m movement) figure { return whole(m.Amount) }},
	{"opening_mrr", func(m movement) figure { return wholeOrNull(m.OpeningMRR) }},
	{"closing_mrr", func(m movement) figure { return wholeOrNull(m.ClosingMRR) }},
	{"currency", func(m movement) figure { return text(string(m.Currency)) }},
}

func (h handler) movements(c *gin.Context) error {
	kind := input.Choice(server.Query(c).Get("movement"), subscription.MovementKinds...)
	q, asCSV, err := decodeQuery(c)
	if err != nil {
		return err
	}
	each := func(visit func(movement) error) error {
		return h.service.EachMovement(c.Request.Context(), auth.Partner(c), q, kind, visit)
	}
	if !asCSV {
		return stream(c, movementsTable.object, each)
	}
	return server.StreamCSV(c, "movements.csv", sheet.ForPrograms, movementsTable.headings(), func(out *sheet.Writer) error {
		return each(func(m movement) error { return out.Write(movementsTable.cells(m)...) })
	})
}
