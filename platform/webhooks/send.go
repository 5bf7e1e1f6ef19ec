package webhooks

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"strconv"
	"sync"
	"time"

	standard "github.com/standard-webhooks/standard-webhooks/libraries/go"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/outbound"
)

const (
	callsAtOnce = 8
	callTimeout = 10 * time.Second
	// A delivery whose node died in the middle of a call is taken up again after this long.
	lease = callTimeout + 5*time.Second

	firstRetry  = 2 * time.Second
	longestWait = 6 * time.Hour
	retryPeriod = 72 * time.Hour
	// An answer's body is not used, so only a little of it is read.
	answerBytes = 4 << 10
)

type claimed struct {
	events.Event
	StartedAt time.Time
}

// sendDue makes the next few calls that are due, and reports whether there were any.
func (s *Service) sendDue(ctx context.Context, webhook target) (bool, error) {
	var due []claimed
	err := s.db.SelectContext(ctx, &due, `
		UPDATE platform.deliveries d SET next_at = now() + make_interval(secs => $3)
		FROM platform.events e
		WHERE d.partner_id = $1 AND d.webhook_id = $2 AND e.partner_id = $1 AND e.id = d.event_id AND d.event_id = ANY (ARRAY(
			SELECT event_id FROM platform.deliveries WHERE partner_id = $1 AND webhook_id = $2 AND next_at <= now()
			ORDER BY next_at LIMIT $4 FOR NO KEY UPDATE SKIP LOCKED
		))
		RETURNING e.id, e.type, e.occurred_at, e.data, d.started_at`, webhook.PartnerID, webhook.ID, lease.Seconds(), callsAtOnce)
	var calls sync.WaitGroup
	failures := make([]error, len(due))
	for i, delivery := range due {
		calls.Go(func() { failures[i] = s.send(ctx, webhook, delivery) })
	}
	calls.Wait()
	return len(due) > 0, errors.Join(append(failures, err)...)
}

func (s *Service) send(ctx context.Context, webhook target, delivery claimed) error {
	attempt := Attempt{At: time.Now().UTC().Truncate(time.Millisecond)}
	request, err := s.sign(webhook, delivery.Event, attempt.At)
	if err != nil {
		return err
	}
	response, err := s.client.Do(ctx, request, outbound.Limits{Timeout: callTimeout, BodyBytes: answerBytes})
	if attempt.Status = response.Status; attempt.Status == 0 {
		attempt.Error = fault.From(err).Message
	}
	if ctx.Err() != nil {
		attempt.Error = "Potluck was stopped during the call."
	}
	status, next := outcome(attempt, delivery.StartedAt, time.Now())
	recording, cancel := context.WithTimeout(context.WithoutCancel(ctx), lease-callTimeout)
	defer cancel()
	// If the delivery was resent meanwhile, that stands.
	_, err = s.db.ExecContext(recording, `
		UPDATE platform.deliveries SET status = $5, next_at = $6, attempts = attempts || $7
		WHERE partner_id = $1 AND webhook_id = $2 AND event_id = $3 AND started_at = $4`,
		webhook.PartnerID, webhook.ID, delivery.ID, delivery.StartedAt, status, next, database.JSON[[]Attempt]{V: []Attempt{attempt}})
	return err
}

// outcome waits as long again as the delivery has taken so far, which doubles the wait each time.
func outcome(attempt Attempt, startedAt, now time.Time) (status Status, next *time.Time) {
	age := now.Sub(startedAt)
	switch {
	case attempt.Status/100 == 2:
		return Delivered, nil
	case age >= retryPeriod:
		return Failed, nil
	}
	return Pending, new(now.Add(min(max(age, firstRetry), longestWait)))
}

func (s *Service) sign(webhook target, event events.Event, at time.Time) (request outbound.Request, err error) {
	secret, err := s.key.Open(secretPurpose, webhook.Secret)
	if err != nil {
		return request, err
	}
	signer, signerErr := standard.NewWebhook(string(secret))
	body, bodyErr := json.Marshal(event)
	if err := errors.Join(signerErr, bodyErr); err != nil {
		return request, err
	}
	signature, err := signer.Sign(event.ID.String(), at, body)
	return outbound.Request{Method: http.MethodPost, URL: webhook.URL, Body: body, Header: http.Header{
		"Content-Type":      {"application/json"},
		"Webhook-Id":        {event.ID.String()},
		"Webhook-Timestamp": {strconv.FormatInt(at.Unix(), 10)},
		"Webhook-Signature": {signature},
	}}, err
}
