package api

import (
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/modules/grouppurchase"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/server"
)

const (
	purchaseKey  = "group_purchase"
	inviteeKey   = "invitee"
	mostStatuses = 50
)

// decode reads a request's parameters. Those that a client nested under wrapper count like the others.
func decode[T any](c *gin.Context, wrapper string, read func(input.Value) T) (decoded T, err error) {
	parameters, err := server.Parameters(c)
	if err == nil && wrapper != "" {
		parameters, err = input.Merge(parameters, parameters.Get(wrapper))
	}
	if err != nil {
		return decoded, err
	}
	decoded = read(parameters)
	return decoded, parameters.Err()
}

func readFilter(parameters input.Value) grouppurchase.Filter {
	return grouppurchase.Filter{
		MerchantID:  parameters.Get("merchant_id").Text(grouppurchase.LongestID),
		InventoryID: parameters.Get("inventory_id").Text(grouppurchase.LongestID),
		PurchaseID:  parameters.Get("purchase_id").Text(grouppurchase.LongestID),
		Statuses:    readStatuses(parameters.Get("status"), grouppurchase.ParseStatus),
		Created:     readWindow(parameters, "created"),
		ChangedTo:   readStatuses(parameters.Get("changed_to"), parseChange),
		Changed:     readWindow(parameters, "changed"),
	}
}

func readStatuses(list input.Value, parse func(field, text string) ([]grouppurchase.Status, error)) (statuses []grouppurchase.Status) {
	for _, item := range list.List(mostStatuses) {
		statuses = append(statuses, input.Parse(item, grouppurchase.LongestName, parse)...)
	}
	return statuses
}

func parseChange(field, text string) ([]grouppurchase.Status, error) {
	if strings.EqualFold(text, string(grouppurchase.ChangeExpired)) {
		return []grouppurchase.Status{grouppurchase.ChangeExpired}, nil
	}
	return grouppurchase.ParseStatus(field, text)
}

func readWindow(parameters input.Value, name string) grouppurchase.Window {
	return grouppurchase.Window{
		From:   parameters.Get(name + "_after").Time(grouppurchase.Zone).Time,
		Before: parameters.Get(name + "_before").Time(grouppurchase.Zone).Time,
	}
}

func readEnrolment(parameters input.Value) grouppurchase.Enrolment {
	return grouppurchase.Enrolment{
		Email:  parameters.Get("user_email").Required().Email(),
		Spots:  int(parameters.Get("number_of_spots").Integer(1, grouppurchase.MostPeople)),
		Pledge: grouppurchase.ReadWritten(parameters.Get("amount_committed")),
	}
}

type inviteeBody struct {
	ID            int64                      `json:"id"`
	UserID        int64                      `json:"user_id"`
	Email         string                     `json:"user_email"`
	Role          grouppurchase.Role         `json:"role"`
	Status        grouppurchase.MemberStatus `json:"status"`
	Spots         int                        `json:"number_of_spots"`
	Committed     string                     `json:"amount_committed"`
	HoldExpiresAt *string                    `json:"hold_expires_at"`
	PaymentURL    *string                    `json:"payment_url"`
	MemberURL     string                     `json:"member_url"`
}

func (h handler) writeInvitee(invitee grouppurchase.Invitee) inviteeBody {
	body := inviteeBody{
		ID: invitee.ID, UserID: invitee.UserID, Email: invitee.Email, Role: invitee.Role, Status: invitee.Status,
		Spots: invitee.Spots, Committed: invitee.Committed.Decimal(), MemberURL: h.purchases.MemberURL(invitee.Token),
	}
	if invitee.HoldExpiresAt != nil {
		body.HoldExpiresAt = new(grouppurchase.Timestamp(*invitee.HoldExpiresAt))
	}
	if invitee.PaymentURL != "" {
		body.PaymentURL = &invitee.PaymentURL
	}
	return body
}

type transactionBody struct {
	ID              int64                  `json:"id"`
	GroupPurchaseID uuid.UUID              `json:"group_purchase_id"`
	PurchaseID      string                 `json:"purchase_id"`
	UserID          int64                  `json:"user_id"`
	Action          grouppurchase.Movement `json:"action"`
	Amount          string                 `json:"amount"`
	Currency        money.Currency         `json:"purchase_currency"`
	CreatedAt       string                 `json:"created_at"`
}

func writeTransaction(t grouppurchase.Transaction) transactionBody {
	return transactionBody{
		ID: t.ID, GroupPurchaseID: t.PurchaseID, PurchaseID: t.Reference, UserID: t.UserID, Action: t.Action,
		Amount: t.Amount.Decimal(), Currency: t.Amount.Currency, CreatedAt: grouppurchase.Timestamp(t.CreatedAt),
	}
}
