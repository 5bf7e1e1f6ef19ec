package stripe

import (
	"context"
	"crypto/hmac"
	"crypto/sha256"
	"encoding/hex"
	"encoding/json"
	"net/http"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/google/uuid"

	"potluck/platform/partner"
	"potluck/platform/payments"
)

const signatureLifetime = 5 * time.Minute

// Notice implements payments.Connector. It reads only names, which every version of the API spells alike.
func (s *Provider) Notice(_ context.Context, p *partner.Partner, header http.Header, body []byte) (payments.Notice, error) {
	if !signed(header.Get("Stripe-Signature"), body, webhookSecret.Of(p)) {
		return payments.Notice{}, payments.ErrForged
	}
	var event struct {
		Data struct {
			Object struct {
				Intent   string `json:"payment_intent"`
				Metadata struct {
					Payment string `json:"potluck_payment"`
				}
			}
		}
	}
	// An event of another shape is about none of Potluck's payments.
	_ = json.Unmarshal(body, &event)
	id, _ := uuid.Parse(event.Data.Object.Metadata.Payment)
	return payments.Notice{Payment: id, Charge: event.Data.Object.Intent}, nil
}

// signed accepts any one of the signatures, since there are two while a secret is being replaced.
func signed(header string, body []byte, secret string) bool {
	parts := map[string][]string{}
	for part := range strings.SplitSeq(header, ",") {
		name, value, _ := strings.Cut(strings.TrimSpace(part), "=")
		parts[name] = append(parts[name], value)
	}
	stamp := strings.Join(parts["t"], ",")
	seconds, err := strconv.ParseInt(stamp, 10, 64)
	if err != nil || time.Since(time.Unix(seconds, 0)).Abs() > signatureLifetime {
		return false
	}
	mac := hmac.New(sha256.New, []byte(secret))
	mac.Write([]byte(stamp + "."))
	mac.Write(body)
	want := []byte(hex.EncodeToString(mac.Sum(nil)))
	return slices.ContainsFunc(parts["v1"], func(given string) bool { return hmac.Equal([]byte(given), want) })
}
