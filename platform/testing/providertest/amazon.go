package providertest

import (
	"encoding/json"
	"fmt"
	"html"
	"net/http"
	"regexp"
	"strings"

	"github.com/tidwall/gjson"

	"potluck/platform/payments"
	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
)

const (
	amazonKeyID = "SANDBOX-PICNIC"
	amazonTime  = "20060102T150405Z"
)

var (
	buttonOptions = regexp.MustCompile(`data-options="(.*?)"`)
	amazonKey     = regexp.MustCompile(`^[\w-]{1,32}$`)
)

type amazon struct{ *Fake }

func (amazon) settings() map[string]string {
	return map[string]string{
		"amazon.merchant_id": "PICNIC", "amazon.store_id": "store.picnic", "amazon.public_key_id": amazonKeyID, "amazon.private_key": keyText(),
	}
}

func (a amazon) routes() map[string]route {
	return map[string]route{
		"GET /v2/checkoutSessions/{checkout}":           a.session,
		"POST /v2/checkoutSessions/{checkout}/complete": a.complete,
		"GET /v2/chargePermissions/{checkout}":          a.permission,
		"POST /v2/charges":                              a.chargeAgain,
		"GET /v2/charges/{checkout}":                    a.charge,
		"POST /v2/charges/{checkout}/capture":           a.capture,
		"DELETE /v2/charges/{checkout}/cancel":          a.cancel,
		"POST /v2/refunds":                              a.refund,
		"GET /v2/refunds/{checkout}":                    a.readRefund,
	}
}

func (a amazon) admit(r request) (string, bool) {
	key := r.Header.Get("X-Amz-Pay-Idempotency-Key")
	if r.Method == http.MethodPost && !strings.HasSuffix(r.URL.Path, "/complete") && !amazonKey.MatchString(key) {
		a.t.Errorf("%s has the key %q", r.URL.Path, key)
	}
	return key, signedForAmazon(r)
}

func (amazon) failure(status int, code string) answer {
	if status == http.StatusNotFound {
		code = "ResourceNotFound"
	}
	return answer{status, object{"reasonCode": code, "message": http.StatusText(status)}}
}

// arrive does the button's part.
func (a amazon) arrive(page *apitest.Response) *Checkout {
	match := buttonOptions.FindStringSubmatch(page.Body)
	if match == nil {
		return nil
	}
	config := gjson.Get(html.UnescapeString(match[1]), "createCheckoutSessionConfig")
	payload := request{body: []byte(config.Get("payloadJSON").Str)}
	if config.Get("publicKeyId").Str != amazonKeyID || !verifies(config.Get("algorithm").Str, payload.body, config.Get("signature").Str) {
		return nil
	}
	c := a.add(Checkout{Amount: payload.price("paymentDetails.chargeAmount"), payment: payload.field("merchantMetadata.merchantReferenceId")})
	c.ReturnURL = payload.field("webCheckoutDetails.checkoutResultReturnUrl") + "?amazonCheckoutSessionId=" + c.ID
	return c
}

func amazonPrice(c *Checkout, minor int64) object {
	return object{"amount": c.Amount.Currency.Minor(minor).Decimal(), "currencyCode": c.Amount.Currency}
}

func (amazon) session(r request) answer {
	session := object{
		"statusDetails": object{"state": "Open"}, "merchantMetadata": object{"merchantReferenceId": r.payment},
		"paymentDetails": object{"chargeAmount": amazonPrice(r.Checkout, r.Amount.Minor)}, "chargeId": nil,
	}
	if r.stage == payments.StageLapsed {
		session["statusDetails"] = object{"state": "Canceled", "reasonCode": "Expired"}
	} else if !r.heldAt.IsZero() {
		session["statusDetails"], session["chargeId"] = object{"state": "Completed"}, chargeID(r.Checkout, 0)
	}
	return answer{http.StatusOK, session}
}

func (a amazon) complete(r request) answer {
	switch {
	case r.stage != payments.StageApproved:
		return a.failure(http.StatusUnprocessableEntity, "InvalidCheckoutSessionStatus")
	case r.price("chargeAmount") != r.Amount:
		return a.failure(http.StatusConflict, "AmountMismatch")
	}
	r.hold()
	return a.session(r)
}

var chargeStates = map[payments.Stage]object{
	payments.StageAuthorized: {"state": "Authorized"}, payments.StagePending: {"state": "CaptureInitiated"},
	payments.StageCaptured: {"state": "Captured"}, payments.StageDeclined: {"state": "Declined"},
	payments.StageCanceled: {"state": "Canceled", "reasonCode": "MerchantCanceled"},
	payments.StageExpired:  {"state": "Canceled", "reasonCode": "ExpiredUnused"},
}

func chargeID(c *Checkout, number int) string { return fmt.Sprintf("C%d-%s", number, c.ID) }

// chargeStage is that of the charge in the path. Only the newest can be anything but canceled.
func (r request) chargeStage() payments.Stage {
	if r.PathValue("checkout") != chargeID(r.Checkout, r.charges) {
		return payments.StageCanceled
	}
	return r.stage
}

func (amazon) permission(r request) answer {
	return answer{http.StatusOK, object{"statusDetails": object{"state": "Chargeable"}, "merchantMetadata": object{"merchantReferenceId": r.payment}}}
}

func (a amazon) chargeAgain(r request) answer {
	c := a.find(r.field("chargePermissionId"))
	switch {
	case c.stage != payments.StageCanceled && c.stage != payments.StageExpired, r.price("chargeAmount") != c.Amount:
		return a.failure(http.StatusBadRequest, "TransactionAmountExceeded")
	case c.declines:
		return a.failure(http.StatusUnprocessableEntity, "HardDeclined")
	case r.field("captureNow") != "false":
		a.t.Error("a renewal would take the money")
	}
	c.charges++
	c.hold()
	return answer{http.StatusCreated, object{"chargeId": chargeID(c, c.charges)}}
}

func (amazon) charge(r request) answer {
	undisputed := *r.Checkout
	undisputed.dispute = ""
	return answer{http.StatusOK, object{
		"statusDetails": chargeStates[r.chargeStage()], "chargePermissionId": "P-" + r.ID, "expirationTimestamp": r.holdEnd().Format(amazonTime),
		"captureAmount": amazonPrice(r.Checkout, r.capturedMinor), "refundedAmount": amazonPrice(r.Checkout, undisputed.returnedMinor(false)),
	}}
}

func (a amazon) capture(r request) answer {
	if r.chargeStage() != payments.StageAuthorized {
		return a.failure(http.StatusUnprocessableEntity, "InvalidChargeStatus")
	}
	r.capture(r.price("captureAmount").Minor)
	return a.charge(r)
}

func (a amazon) cancel(r request) answer {
	if r.chargeStage() != payments.StageAuthorized || r.field("cancellationReason") == "" {
		return a.failure(http.StatusUnprocessableEntity, "InvalidChargeStatus")
	}
	r.stage = payments.StageCanceled
	return a.charge(r)
}

func (a amazon) refund(r request) answer {
	made, ok := a.find(r.field("chargeId")).refund("", r.price("refundAmount").Minor)
	if !ok {
		return a.failure(http.StatusBadRequest, "TransactionAmountExceeded")
	}
	return answer{http.StatusCreated, object{"refundId": made.id, "statusDetails": object{"state": "RefundInitiated"}}}
}

func (a amazon) readRefund(r request) answer {
	states := map[payments.Stage]string{payments.StageCaptured: "Refunded", payments.StagePending: "RefundInitiated", payments.StageDeclined: "Declined"}
	for _, made := range r.refunds {
		if made.id == r.PathValue("checkout") {
			return answer{http.StatusOK, object{"refundId": made.id, "statusDetails": object{"state": states[made.stage]}}}
		}
	}
	return a.failure(http.StatusNotFound, "")
}

// notice uses each spelling of the fields and each version of the signature for some topic.
func (a amazon) notice(c *Checkout, about Topic) (map[string]string, string) {
	message, version := `{"ObjectType": "CHARGE", "ChargePermissionId": "P-`+c.ID+`"}`, "1"
	switch about {
	case Refunded:
		message, version = `{"objectType": "REFUND", "chargePermissionId": "P-`+c.ID+`"}`, "2"
	case Disputed:
		message = `{"ObjectType": "CHARGEBACK", "ChargePermissionId": "P-` + c.ID + `"}`
	}
	id := secret.Token()
	body, _ := json.Marshal(object{ // It holds only texts.
		"Type": "Notification", "MessageId": id, "Message": message, "Subject": nil, "TopicArn": "picnic",
		"SignatureVersion": version, "SigningCertURL": a.url + "/signing.pem",
		"Signature": signForSNS(version, "Message\n"+message+"\nMessageId\n"+id+"\nTopicArn\npicnic\nType\nNotification\n"),
	})
	return nil, string(body)
}
