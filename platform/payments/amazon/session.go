package amazon

import (
	"context"
	"net/http"
	"net/url"
	"regexp"

	"potluck/platform/money"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// noSession is the reference until the payer returns with the id of a session.
const noSession = "none yet"

var (
	validID = regexp.MustCompile(`^[\w-]{1,100}$`)
	// scriptOrigins are where the button's script gets its pictures and settings.
	scriptOrigins = []string{
		"https://*.amazon.com", "https://*.amazon.co.uk", "https://*.amazon.de", "https://*.amazon.co.jp",
		"https://*.media-amazon.com", "https://*.ssl-images-amazon.com",
	}
)

type status struct{ State, ReasonCode string }

type metadata struct {
	Reference string `json:"merchantReferenceId"`
	Note      string `json:"noteToBuyer,omitempty"`
}

type details struct {
	Intent string `json:"paymentIntent"`
	Amount price  `json:"chargeAmount"`
}

type session struct {
	Status   status   `json:"statusDetails"`
	ChargeID string   `json:"chargeId"`
	Details  details  `json:"paymentDetails"`
	Metadata metadata `json:"merchantMetadata"`
}

type payload struct {
	StoreID  string            `json:"storeId"`
	Web      map[string]string `json:"webCheckoutDetails"`
	Details  details           `json:"paymentDetails"`
	Metadata metadata          `json:"merchantMetadata"`
}

type buttonOptions struct {
	MerchantID  string            `json:"merchantId"`
	KeyID       string            `json:"publicKeyId"`
	Currency    money.Currency    `json:"ledgerCurrency"`
	Sandbox     bool              `json:"sandbox,omitempty"`
	ProductType string            `json:"productType"`
	Placement   string            `json:"placement"`
	Session     map[string]string `json:"createCheckoutSessionConfig"`
}

// Checkout implements payments.Provider. The session is made by the button.
func (s *Provider) Checkout(context.Context, payments.Call) (payments.Checkout, error) {
	return payments.Checkout{Reference: noSession}, nil
}

// Button implements payments.Embedder.
func (s *Provider) Button(call payments.Call) (payments.Button, error) {
	p, home := call.Partner, regionOf(call.Partner)
	content := remote.JSON(payload{
		StoreID:  storeID.Of(p),
		Web:      map[string]string{"checkoutMode": "ProcessOrder", "checkoutResultReturnUrl": call.ReturnURL, "checkoutCancelUrl": call.CancelURL},
		Details:  details{"Authorize", priceOf(call.Amount)},
		Metadata: metadata{call.Payment.String(), remote.Clip(call.Description, 255)},
	})
	signature, err := s.sign(p, content)
	name, inKey := environmentOf(p)
	return payments.Button{
		ScriptURL: home.scriptURL + "/checkout.js", Origins: append([]string{home.scriptURL}, scriptOrigins...),
		Options: string(remote.JSON(buttonOptions{
			MerchantID: merchantID.Of(p), KeyID: keyID.Of(p), Currency: home.most.Currency, Sandbox: name == "sandbox" && !inKey,
			ProductType: "PayOnly", Placement: "Checkout",
			Session: map[string]string{"payloadJSON": string(content), "signature": signature, "algorithm": algorithm, "publicKeyId": keyID.Of(p)},
		})),
	}, err
}

// Adopt implements payments.Embedder. Anybody can type an id, so the session must name this payment and its amount.
func (s *Provider) Adopt(ctx context.Context, call payments.Call, query url.Values) (string, error) {
	id := query.Get("amazonCheckoutSessionId")
	if !validID.MatchString(id) {
		return "", nil
	}
	found, err := get[session](ctx, s, call.Partner, "checkoutSessions/"+id)
	if err != nil && !remote.Refused(err) {
		return "", err
	}
	if amount, _ := s.parse(found.Details.Amount); amount != call.Amount || found.Metadata.Reference != call.Payment.String() {
		return "", nil
	}
	return id, nil
}

// Read implements payments.Provider. An open session counts as approved, since only completing it tells.
func (s *Provider) Read(ctx context.Context, call payments.Call) (payments.State, error) {
	switch {
	case call.Charge != "":
		return s.readCharge(ctx, call, call.Charge) // Amazon deletes a session after 30 days.
	case call.Reference == noSession:
		return payments.State{Stage: payments.StageOpen}, nil
	}
	found, err := get[session](ctx, s, call.Partner, "checkoutSessions/"+call.Reference)
	switch {
	case remote.Missing(err):
	case err != nil:
		return payments.State{}, remote.Unanswered(err)
	case found.ChargeID != "":
		return s.readCharge(ctx, call, found.ChargeID)
	case found.Status.State == "Open":
		return payments.State{Stage: payments.StageApproved}, nil
	case found.Status.State != "Canceled":
		return payments.State{}, s.api.Garbled("checkout session")
	case found.Status.ReasonCode == "Declined":
		return payments.State{Stage: payments.StageDeclined}, nil
	}
	return payments.State{Stage: payments.StageLapsed}, nil
}

// Authorize implements payments.Provider. A session can be completed only once, so it needs no key.
func (s *Provider) Authorize(ctx context.Context, call payments.Call) (payments.State, error) {
	_, err := send[session](ctx, s, call.Partner, request{
		method: http.MethodPost, path: "checkoutSessions/" + call.Reference + "/complete",
		body: remote.JSON(map[string]price{"chargeAmount": priceOf(call.Amount)}),
	})
	return remote.Outcome(payments.StageApproved, err, func() (payments.State, error) { return s.Read(ctx, call) })
}
