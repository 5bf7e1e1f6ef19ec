package console

import (
	"math/big"
	"strings"
	"time"

	"potluck/modules/subscription"
	"potluck/platform/fault"
	"potluck/platform/money"
	"potluck/web/kit"
)

// choice is what the filter bar of a report says.
type choice struct {
	subscription.Query
	classifier string
}

// readChoice shows the filters that all reports share, after any of a page's own.
func (h handler) readChoice(r *kit.Request, own ...kit.Field) (choice, error) {
	currencies, err := h.service.Currencies(r, r.Partner)
	to := r.Now()
	from := time.Date(to.Year()-1, to.Month()+1, 1, 0, 0, 0, 0, to.Location())
	c := choice{Query: subscription.Query{Interval: subscription.Month, Currency: append(currencies, money.USD)[0]}}
	fields := []kit.Field{
		kit.Day("from", "From", &from), kit.Day("to", "To", &to),
		kit.Choice("interval", "By", &c.Interval, kit.Options(subscription.Day, subscription.Week, subscription.Month)...),
		kit.Parsed("classifier", "Classifier, as key:value", &c.classifier, func(text string) string { return text }, parseClassifier),
	}
	if len(currencies) > 1 {
		options := make([]kit.Option, len(currencies))
		for i, currency := range currencies {
			options[i] = kit.Option{Value: string(currency), Label: string(currency)}
		}
		fields = append(fields, kit.Choice("currency", "Currency", &c.Currency, options...))
	}
	r.Filter(append(own, fields...)...)
	c.From, c.To = inUTC(from), inUTC(to)
	if key, value, given := strings.Cut(c.classifier, ":"); given {
		c.Classifiers = map[string][]string{strings.TrimSpace(key): {strings.TrimSpace(value)}}
	}
	return c, err
}

func parseClassifier(field, text string) (string, error) {
	if strings.Index(text, ":") < 1 {
		return "", fault.Field(field, "write it as key:value, such as region:Europe")
	}
	return text, nil
}

// inUTC keeps the date that was typed, since the figures are by UTC day.
func inUTC(day time.Time) time.Time {
	return time.Date(day.Year(), day.Month(), day.Day(), 0, 0, 0, 0, time.UTC)
}

// behind is the page with the customers behind one movement of one period.
func (c choice) behind(kind subscription.MovementKind, period subscription.Dates) string {
	return kit.With(movementsPath, "movement", string(kind), "from", period.From.Format(time.DateOnly), "to", period.To.Format(time.DateOnly),
		"interval", string(c.Interval), "currency", string(c.Currency), "classifier", c.classifier)
}

func (c choice) label(start time.Time) string {
	if c.Interval == subscription.Month {
		return start.Format("Jan 2006")
	}
	return start.Format("2 Jan 2006")
}

// basisPoints rounds a share half up. An undefined one is zero.
func basisPoints(share *big.Rat) int64 {
	if share == nil {
		return 0
	}
	scaled := new(big.Rat).Mul(share, big.NewRat(10_000, 1))
	scaled.Add(scaled, big.NewRat(1, 2))
	return new(big.Int).Quo(scaled.Num(), scaled.Denom()).Int64()
}

func percent(share *big.Rat) kit.Cell {
	if share == nil {
		return kit.Text("–")
	}
	return kit.Percent(basisPoints(share))
}
