package paypal

import (
	"bytes"
	"context"
	"encoding/json"
	"net/http"
	"slices"
	"strings"

	"github.com/google/uuid"

	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

// resource has the places in which an order, a capture, a refund or a dispute names its payment.
type resource struct {
	CustomID string     `json:"custom_id"`
	Units    []resource `json:"purchase_units"`
	Links    []link
	Disputed []struct {
		CaptureID string `json:"seller_transaction_id"`
	} `json:"disputed_transactions"`
}

// Notice implements payments.Connector.
func (s *Provider) Notice(ctx context.Context, p *partner.Partner, header http.Header, body []byte) (payments.Notice, error) {
	if err := s.verify(ctx, p, header, body); err != nil {
		return payments.Notice{}, err
	}
	var event struct{ Resource resource }
	_ = json.Unmarshal(body, &event) // An event of another shape is about none of Potluck's payments.
	return event.Resource.notice(), nil
}

func (r resource) notice() (notice payments.Notice) {
	if len(r.Units) > 0 {
		return r.Units[0].notice()
	}
	notice.Payment, _ = uuid.Parse(r.CustomID)
	for _, link := range r.Links {
		if _, id, found := strings.Cut(link.Href, "/payments/captures/"); found && link.Rel == "up" {
			notice.Charge = id
		}
	}
	if len(r.Disputed) > 0 {
		notice.Charge = r.Disputed[0].CaptureID
	}
	return notice
}

// verify asks PayPal. The event goes in as it came, since encoding/json would change its bytes.
func (s *Provider) verify(ctx context.Context, p *partner.Partner, header http.Header, body []byte) error {
	fields := map[string]string{"webhook_id": webhookID.Of(p)}
	for _, name := range []string{"auth_algo", "cert_url", "transmission_id", "transmission_sig", "transmission_time"} {
		if fields[name] = header.Get("Paypal-" + strings.ReplaceAll(name, "_", "-")); fields[name] == "" {
			return payments.ErrForged
		}
	}
	if !json.Valid(body) || !bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")) {
		return payments.ErrForged
	}
	verdict, err := send[struct {
		Status string `json:"verification_status"`
	}](ctx, s, p, outbound.Request{
		Method: http.MethodPost, URL: "/v1/notifications/verify-webhook-signature",
		Body: slices.Concat(bytes.TrimSuffix(remote.JSON(fields), []byte("}")), []byte(`,"webhook_event":`), body, []byte("}")),
	})
	if remote.Refused(err) || (err == nil && verdict.Status != "SUCCESS") {
		return payments.ErrForged
	}
	return err
}
