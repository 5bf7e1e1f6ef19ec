package grouppurchase

import (
	"context"
	"encoding/json"
	"net/http"
	"net/url"
	"time"

	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/outbound"
	"potluck/platform/partner"
)

const (
	pushLane = "grouppurchase-pushes"
	// A merchant takes one worker at most, and a worker that waits holds no database connection.
	pushWorkers   = 32
	pushTimeout   = 10 * time.Second
	pushLease     = time.Minute
	eventsPerPush = 50
	longestPause  = time.Hour
)

type pushJob struct {
	Partner partner.ID `json:"partner"`
}

func (pushJob) Kind() string { return Name + ".push" }

func (pushJob) InsertOpts() river.InsertOpts { return river.InsertOpts{Queue: pushLane} }

// workPush sends the merchant's oldest events. Only the job with the merchant's lease does, which
// keeps them in order. Any other job ends at once, since the holder looks for more before it ends.
func (s *Service) workPush(ctx context.Context, job *river.Job[pushJob]) error {
	p, err := s.platform.Partners.Get(ctx, job.Args.Partner)
	if err != nil {
		return err
	}
	failures, err := s.takeLease(ctx, p, job.ID)
	if err != nil {
		return database.OrMissing(err, nil)
	}
	if err := s.pushOldest(ctx, p); err != nil {
		return s.pause(ctx, p, job.ID, failures, err)
	}
	return s.endLease(ctx, p, job.ID)
}

// takeLease returns the number of failures in a row, or sql.ErrNoRows if another job has the lease.
func (s *Service) takeLease(ctx context.Context, p *partner.Partner, jobID int64) (failures int, err error) {
	err = s.platform.DB.GetContext(ctx, &failures, `
		INSERT INTO grouppurchase.push_leases AS lease (partner_id, job_id, held_until)
		VALUES ($1, $2, now() + make_interval(secs => $3))
		ON CONFLICT (partner_id) DO UPDATE SET job_id = excluded.job_id, held_until = excluded.held_until, retry_at = NULL
		WHERE lease.job_id = excluded.job_id OR lease.held_until <= now()
		RETURNING failures`, p.ID, jobID, pushLease.Seconds())
	return failures, err
}

func (s *Service) endLease(ctx context.Context, p *partner.Partner, jobID int64) error {
	_, err := s.platform.DB.ExecContext(ctx, `
		UPDATE grouppurchase.push_leases SET held_until = now(), failures = 0, failure = ''
		WHERE partner_id = $1 AND job_id = $2`, p.ID, jobID)
	if err != nil {
		return err
	}
	backlog, err := s.PushBacklog(ctx, p)
	if err == nil && backlog.Events > 0 {
		return river.JobSnooze(0)
	}
	return err
}

// pause keeps the lease through a wait that doubles with each failure, so that new events do not cut it short.
func (s *Service) pause(ctx context.Context, p *partner.Partner, jobID int64, failures int, cause error) error {
	const mostDoublings = 12
	wait := min(time.Second<<min(failures, mostDoublings), longestPause)
	s.platform.Log.Warn("push failed", zap.String("partner", p.Name), zap.Duration("retry_in", wait), zap.Error(cause))
	_, err := s.platform.DB.ExecContext(ctx, `
		UPDATE grouppurchase.push_leases
		SET held_until = now() + make_interval(secs => $3), retry_at = $4, failures = failures + 1, failure = $5
		WHERE partner_id = $1 AND job_id = $2`, p.ID, jobID, wait.Seconds(), p.Now().Add(wait), fault.From(cause).Message)
	if err != nil {
		return err
	}
	return river.JobSnooze(wait)
}

type storedPush struct {
	ID    int64
	Event []byte
}

// pushOldest drops the events of a merchant that no longer has a hook.
func (s *Service) pushOldest(ctx context.Context, p *partner.Partner) error {
	var oldest []storedPush
	err := s.platform.DB.SelectContext(ctx, &oldest, `
		SELECT id, event FROM grouppurchase.pushes WHERE partner_id = $1 ORDER BY id LIMIT $2`, p.ID, eventsPerPush)
	if err == nil && len(oldest) > 0 && pushHook.isSet(p) {
		err = s.deliver(ctx, p, oldest)
	}
	if err != nil {
		return err
	}
	_, err = s.platform.DB.ExecContext(ctx, `DELETE FROM grouppurchase.pushes WHERE partner_id = $1 AND id = ANY ($2)`,
		p.ID, database.Integers(oldest, func(push storedPush) int64 { return push.ID }))
	return err
}

type pushBody struct {
	MerchantID   string            `json:"merchant_id"`
	MerchantAuth string            `json:"merchant_auth"`
	Action       string            `json:"action"`
	Events       []json.RawMessage `json:"events"`
}

func (s *Service) deliver(ctx context.Context, p *partner.Partner, pushes []storedPush) error {
	body := pushBody{MerchantID: p.Name, MerchantAuth: merchantAuth.Of(p), Action: pushHook.action}
	for _, push := range pushes {
		event, err := s.platform.Key.Open(pushSealPurpose, push.Event)
		if err != nil {
			return err
		}
		body.Events = append(body.Events, event)
	}
	encoded, err := json.Marshal(body)
	if err != nil {
		return err
	}
	answer, err := s.call(ctx, outbound.Request{
		Method: http.MethodPost, URL: pushHook.address(p, url.Values{}), Body: encoded,
		Header: http.Header{"Content-Type": {"application/json"}},
	}, pushTimeout)
	if err == nil && !answer.Get("result").Bool() {
		err = fault.New(fault.Refused, `The answer was not {"result": true}.`)
	}
	return err
}

// RetryPushes is a sweep that ends a pause once it is over by the partner's clock, and takes over
// from a job that died. It names no next time, so a clock that is moved does not halt for it.
func (s *Service) RetryPushes(ctx context.Context, p *partner.Partner) (*time.Time, error) {
	err := database.Transact(ctx, s.platform.DB, func(tx *sqlx.Tx) error {
		var freed partner.ID
		err := tx.GetContext(ctx, &freed, `
			UPDATE grouppurchase.push_leases SET held_until = now(), retry_at = NULL
			WHERE partner_id = $1 AND (retry_at <= $2 OR held_until <= now())
			  AND EXISTS (SELECT FROM grouppurchase.pushes WHERE partner_id = $1)
			RETURNING partner_id`, p.ID, p.Now())
		if err != nil {
			return database.OrMissing(err, nil)
		}
		return s.platform.Jobs.Enqueue(ctx, tx, pushJob{freed})
	})
	return nil, err
}

// PushBacklog is what a merchant's push hook has yet to acknowledge.
type PushBacklog struct {
	Events int
	// Failure is why the last attempt failed, if it did.
	Failure string
}

// PushBacklog reports on the partner's push hook.
func (s *Service) PushBacklog(ctx context.Context, p *partner.Partner) (backlog PushBacklog, err error) {
	err = s.platform.DB.GetContext(ctx, &backlog, `
		SELECT (SELECT count(*) FROM grouppurchase.pushes WHERE partner_id = $1) AS events,
		       coalesce((SELECT failure FROM grouppurchase.push_leases WHERE partner_id = $1), '') AS failure`, p.ID)
	return backlog, err
}
