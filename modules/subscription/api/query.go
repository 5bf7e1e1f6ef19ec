package api

import (
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/subscription"
	"potluck/modules/subscription/joda"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/server"
)

const (
	mostFilters      = 50
	classifierPrefix = "classifier:"
	byPlan           = "plan"
)

// decodeQuery reads a report's parameters, and whether it is wanted as CSV.
func decodeQuery(c *gin.Context) (q subscription.Query, asCSV bool, err error) {
	query := server.Query(c)
	q = subscription.Query{
		Dates:       subscription.Dates{From: date(query.Get("from")), To: date(query.Get("to"))},
		Interval:    input.Choice(query.Get("interval"), subscription.Day, subscription.Week, subscription.Month),
		Currency:    query.Get("currency").Currency(""),
		Classifiers: classifierFilters(query.Get("classifier")),
		PlanID:      id(query.Get("plan")),
		GroupBy:     grouping(query.Get("group_by")),
	}
	format := input.Choice(query.Get("format"), "json", "csv")
	return q, format == "csv" || format == "" && strings.HasPrefix(c.GetHeader("Accept"), "text/csv"), query.Err()
}

func date(v input.Value) time.Time {
	return input.Parse(v, longestScalar, func(field, text string) (time.Time, error) {
		day, err := time.Parse("2006-1-2", text)
		if err != nil {
			return day, fault.Field(field, "%s is not a date such as 2030-01-31", fault.Quote(text))
		}
		return joda.Instant(field, day)
	})
}

func classifierFilters(v input.Value) map[string][]string {
	given := []input.Value{v}
	if v.Kind() == input.Array {
		given = v.Items(mostFilters)
	}
	filters := map[string][]string{}
	for _, filter := range given {
		text := filter.Text(subscription.LongestID + 1 + subscription.LongestName)
		key, value, paired := strings.Cut(text, ":")
		if key = strings.TrimSpace(key); paired && key != "" {
			filters[key] = append(filters[key], strings.TrimSpace(value))
		} else if text != "" {
			filter.Fail("%s is not of the form key:value", fault.Quote(text))
		}
	}
	return filters
}

func grouping(v input.Value) subscription.Grouping {
	name := v.Text(len(classifierPrefix) + subscription.LongestID)
	if strings.EqualFold(name, byPlan) {
		return subscription.Grouping{Plan: true}
	}
	return subscription.Grouping{Classifier: strings.TrimPrefix(name, classifierPrefix)}
}

func presentGrouping(g subscription.Grouping) string {
	switch {
	case g.Plan:
		return byPlan
	case strings.EqualFold(g.Classifier, byPlan):
		return classifierPrefix + g.Classifier
	}
	return g.Classifier
}
