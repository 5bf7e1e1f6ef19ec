package webhooks

import (
	"context"
	"sync"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"
	"github.com/riverqueue/river"
	"go.uber.org/zap"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/jobs"
	"potluck/platform/partner"
)

const (
	eventsPerRound = 500
	// Each webhook has a goroutine of its own, so a slow receiver delays no other until this many are slow.
	mostAtOnce   = 64
	logRetention = 30 * 24 * time.Hour
)

// target is a webhook that has work waiting.
type target struct {
	PartnerID partner.ID
	ID        uuid.UUID
	URL       string
	Secret    []byte
}

type pruneJob struct{}

func (pruneJob) Kind() string { return "webhooks.prune" }

// Schedule has every node deliver events, and the queue prune the log.
func (s *Service) Schedule(queue *jobs.Queue) {
	queue.Run(s.dispatch)
	queue.Every(time.Hour, pruneJob{})
	jobs.Handle(queue, func(ctx context.Context, _ *river.Job[pruneJob]) error {
		_, err := s.db.ExecContext(ctx, `
			DELETE FROM platform.deliveries WHERE status <> 'pending' AND started_at < $1`, time.Now().Add(-logRetention))
		return err
	})
}

func (s *Service) dispatch(ctx context.Context, ticks <-chan time.Time) {
	var working sync.WaitGroup
	defer working.Wait()
	busy, finished := map[uuid.UUID]bool{}, make(chan uuid.UUID, mostAtOnce)
	for {
		select {
		case <-ctx.Done():
			return
		case id := <-finished:
			delete(busy, id)
		case <-ticks:
			waiting, err := s.waiting(ctx)
			s.warn(ctx, err)
			for _, webhook := range waiting {
				if busy[webhook.ID] || len(busy) == mostAtOnce {
					continue
				}
				busy[webhook.ID] = true
				working.Go(func() {
					s.warn(ctx, s.serve(ctx, webhook))
					finished <- webhook.ID
				})
			}
		}
	}
}

func (s *Service) warn(ctx context.Context, err error) {
	if err != nil && ctx.Err() == nil {
		s.log.Warn("webhooks will be tried again", zap.Error(err))
	}
}

func (s *Service) waiting(ctx context.Context) (found []target, err error) {
	err = s.db.SelectContext(ctx, &found, `
		SELECT partner_id, id, url, secret FROM platform.webhooks w
		WHERE (SELECT true FROM platform.events WHERE partner_id = w.partner_id AND position IS NULL ORDER BY id LIMIT 1)
		   OR (SELECT max(position) FROM platform.events WHERE partner_id = w.partner_id) > w.position
		   OR (SELECT min(next_at) FROM platform.deliveries WHERE partner_id = w.partner_id AND webhook_id = w.id) <= now()
		ORDER BY random()`)
	return found, err
}

// serve works until nothing is due.
func (s *Service) serve(ctx context.Context, webhook target) error {
	p, err := s.partners.Get(ctx, webhook.PartnerID)
	for more := true; more && err == nil; {
		var queued, sent bool
		if queued, err = s.queue(ctx, p, webhook); err == nil {
			sent, err = s.sendDue(ctx, webhook)
		}
		more = queued || sent
	}
	return err
}

// queue turns the next events into deliveries, and reports whether there were any.
func (s *Service) queue(ctx context.Context, p *partner.Partner, webhook target) (bool, error) {
	return database.TransactValue(ctx, s.db, func(tx *sqlx.Tx) (moved bool, err error) {
		last, err := events.Place(ctx, tx, p, eventsPerRound)
		if err != nil {
			return false, err
		}
		err = tx.GetContext(ctx, &moved, `
			WITH behind AS (
				SELECT position AS after, least($3, position + $4) AS through, types FROM platform.webhooks
				WHERE partner_id = $1 AND id = $2 AND position < $3 FOR NO KEY UPDATE
			), moved AS (
				UPDATE platform.webhooks SET position = through FROM behind WHERE partner_id = $1 AND id = $2
			), queued AS (
				INSERT INTO platform.deliveries (partner_id, webhook_id, event_id)
				SELECT $1, $2, e.id FROM behind
				JOIN platform.events e ON e.partner_id = $1 AND e.position > after AND e.position <= through
				WHERE cardinality(types) = 0 OR e.type ^@ ANY (types)
			)
			SELECT EXISTS (SELECT FROM behind)`, p.ID, webhook.ID, last, eventsPerRound)
		return moved, err
	})
}
