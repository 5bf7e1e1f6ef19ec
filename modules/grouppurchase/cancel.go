package grouppurchase

import (
	"context"

	"potluck/platform/partner"
)

// Cancel ends a purchase for good and releases its holds. None of its money may stand captured.
func (s *Service) Cancel(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	return s.change(ctx, p, id, (*update).cancel)
}

// MayCancel reports whether Cancel would succeed.
func (g *Group) MayCancel() bool {
	return g.Status.Allows(ActionCancel) && len(g.holdsIn(HoldCaptured)) == 0
}

func (u *update) cancel(ctx context.Context) error {
	if err := u.Status.check(ActionCancel); err != nil {
		return err
	}
	if !u.MayCancel() {
		return ErrState.Saying("Some shares have been captured, so the purchase must be refunded instead.")
	}
	if u.Status != Refunded {
		u.tellAll(u.Present(), "canceled")
	}
	if err := u.releaseAll(ctx); err != nil {
		return err
	}
	return u.move(ActionCancel)
}

// Delete removes a purchase that never collected anything, and returns it as it last stood. Its
// holds are released, its links stop working and its purchase_id can be used again.
func (s *Service) Delete(ctx context.Context, p *partner.Partner, id string) (Purchase, error) {
	return s.change(ctx, p, id, (*update).delete)
}

func (u *update) delete(ctx context.Context) error {
	if err := u.move(ActionDelete); err != nil {
		return err
	}
	if len(u.holdsIn(HoldCaptured, HoldRefunded)) > 0 {
		return ErrState.Saying("Funds have been collected for this purchase, so its record must stay.")
	}
	if err := u.releaseAll(ctx); err != nil {
		return err
	}
	u.deleted = true
	u.publish("deleted", nil)
	_, err := u.tx.ExecContext(ctx, `DELETE FROM grouppurchase.purchases WHERE partner_id = $1 AND id = $2`, u.PartnerID, u.ID)
	return err
}
