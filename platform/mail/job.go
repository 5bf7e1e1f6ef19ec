package mail

import (
	"context"
	"errors"

	"github.com/google/uuid"
	"github.com/riverqueue/river"

	"potluck/platform/fault"
	"potluck/platform/jobs"
	"potluck/platform/partner"
)

const (
	lane        = "mail"
	laneWorkers = 2
	// With the queue's back-off, the last of these attempts is about two days after the first.
	mostAttempts = 16
)

type sendJob struct {
	Partner partner.ID `json:"partner"`
	Message uuid.UUID  `json:"message"`
}

func (sendJob) Kind() string { return "mail.send" }

func (sendJob) InsertOpts() river.InsertOpts {
	return river.InsertOpts{Queue: lane, MaxAttempts: mostAttempts}
}

// Schedule has the queue send mail. A node with no mail server leaves that to the others.
func (o *Outbox) Schedule(partners *partner.Store) {
	if o.sender == nil {
		return
	}
	o.queue.Lane(lane, laneWorkers)
	jobs.Handle(o.queue, func(ctx context.Context, job *river.Job[sendJob]) error {
		p, err := partners.Get(ctx, job.Args.Partner)
		if err != nil {
			return err
		}
		return o.deliver(ctx, p, job.Args.Message, job.Attempt >= job.MaxAttempts)
	})
}

func (o *Outbox) deliver(ctx context.Context, p *partner.Partner, id uuid.UUID, lastAttempt bool) error {
	message, err := o.Get(ctx, p, id)
	if fault.IsKind(err, fault.NotFound) {
		return nil // It was erased while it waited.
	}
	if err != nil || message.Status != Queued {
		return err
	}
	status, complaint := Sent, ""
	failure := o.sender.send(ctx, p.Name, message)
	if failure != nil {
		status, complaint = Queued, failure.Error()
		if lastAttempt || isPermanent(failure) {
			status, failure = Failed, nil
		}
	}
	_, err = o.db.ExecContext(ctx, `
		UPDATE platform.mail SET status = $3, failure = $4 WHERE partner_id = $1 AND id = $2`, p.ID, id, status, complaint)
	return errors.Join(failure, err)
}
