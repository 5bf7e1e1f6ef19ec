package amazon

import (
	"context"
	"crypto"
	"crypto/rsa"
	_ "crypto/sha1" // Version 1 of SNS's signatures.
	"crypto/x509"
	"encoding/base64"
	"encoding/json"
	"encoding/pem"
	"net/http"
	"regexp"
	"strings"

	"github.com/google/uuid"

	"potluck/platform/outbound"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/payments/remote"
)

var (
	// The region's form is spelled out, since a bucket named "sns" would have a host under s3.amazonaws.com.
	certificateURL = regexp.MustCompile(`^https://sns\.[a-z]{2}(-[a-z]+)+-\d\.amazonaws\.com/[\w-]+\.pem$`)
	signedFields   = strings.Fields("Message MessageId Subject SubscribeURL Timestamp Token TopicArn Type")
	hashOfVersion  = map[string]crypto.Hash{"1": crypto.SHA1, "2": crypto.SHA256}
)

// envelope is an SNS message.
type envelope map[string]json.RawMessage

func (e envelope) text(name string) (text string) {
	_ = json.Unmarshal(e[name], &text) // What is absent, or not text, counts as empty.
	return text
}

// Notice implements payments.Connector. SNS signs for any of its customers, so the payment's id is
// taken from Amazon Pay's own answer.
func (s *Provider) Notice(ctx context.Context, p *partner.Partner, _ http.Header, body []byte) (notice payments.Notice, err error) {
	var sent envelope
	if json.Unmarshal(body, &sent) != nil {
		return notice, payments.ErrForged
	}
	if err := s.verify(ctx, p, sent); err != nil {
		return notice, err
	}
	var message struct{ ObjectType, ChargePermissionID string }
	_ = json.Unmarshal([]byte(sent.text("Message")), &message) // A message of another shape is about none of Potluck's payments.
	if !validID.MatchString(message.ChargePermissionID) {
		return notice, nil
	}
	permission, err := get[struct{ MerchantMetadata metadata }](ctx, s, p, "chargePermissions/"+message.ChargePermissionID)
	if err != nil && !remote.Refused(err) {
		return notice, err
	}
	notice.Payment, _ = uuid.Parse(permission.MerchantMetadata.Reference)
	if message.ObjectType == "CHARGEBACK" {
		notice.Alert = "Amazon Pay reports a chargeback on " + message.ChargePermissionID + ". See Seller Central, and record it if it is lost."
	}
	return notice, nil
}

func (s *Provider) verify(ctx context.Context, p *partner.Partner, sent envelope) error {
	hash, known := hashOfVersion[sent.text("SignatureVersion")]
	signature, err := base64.StdEncoding.DecodeString(sent.text("Signature"))
	if err != nil || !known {
		return payments.ErrForged
	}
	key, err := s.certificate(ctx, p, sent.text("SigningCertURL"))
	if err != nil {
		return err
	}
	digest := hash.New()
	for _, name := range signedFields {
		if value := sent.text(name); value != "" {
			digest.Write([]byte(name + "\n" + value + "\n"))
		}
	}
	if rsa.VerifyPKCS1v15(key, hash, digest.Sum(nil), signature) != nil {
		return payments.ErrForged
	}
	return nil
}

// TrustsCertificate reports whether a notice for the partner may name a certificate at the address.
func TrustsCertificate(p *partner.Partner, address string) bool {
	if home := regionOf(p); home.apiURL == home.scriptURL {
		return strings.HasPrefix(address, home.apiURL+"/")
	}
	return certificateURL.MatchString(address)
}

func (s *Provider) certificate(ctx context.Context, p *partner.Partner, address string) (*rsa.PublicKey, error) {
	if !TrustsCertificate(p, address) {
		return nil, payments.ErrForged
	}
	if key, known := s.certificates.Get(address); known {
		return key, nil
	}
	response, err := s.api.Outbound.Do(ctx, outbound.Request{URL: address}, outbound.Limits{})
	if err != nil {
		return nil, payments.ErrUnknown.Saying("The notice's certificate could not be fetched.")
	}
	if block, _ := pem.Decode(response.Body); block != nil {
		if certificate, err := x509.ParseCertificate(block.Bytes); err == nil {
			if key, isRSA := certificate.PublicKey.(*rsa.PublicKey); isRSA {
				s.certificates.Add(address, key)
				return key, nil
			}
		}
	}
	return nil, payments.ErrForged
}
