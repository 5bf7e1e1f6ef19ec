package savings

import (
	"cmp"
	"context"
	"net/url"
	"strings"

	"github.com/jmoiron/sqlx"

	"potluck/platform/events"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// Listener keeps contributions in step with their payments.
type Listener struct{ *Service }

// Lock implements payments.Listener.
func (l Listener) Lock(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, payment payments.Payment) error {
	_, _, err := lockContribution(ctx, tx, p, ParseID(payment.Subject))
	return err
}

// Changed implements payments.Listener.
func (l Listener) Changed(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, change payments.Change) error {
	payment := change.After
	c, err := getContribution(ctx, tx, p, ParseID(payment.Subject), "")
	if err != nil {
		return err
	}
	if c.PaymentID == payment.ID {
		if err := follow(ctx, tx, p, c, payment); err != nil {
			return err
		}
	}
	if payment.Status != payments.Captured || change.Before.Status == payments.Captured {
		return nil
	}
	// A payer can beat a void. Money that nothing is waiting for any more goes back.
	goal, err := getGoal(ctx, tx, p, c.GoalID)
	if paidOut := goal.AsGiftCard && goal.ClosedAt != nil && !goal.WindingUp; err == nil && (c.PaymentID != payment.ID || goal.Deleted || paidOut) {
		_, err = l.Payments.RequestRefund(ctx, tx, p, payment.ID, nil, "Paid after it was canceled")
	}
	return err
}

func follow(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, c Contribution, payment payments.Payment) error {
	event := string(statusOf[payment.Status])
	if c.Status == statusOf[payment.Status] {
		if c.RefundedMinor == payment.RefundedMinor {
			return nil
		}
		event = "refunded"
	}
	c.Status, c.RefundedMinor = statusOf[payment.Status], payment.RefundedMinor
	if err := save(ctx, tx, p, c); err != nil {
		return err
	}
	return events.Publish(ctx, tx, c.event(p, event))
}

// Destination implements payments.Listener.
func (l Listener) Destination(ctx context.Context, p *partner.Partner, payment payments.Payment) (string, error) {
	c, err := getContribution(ctx, l.DB, p, ParseID(payment.Subject), "")
	if err != nil {
		return "", err
	}
	goal, err := l.AnyGoal(ctx, p, c.GoalID)
	if err != nil {
		return "", err
	}
	chosen := goal.ConfirmationURL
	if status := statusOf[payment.Status]; status == Failed || status == Canceled {
		chosen = goal.CancelURL
	}
	destination, err := url.Parse(cmp.Or(chosen, l.PageURL(goal)))
	if err != nil {
		return "", err
	}
	destination.RawQuery = strings.TrimPrefix(destination.RawQuery+"&Id="+c.ID.String(), "&")
	return destination.String(), nil
}
