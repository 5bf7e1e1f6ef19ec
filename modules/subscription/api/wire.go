package api

import (
	"time"

	"potluck/modules/subscription"
	"potluck/modules/subscription/joda"
	"potluck/platform/money"
)

type idBody struct {
	ExternalID string `json:"externalId"`
}

type recordBody struct {
	ExternalID  idBody                   `json:"externalId"`
	Name        *string                  `json:"name"`
	Classifiers subscription.Classifiers `json:"classifiers"`
	CreatedAt   *string                  `json:"extCreationInstant"`
	ModifiedAt  *string                  `json:"extLastModifiedInstant"`
}

func presentRecord(r subscription.Record) recordBody {
	return recordBody{idBody{r.ExternalID}, orNull(r.Name), r.Classifiers, presentInstant(r.CreatedAt), presentInstant(r.ModifiedAt)}
}

type clientBody struct {
	recordBody
	Email       *string `json:"email"`
	Description *string `json:"description"`
}

func presentClient(c subscription.Client) clientBody {
	return clientBody{presentRecord(c.Record), orNull(c.Email), orNull(c.Description)}
}

type planBody struct {
	recordBody
	Description *string             `json:"metaDescription"`
	Amount      int64               `json:"amount"`
	Currency    money.Currency      `json:"currency"`
	Interval    joda.Period         `json:"planInterval"`
	State       subscription.Status `json:"state"`
}

func presentPlan(p subscription.Plan) planBody {
	return planBody{presentRecord(p.Record), orNull(p.Description), p.AmountMinor, p.Currency, p.Period, p.State}
}

type subscriptionBody struct {
	recordBody
	ClientID    string              `json:"clientId"`
	PlanID      string              `json:"planId"`
	Amount      int64               `json:"amount"`
	Currency    money.Currency      `json:"currency"`
	Interval    joda.Period         `json:"subsInterval"`
	Status      subscription.Status `json:"status"`
	ActivatedAt *string             `json:"extActivationDate"`
	EndedAt     *string             `json:"extEndDate"`
	CanceledAt  *string             `json:"canceledAt"`
}

func presentSubscription(s subscription.Subscription) subscriptionBody {
	return subscriptionBody{
		presentRecord(s.Record), s.ClientID, s.PlanID, s.AmountMinor, s.Currency, s.Period, s.Status,
		presentInstant(s.ActivatedAt), presentInstant(s.EndedAt), presentInstant(s.CanceledAt),
	}
}

type changeBody struct {
	At         string               `json:"dateOfChange"`
	Status     *subscription.Status `json:"newStatus"`
	PlanID     *string              `json:"planId"`
	Amount     *int64               `json:"amount"`
	Interval   *joda.Period         `json:"subsInterval"`
	Force      bool                 `json:"force"`
	ReportedAt string               `json:"reportedAt"`
}

func presentChange(c subscription.Change) changeBody {
	return changeBody{
		joda.FormatInstant(c.At), orNull(c.Status), orNull(c.PlanID), c.AmountMinor, c.Period, c.Force, joda.FormatInstant(c.ReportedAt),
	}
}

type refundBody struct {
	ID             int64          `json:"id"`
	Amount         int64          `json:"amount"`
	OriginalAmount int64          `json:"originalAmount"`
	Currency       money.Currency `json:"currency"`
	SubscriptionID idBody         `json:"subsId"`
	ExternalID     *idBody        `json:"externalId"`
	ExtID          *string        `json:"extId"`
	ReportedAt     string         `json:"extCreationInstant"`
	At             string         `json:"dateOfChange"`
}

func presentRefund(r subscription.Refund) refundBody {
	return refundBody{
		r.ID, r.AmountMinor, r.OriginalAmountMinor, r.Currency, idBody{r.SubscriptionID},
		orNull(idBody{r.ExternalID}), orNull(r.ExternalID), joda.FormatInstant(r.ReportedAt), joda.FormatInstant(r.At),
	}
}

type receiptBody struct {
	refundBody
	Client       clientBody       `json:"client"`
	Subscription subscriptionBody `json:"subscription"`
}

func presentInstant(instant *time.Time) *string {
	if instant == nil {
		return nil
	}
	return new(joda.FormatInstant(*instant))
}

func orNull[T comparable](value T) *T {
	var zero T
	if value == zero {
		return nil
	}
	return &value
}

func presentAll[T, Body any](items []T, present func(T) Body) []Body {
	bodies := make([]Body, len(items))
	for i, item := range items {
		bodies[i] = present(item)
	}
	return bodies
}
