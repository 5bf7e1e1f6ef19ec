package api

import (
	"cmp"
	"strconv"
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
	longestScalar = 100
	mostPairs     = 1000
)

// object is a JSON object in a request, with the largest amount that it may hold.
type object struct {
	input.Value
	largestMinor int64
}

func readBody(c *gin.Context) (object, error) {
	if mediaType, _ := server.MediaType(c); mediaType != "application/json" && !strings.HasSuffix(mediaType, "+json") {
		return object{}, fault.Field("Content-Type", "must be application/json")
	}
	body, err := server.JSON(c)
	if err != nil {
		return object{}, err
	}
	return object{body.Required(), server.Limits(c).AmountMinor}, body.Err()
}

func decodeBody[T any](c *gin.Context, decode func(object) T) (decoded T, err error) {
	body, err := readBody(c)
	if err != nil {
		return decoded, err
	}
	decoded = decode(body)
	return decoded, body.Err()
}

func decodeRecord(o object) subscription.Record {
	return subscription.Record{
		ExternalID:  requiredID(o.Get("externalId")),
		Name:        o.Get("name").Text(subscription.LongestName),
		Classifiers: classifiers(o.Get("classifiers")),
		CreatedAt:   optional(o.Get("extCreationInstant"), instant),
		ModifiedAt:  optional(o.Get("extLastModifiedInstant"), instant),
	}
}

func decodeClient(o object) subscription.Client {
	return subscription.Client{
		Record:      decodeRecord(o),
		Email:       o.Get("email").Text(subscription.LongestName),
		Description: o.Get("description").Text(subscription.LongestDescription),
	}
}

func decodePlan(o object) subscription.Plan {
	o.Get("name").Required()
	return subscription.Plan{
		Record:      decodeRecord(o),
		Description: o.Get("metaDescription").Text(subscription.LongestDescription),
		AmountMinor: o.amount(o.Get("amount").Required()),
		Currency:    o.Get("currency").Required().Currency(""),
		Period:      period(o.Get("planInterval").Required()),
		State:       cmp.Or(input.Choice(o.Get("state"), subscription.Active, subscription.Inactive), subscription.Active),
	}
}

func decodeSubscription(o object) subscription.Draft {
	return subscription.Draft{
		Record:      decodeRecord(o),
		ClientID:    requiredID(o.Get("clientId")),
		PlanID:      requiredID(o.Get("planId")),
		AmountMinor: optional(o.Get("amount"), o.amount),
		Period:      optional(o.Get("subsInterval"), period),
		Standing: subscription.Standing{
			Status:      status(o.Get("status").Required()),
			ActivatedAt: optional(o.Get("extActivationDate"), instant),
			EndedAt:     optional(o.Get("extEndDate"), instant),
			CanceledAt:  optional(o.Get("canceledAt"), instant),
		},
	}
}

func decodeStatusChange(o object) subscription.Change {
	o.Get("newStatus").Required()
	return decodeDatedStatus(o)
}

func decodeDatedStatus(o object) subscription.Change {
	return subscription.Change{
		Status: status(o.Get("newStatus")), At: instant(o.Get("dateOfChange").Required()), Force: o.Get("force").Bool(),
	}
}

func decodeChange(o object) subscription.Change {
	change := decodeDatedStatus(o)
	change.PlanID = id(o.Get("planId"))
	change.AmountMinor = optional(o.Get("amount"), o.amount)
	change.Period = optional(o.Get("subsInterval"), period)
	return change
}

func decodeRefund(o object) subscription.RefundDraft {
	return subscription.RefundDraft{
		ExternalID:  id(o.Get("extId")),
		AmountMinor: minorUnits(o.Get("amount").Required(), 1, o.largestMinor),
		At:          instant(o.Get("dateOfChange").Required()),
	}
}

func optional[T any](v input.Value, read func(input.Value) T) *T {
	if !v.Given() {
		return nil
	}
	return new(read(v))
}

func (o object) amount(v input.Value) int64 { return minorUnits(v, 0, o.largestMinor) }

func minorUnits(v input.Value, least, most int64) int64 {
	if _, fraction, _ := strings.Cut(v.Text(longestScalar), "."); strings.Trim(fraction, "0") != "" {
		v.Fail("must be a whole number of minor units; write 29.50 as 2950")
	}
	return v.Integer(least, most)
}

func status(v input.Value) subscription.Status { return input.Choice(v, subscription.Statuses...) }

func period(v input.Value) joda.Period { return input.Parse(v, longestScalar, joda.ParsePeriod) }

func instant(v input.Value) time.Time {
	if v.Kind() == input.Number {
		return input.Parse(v, longestScalar, joda.ParseEpoch)
	}
	return input.Parse(v, longestScalar, joda.ParseInstant)
}

// unwrap takes an id both bare and as {"externalId": …}.
func unwrap(v input.Value) input.Value {
	if v.Kind() == input.Object {
		return v.Get("externalId")
	}
	return v
}

func id(v input.Value) string { return unwrap(v).Text(subscription.LongestID) }

func requiredID(v input.Value) string { return unwrap(v).Required().Text(subscription.LongestID) }

// classifiers takes an object, or a list of {"key": …, "value": …}.
func classifiers(v input.Value) subscription.Classifiers {
	found := subscription.Classifiers{}
	add := func(key string, value input.Value) {
		text := ""
		if value.Kind() == input.Boolean {
			text = strconv.FormatBool(value.Bool())
		} else {
			text = value.Text(subscription.LongestName)
		}
		value.Check(found.Add(value.Path(), key, text))
	}
	if v.Kind() == input.Array {
		for _, pair := range v.Items(mostPairs) {
			add(pair.Get("key").Required().Text(subscription.LongestID), pair.Get("value"))
		}
		return found
	}
	for key, value := range v.Members() {
		add(key, value)
	}
	return found
}
