package providertest

import (
	"crypto/sha256"
	"fmt"
	"net/http"
	"strings"
	"time"

	"github.com/tidwall/gjson"

	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

const paypalClient, paypalSecret, paypalWebhook = "picnic-app", "picnic-secret", "HOOK7"

type paypal struct{ *Fake }

func (paypal) settings() map[string]string {
	return map[string]string{"paypal.client_id": paypalClient, "paypal.client_secret": paypalSecret, "paypal.webhook_id": paypalWebhook}
}

func (p paypal) routes() map[string]route {
	return map[string]route{
		"POST /v1/oauth2/token": func(request) answer {
			return answer{http.StatusOK, object{"access_token": p.url, "expires_in": 30000}}
		},
		"POST /v2/checkout/orders":                                p.create,
		"GET /v2/checkout/orders/{checkout}":                      p.read,
		"POST /v2/checkout/orders/{checkout}/authorize":           p.complete,
		"POST /v2/checkout/orders/{checkout}/capture":             p.complete,
		"POST /v2/payments/authorizations/{checkout}/capture":     p.capture,
		"POST /v2/payments/authorizations/{checkout}/void":        p.void,
		"POST /v2/payments/authorizations/{checkout}/reauthorize": p.reauthorize,
		"POST /v2/payments/captures/{checkout}/refund":            p.refund,
		"GET /v1/customer/disputes":                               p.disputes,
		"POST /v1/payments/payouts":                               p.payOut,
		"GET /v1/payments/payouts/BATCH":                          p.payout,
		"GET /v1/notifications/webhooks/{id}":                     p.webhook,
		"POST /v1/notifications/verify-webhook-signature":         p.verify,
	}
}

func (p paypal) admit(r request) (string, bool) {
	if id, password, basic := r.BasicAuth(); r.URL.Path == "/v1/oauth2/token" {
		return "", basic && id == paypalClient && password == paypalSecret && r.FormValue("grant_type") == "client_credentials"
	}
	return r.Header.Get("PayPal-Request-Id"), r.Header.Get("Authorization") == "Bearer "+p.url
}

func (paypal) failure(status int, code string) answer {
	names := map[int]string{
		400: "INVALID_REQUEST", 401: "AUTHENTICATION_FAILURE", 403: "NOT_AUTHORIZED", 404: "RESOURCE_NOT_FOUND",
		409: "RESOURCE_CONFLICT", 422: "UNPROCESSABLE_ENTITY", 500: "INTERNAL_SERVER_ERROR",
	}
	body := object{"name": names[status], "message": http.StatusText(status), "debug_id": "d1"}
	if code != "" {
		body["details"] = []object{{"issue": code}}
	}
	return answer{status, body}
}

func (p paypal) unprocessable(issue string) answer {
	return p.failure(http.StatusUnprocessableEntity, issue)
}

func (p paypal) arrive(page *apitest.Response) *Checkout {
	return p.find(checkoutID(page))
}

func (r request) amount(valuePath, currencyPath string) money.Amount {
	amount, _ := money.Parse("", r.field(valuePath), money.Currency(r.field(currencyPath))) // Zero is refused wherever an amount is needed.
	return amount
}

func (p paypal) create(r request) answer {
	const unit = "purchase_units.0."
	c := p.add(Checkout{
		Amount: r.amount(unit+"amount.value", unit+"amount.currency_code"), Payee: r.field(unit + "payee.email_address"),
		payment: r.field(unit + "custom_id"), holdOnly: r.field("intent") == "AUTHORIZE",
	})
	c.ReturnURL = r.field("payment_source.paypal.experience_context.return_url") + "?PayerID=P1&token=" + c.ID
	return answer{http.StatusOK, p.order(c)}
}

func (p paypal) read(r request) answer {
	if r.stage == payments.StageLapsed {
		return p.failure(http.StatusNotFound, "INVALID_RESOURCE_ID")
	}
	return answer{http.StatusOK, p.order(r.Checkout)}
}

func paypalPrice(c *Checkout, minor int64) object {
	return object{"currency_code": c.Amount.Currency, "value": c.Amount.Currency.Minor(minor).Decimal()}
}

func (p paypal) order(c *Checkout) object {
	order, made := object{"id": c.ID, "status": "COMPLETED"}, object{}
	switch c.stage {
	case payments.StageOpen:
		order["status"], order["links"] = "PAYER_ACTION_REQUIRED", []object{{"rel": "payer-action", "href": p.url + "/approve/" + c.ID}}
	case payments.StageApproved:
		order["status"] = "APPROVED"
	}
	if !c.heldAt.IsZero() {
		made["authorizations"] = paypalAuthorizations(c)
	}
	if c.capturedMinor > 0 {
		refunds := []object{}
		for _, r := range c.refunds {
			refunds = append(refunds, paypalRefund(c, r))
		}
		made["captures"], made["refunds"] = []object{paypalCapture(c)}, refunds
	}
	order["purchase_units"] = []object{{"custom_id": c.payment, "amount": paypalPrice(c, c.Amount.Minor), "payments": made}}
	return order
}

// paypalAuthorizations lists the newest first.
func paypalAuthorizations(c *Checkout) (all []object) {
	status := "VOIDED"
	if c.stage == payments.StageAuthorized {
		status = "CREATED"
	} else if c.capturedMinor > 0 {
		status = "CAPTURED"
	}
	add := func(id string, at time.Time) {
		all = append(all, object{"id": id, "status": status, "create_time": at.Format(time.RFC3339), "expiration_time": c.holdEnd().Format(time.RFC3339)})
	}
	if !c.reauthorizedAt.IsZero() {
		add("B"+c.ID, c.reauthorizedAt)
	}
	add("A"+c.ID, c.heldAt)
	return all
}

func paypalCapture(c *Checkout) object {
	status := map[payments.Stage]string{payments.StageCaptured: "COMPLETED", payments.StagePending: "PENDING", payments.StageDeclined: "DECLINED"}[c.stage]
	if returned := c.returnedMinor(false); returned == c.capturedMinor {
		status = "REFUNDED"
	} else if returned > 0 {
		status = "PARTIALLY_REFUNDED"
	}
	return object{"id": "C" + c.ID, "status": status, "amount": paypalPrice(c, c.capturedMinor)}
}

func paypalRefund(c *Checkout, r refund) object {
	statuses := map[payments.Stage]string{payments.StageCaptured: "COMPLETED", payments.StagePending: "PENDING", payments.StageDeclined: "FAILED"}
	refund := object{"id": r.id, "status": statuses[r.stage], "amount": paypalPrice(c, r.minor)}
	if r.key != "" {
		refund["custom_id"] = r.key
	}
	return refund
}

func (p paypal) complete(r request) answer {
	switch {
	case r.holdOnly != strings.HasSuffix(r.URL.Path, "/authorize"):
		return p.unprocessable("ACTION_DOES_NOT_MATCH_INTENT")
	case r.stage == payments.StageOpen:
		return p.unprocessable("ORDER_NOT_APPROVED")
	case r.stage != payments.StageApproved && r.holdOnly:
		return p.unprocessable("ORDER_ALREADY_AUTHORIZED")
	case r.stage != payments.StageApproved:
		return p.unprocessable("ORDER_ALREADY_CAPTURED")
	case r.declines:
		return p.unprocessable("INSTRUMENT_DECLINED")
	case r.holdOnly:
		r.hold()
	default:
		r.capture(r.Amount.Minor)
	}
	return answer{http.StatusCreated, p.order(r.Checkout)}
}

func (p paypal) capture(r request) answer {
	if r.stage != payments.StageAuthorized {
		return p.unprocessable("AUTHORIZATION_ALREADY_CAPTURED")
	}
	if r.PathValue("checkout") != paypalAuthorizations(r.Checkout)[0]["id"] {
		p.t.Error("the capture is not of the newest authorization")
	}
	if r.field("final_capture") != "true" {
		p.t.Error("the rest of the hold would not be released")
	}
	r.capture(r.amount("amount.value", "amount.currency_code").Minor)
	return answer{http.StatusCreated, paypalCapture(r.Checkout)}
}

func (p paypal) reauthorize(r request) answer {
	switch {
	case r.stage != payments.StageAuthorized:
		return p.unprocessable("AUTHORIZATION_VOIDED")
	case !r.reauthorizedAt.IsZero() || p.now().Sub(r.heldAt) < 3*day || r.amount("amount.value", "amount.currency_code") != r.Amount:
		p.t.Error("a reauthorization was asked for twice, too early or for another amount")
	case r.declines:
		return p.unprocessable("PAYER_CANNOT_PAY")
	}
	r.reauthorizedAt = p.now()
	return answer{http.StatusCreated, paypalAuthorizations(r.Checkout)[0]}
}

func (p paypal) void(r request) answer {
	if r.PathValue("checkout") != "A"+r.ID {
		return p.unprocessable("CANNOT_BE_VOIDED")
	}
	if r.stage != payments.StageAuthorized {
		return p.unprocessable("PREVIOUSLY_VOIDED")
	}
	r.stage = payments.StageCanceled
	return answer{status: http.StatusNoContent}
}

func (p paypal) refund(r request) answer {
	if (r.Payee != "") != (r.Header.Get("PayPal-Auth-Assertion") != "") {
		return p.failure(http.StatusForbidden, "PERMISSION_DENIED")
	}
	made, ok := r.refund(r.field("custom_id"), r.amount("amount.value", "amount.currency_code").Minor)
	if !ok {
		return p.unprocessable("REFUND_AMOUNT_EXCEEDED")
	}
	return answer{http.StatusCreated, paypalRefund(r.Checkout, made)}
}

func (p paypal) disputes(r request) answer {
	items := []object{}
	if c := p.find(r.FormValue("disputed_transaction_id")); c.dispute != "" {
		status := map[bool]string{true: "WAITING_FOR_SELLER_RESPONSE", false: "RESOLVED"}[c.dispute == DisputeOpen]
		items = append(items, object{"status": status, "dispute_amount": paypalPrice(c, c.capturedMinor-sum(c.refunds))})
	}
	return answer{http.StatusOK, object{"items": items}}
}

func (p paypal) payOut(r request) answer {
	p.payouts = append(p.payouts, refund{minor: r.amount("items.0.amount.value", "items.0.amount.currency").Minor})
	return answer{http.StatusCreated, object{"batch_header": object{"payout_batch_id": "BATCH", "batch_status": "PENDING"}}}
}

func (paypal) payout(request) answer {
	return answer{http.StatusOK, object{"batch_header": object{"batch_status": "SUCCESS"}, "items": []object{{"transaction_status": "SUCCESS"}}}}
}

func (p paypal) webhook(r request) answer {
	if r.PathValue("id") != paypalWebhook {
		return p.failure(http.StatusNotFound, "")
	}
	return answer{http.StatusOK, object{"id": paypalWebhook, "url": p.url, "event_types": []object{{"name": "*"}}}}
}

func paypalSignature(transmission, webhook, body string) string {
	return fmt.Sprintf("s%x", sha256.Sum256([]byte(transmission+"|"+webhook+"|"+body)))
}

// verify compares the event's very bytes.
func (paypal) verify(r request) answer {
	want := paypalSignature(r.field("transmission_id"), r.field("webhook_id"), gjson.GetBytes(r.body, "webhook_event").Raw)
	return answer{http.StatusOK, object{"verification_status": map[bool]string{true: "SUCCESS", false: "FAILURE"}[r.field("transmission_sig") == want]}}
}

// notice holds all that a decoder and an encoder would change.
func (p paypal) notice(c *Checkout, about Topic) (map[string]string, string) {
	kind := []string{"CHECKOUT.ORDER.APPROVED", "PAYMENT.CAPTURE.DECLINED", "PAYMENT.CAPTURE.REFUNDED", "CUSTOMER.DISPUTE.UPDATED"}[about]
	subject := []string{
		`"purchase_units": [{"custom_id": "` + c.payment + `"}]`,
		`"custom_id": "` + c.payment + `"`,
		`"links": [{"rel": "up", "href": "` + p.url + `/v2/payments/captures/C` + c.ID + `"}]`,
		`"disputed_transactions": [{"seller_transaction_id": "C` + c.ID + `"}]`,
	}[about]
	id := "T" + secret.Token()
	body := `{"id": "` + id + `", "event_type": "` + kind + `",
		"summary": "Crème & <fraises> \u00e9", "resource": {` + subject + `, "extras": {}, "rate": 1.0}}`
	return map[string]string{
		"Paypal-Auth-Algo": "SHA256withRSA", "Paypal-Cert-Url": p.url + "/signing.pem", "Paypal-Transmission-Id": id,
		"Paypal-Transmission-Time": p.now().Format(time.RFC3339), "Paypal-Transmission-Sig": paypalSignature(id, paypalWebhook, body),
	}, body
}
