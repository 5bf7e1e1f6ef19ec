package providertest

import (
	"crypto/hmac"
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"net/http"
	"strconv"
	"strings"
	"time"

	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

const (
	stripeKey    = "sk_test_picnic"
	stripeSecret = "whsec_hamper"
)

// stripe keeps amounts in Stripe's own units.
type stripe struct{ *Fake }

func (stripe) settings() map[string]string {
	return map[string]string{"stripe.secret_key": stripeKey, "stripe.webhook_secret": stripeSecret}
}

func (s stripe) routes() map[string]route {
	return map[string]route{
		"GET /v1/checkout/sessions":                    func(request) answer { return stripeList(nil) },
		"POST /v1/checkout/sessions":                   s.create,
		"GET /v1/checkout/sessions/{checkout}":         s.session,
		"POST /v1/checkout/sessions/{checkout}/expire": s.end(payments.StageOpen, payments.StageLapsed),
		"POST /v1/payment_intents/{checkout}/cancel":   s.end(payments.StageAuthorized, payments.StageCanceled),
		"POST /v1/payment_intents/{checkout}/capture":  s.capture,
		"POST /v1/refunds":                             s.refund,
		"GET /v1/refunds":                              s.refunds,
		"GET /v1/disputes":                             s.disputes,
		"POST /v1/transfers":                           s.transfer,
		"GET /v1/transfers":                            s.transfers,
	}
}

func (stripe) admit(r request) (string, bool) {
	return r.Header.Get("Idempotency-Key"), r.Header.Get("Authorization") == "Bearer "+stripeKey && r.Header.Get("Stripe-Version") != ""
}

func (stripe) failure(status int, code string) answer {
	return answer{status, object{"error": object{"type": "invalid_request_error", "code": code, "message": http.StatusText(status)}}}
}

func (s stripe) arrive(page *apitest.Response) *Checkout {
	return s.find(checkoutID(page))
}

func (r request) number(name string) int64 {
	number, _ := strconv.ParseInt(r.FormValue(name), 10, 64) // Zero is refused wherever a number is needed.
	return number
}

func (s stripe) create(r request) answer {
	const price = "line_items[0][price_data]"
	if r.FormValue("payment_intent_data[capture_method]") != "manual" {
		s.t.Error("the session would move money unasked")
	}
	r.Checkout = s.add(Checkout{
		ReturnURL: r.FormValue("success_url"), Payee: r.FormValue("payment_intent_data[transfer_data][destination]"),
		Amount:  money.Currency(strings.ToUpper(r.FormValue(price + "[currency]"))).Minor(r.number(price + "[unit_amount]")),
		payment: r.FormValue("payment_intent_data[metadata][potluck_payment]"),
	})
	return s.session(r)
}

var intentStatuses = map[payments.Stage]string{
	payments.StageOpen: "requires_payment_method", payments.StageDeclined: "requires_payment_method",
	payments.StageAuthorized: "requires_capture", payments.StagePending: "processing", payments.StageCaptured: "succeeded",
	payments.StageCanceled: "canceled", payments.StageExpired: "canceled", payments.StageLapsed: "canceled",
}

func (stripe) intent(c *Checkout) object {
	intent := object{
		"id": "pi_" + c.ID, "status": intentStatuses[c.stage], "currency": strings.ToLower(string(c.Amount.Currency)),
		"created": c.openedAt.Unix(), "amount_received": c.capturedMinor, "metadata": object{"potluck_payment": c.payment},
		"latest_charge": object{"payment_method_details": object{"card": object{"capture_before": c.holdEnd().Unix()}}},
	}
	if c.stage == payments.StageExpired {
		intent["cancellation_reason"] = "automatic"
	}
	return intent
}

func (s stripe) session(r request) answer {
	session := object{"id": "cs_" + r.ID, "status": "complete", "payment_status": "unpaid", "payment_intent": "pi_" + r.ID}
	if r.FormValue("expand[]") == "payment_intent.latest_charge" {
		session["payment_intent"] = s.intent(r.Checkout)
	}
	switch r.stage {
	case payments.StageOpen:
		session["status"], session["url"] = "open", s.url+"/pay/cs_"+r.ID
		if !r.declines {
			session["payment_intent"] = nil
		}
	case payments.StageLapsed:
		session["status"] = "expired"
	}
	return answer{http.StatusOK, session}
}

func (s stripe) end(from, to payments.Stage) route {
	return func(r request) answer {
		if r.stage != from {
			return s.failure(http.StatusBadRequest, "payment_intent_unexpected_state")
		}
		r.stage = to
		return answer{http.StatusOK, object{"id": r.PathValue("checkout")}}
	}
}

func (s stripe) capture(r request) answer {
	if r.stage != payments.StageAuthorized {
		return s.failure(http.StatusBadRequest, "payment_intent_unexpected_state")
	}
	if r.capture(r.number("amount_to_capture")); r.stage == payments.StageDeclined {
		return s.failure(http.StatusPaymentRequired, "card_declined")
	}
	return answer{http.StatusOK, s.intent(r.Checkout)}
}

func stripeRefund(r refund) object {
	statuses := map[payments.Stage]string{payments.StageCaptured: "succeeded", payments.StagePending: "pending", payments.StageDeclined: "failed"}
	return object{"id": r.id, "status": statuses[r.stage], "amount": r.minor, "metadata": object{"potluck_key": r.key}}
}

func stripeList(objects []object) answer {
	return answer{http.StatusOK, object{"data": objects, "has_more": false}}
}

func (s stripe) refund(r request) answer {
	c := s.find(r.FormValue("payment_intent"))
	if (c.Payee != "") != (r.FormValue("reverse_transfer") == "true") {
		s.t.Error("the refund does not come from whoever was paid")
	}
	made, ok := c.refund(r.FormValue("metadata[potluck_key]"), r.number("amount"))
	if !ok {
		return s.failure(http.StatusBadRequest, "charge_already_refunded")
	}
	return answer{http.StatusOK, stripeRefund(made)}
}

// refunds gives pages of two, whatever the limit.
func (s stripe) refunds(r request) answer {
	var rest []object
	for _, made := range s.find(r.FormValue("payment_intent")).refunds {
		if rest = append(rest, stripeRefund(made)); made.id == r.FormValue("starting_after") {
			rest = nil
		}
	}
	page := stripeList(rest[:min(2, len(rest))])
	page.body["has_more"] = len(rest) > 2
	return page
}

func (s stripe) disputes(r request) answer {
	c := s.find(r.FormValue("payment_intent"))
	if c.dispute == "" {
		return stripeList(nil)
	}
	status := strings.Replace(string(c.dispute), "open", "needs_response", 1)
	return stripeList([]object{{"id": "dp_" + c.ID, "status": status, "amount": c.capturedMinor - sum(c.refunds)}})
}

func sum(refunds []refund) (minor int64) {
	for _, r := range refunds {
		minor += r.minor
	}
	return minor
}

func (s stripe) transfer(r request) answer {
	made := refund{id: "tr_" + secret.Token(), key: r.FormValue("transfer_group"), minor: r.number("amount")}
	s.payouts = append(s.payouts, made)
	return answer{http.StatusOK, stripeRefund(made)}
}

func (s stripe) transfers(r request) answer {
	var found []object
	for _, made := range s.payouts {
		if made.key == r.FormValue("transfer_group") {
			found = append(found, stripeRefund(made))
		}
	}
	return stripeList(found)
}

func (s stripe) notice(c *Checkout, about Topic) (map[string]string, string) {
	subject := s.intent(c)
	if about == Refunded || about == Disputed {
		subject = object{"id": "x_" + c.ID, "payment_intent": "pi_" + c.ID}
	}
	kinds := []string{"payment_intent.amount_capturable_updated", "payment_intent.payment_failed", "refund.updated", "charge.dispute.updated"}
	body, _ := json.Marshal(object{"id": "evt_" + secret.Token(), "type": kinds[about], "data": object{"object": subject}}) // It holds only texts and numbers.
	return map[string]string{"Stripe-Signature": SignForStripe(string(body), time.Now())}, string(body)
}

// SignForStripe returns the header that Stripe would send with a body while it replaces its secret.
func SignForStripe(body string, at time.Time) string {
	mac := hmac.New(sha256.New, []byte(stripeSecret))
	mac.Write(fmt.Appendf(nil, "%d.%s", at.Unix(), body))
	return fmt.Sprintf("t=%d,v1=%x,v1=%x", at.Unix(), sha256.Sum256([]byte("an earlier secret")), mac.Sum(nil))
}
