package grouppurchase

import (
	"context"
	"errors"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/app"
	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

// update is a locked group and what is being changed about it.
type update struct {
	*Group
	service  *Service
	platform *app.Services
	tx       *sqlx.Tx
	partner  *partner.Partner

	savedMembers map[int64]Member
	deleted      bool
	// requested are the payments that have been given an intent.
	requested []uuid.UUID

	changes    []Status
	events     []events.Event
	letters    []letter
	pushes     []Purchase
	lastPushed watched
}

func (s *Service) begin(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id string) (*update, error) {
	group, err := loadGroup(ctx, tx, p, id, "FOR UPDATE")
	if err != nil {
		return nil, err
	}
	u := &update{
		Group: group, service: s, platform: s.platform, tx: tx, partner: p,
		savedMembers: map[int64]Member{}, lastPushed: group.watched(),
	}
	for _, member := range group.Members {
		u.savedMembers[member.ID] = *member
	}
	return u, nil
}

// apply carries out what time has brought about, then the action, then what follows from both.
func (s *Service) apply(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id string, act step) (*update, error) {
	u, err := s.begin(ctx, tx, p, id)
	if err != nil {
		return nil, err
	}
	return u, u.run(ctx, (*update).catchUp, act, (*update).finish)
}

// step is one part of an update.
type step func(*update, context.Context) error

func (u *update) run(ctx context.Context, steps ...step) error {
	for _, next := range steps {
		if err := next(u, ctx); err != nil {
			return err
		}
	}
	return nil
}

func (u *update) finish(ctx context.Context) error {
	if u.deleted {
		return u.writeEvents(ctx)
	}
	return u.run(ctx, (*update).settle, (*update).savePurchase, (*update).saveMembers,
		(*update).writeChanges, (*update).writeEvents, (*update).writeLetters, (*update).writePushes)
}

// perform runs a person's action, once for the context's idempotency key, and answers with what
// result makes of the group afterwards.
func perform[T any](ctx context.Context, s *Service, p *partner.Partner, id string, act step, result func(*Group) T) (T, error) {
	var requested []uuid.UUID
	answer, err := idempotency.Once(ctx, s.platform.Idempotency, p, func(tx *sqlx.Tx) (answer T, err error) {
		u, err := s.apply(ctx, tx, p, id, act)
		if err != nil {
			return answer, err
		}
		requested = u.requested
		return result(u.Group), nil
	})
	if err == nil && !idempotency.Replayed(ctx) {
		s.hurry(ctx, p, requested)
	}
	return answer, err
}

// change is perform for an action that answers with the purchase.
func (s *Service) change(ctx context.Context, p *partner.Partner, id string, act step) (Purchase, error) {
	return perform(ctx, s, p, id, act, func(g *Group) Purchase { return g.Purchase })
}

// changeAndFollow is change for an action whose outcome rests with the provider. It answers with
// the purchase as it stands once a prompt provider has done its part.
func (s *Service) changeAndFollow(ctx context.Context, p *partner.Partner, id string, act step) (Purchase, error) {
	purchase, err := s.change(ctx, p, id, act)
	if err != nil || idempotency.Replayed(ctx) {
		return purchase, err
	}
	_ = s.payOut(ctx, p, purchase.ID) // Its job tries again.
	if purchase, err = s.Get(ctx, p, purchase.ID.String()); err != nil {
		return Purchase{}, err
	}
	return purchase, idempotency.Revise(ctx, s.platform.Idempotency, purchase)
}

// maintain runs an update that no idempotency key guards. A purchase that was deleted needs none.
func (s *Service) maintain(ctx context.Context, p *partner.Partner, id uuid.UUID, act step) error {
	u, err := database.TransactValue(ctx, s.platform.DB, func(tx *sqlx.Tx) (*update, error) {
		return s.apply(ctx, tx, p, id.String(), act)
	})
	if errors.Is(err, ErrNotFound) {
		return nil
	}
	if err == nil {
		s.hurry(ctx, p, u.requested)
	}
	return err
}
