package savings

import (
	"context"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Amendment is a contribution as its client wants it to be.
type Amendment struct {
	Pledge
	// Status must stay as it is or become Canceled.
	Status  Status
	Version int64
}

// Amend changes a contribution that is still at the amendment's version. A new amount or provider
// voids the payment and starts another, with a new ProviderURL.
func (s *Service) Amend(ctx context.Context, p *partner.Partner, id ID, amendment Amendment) (Contribution, error) {
	before, err := database.TransactValue(ctx, s.DB, func(tx *sqlx.Tx) (Contribution, error) {
		goal, before, err := lockContribution(ctx, tx, p, id)
		if err == nil {
			err = s.amend(ctx, tx, p, goal, before, amendment)
		}
		return before, err
	})
	switch {
	case err != nil:
		return Contribution{}, err
	case amendment.Status != before.Status:
		return s.awaitCancellation(ctx, p, before)
	case before.reprices(amendment.Pledge):
		// Should the provider not answer now, a job voids the old checkout.
		_, _ = s.Payments.Sync(ctx, p, before.PaymentID)
	}
	return getContribution(ctx, s.DB, p, id, "")
}

func (p Pledge) reprices(other Pledge) bool {
	return p.Amount != other.Amount || p.Provider != other.Provider
}

func (s *Service) amend(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, goal Goal, before Contribution, amendment Amendment) error {
	after, cancels := before, amendment.Status != before.Status
	after.Pledge = amendment.Pledge
	switch err := checkVersion(amendment.Version, before.Version); {
	case err != nil:
		return err
	case cancels && amendment.Status != Canceled:
		return fault.Field("Status", "can only be changed to Canceled; the payment decides the rest")
	case !before.reprices(after.Pledge):
	case before.Status != Submitted || cancels:
		return ErrState.Saying("Amount and ProviderName can change only while the contribution is Submitted.")
	case !goal.Open(p):
		return ErrState.Saying("Amount and ProviderName cannot change once the goal has ended.")
	default:
		draft, err := s.draftPayment(goal, after)
		if err != nil {
			return err
		}
		payment, err := s.Payments.Start(ctx, tx, p, draft)
		if err != nil {
			return err
		}
		after.PaymentID, after.PayToken = payment.ID, payment.Token
	}
	if err := save(ctx, tx, p, after); err != nil {
		return err
	}
	if cancels || after.PaymentID != before.PaymentID {
		return s.requestVoid(ctx, tx, p, before)
	}
	return nil
}

// Cancel ends a contribution that has not been charged.
func (s *Service) Cancel(ctx context.Context, p *partner.Partner, id ID) (Contribution, error) {
	contribution, err := database.TransactValue(ctx, s.DB, func(tx *sqlx.Tx) (Contribution, error) {
		_, contribution, err := lockContribution(ctx, tx, p, id)
		if err == nil {
			err = s.requestVoid(ctx, tx, p, contribution)
		}
		return contribution, err
	})
	if err != nil {
		return Contribution{}, err
	}
	return s.awaitCancellation(ctx, p, contribution)
}

func (s *Service) requestVoid(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, c Contribution) error {
	if !c.Status.open() {
		return cannotCancel(c)
	}
	return s.Payments.RequestVoid(ctx, tx, p, c.PaymentID)
}

// awaitCancellation lets the provider decide a race with the payer.
func (s *Service) awaitCancellation(ctx context.Context, p *partner.Partner, c Contribution) (Contribution, error) {
	if _, err := s.Payments.Sync(ctx, p, c.PaymentID); err != nil {
		return Contribution{}, err
	}
	c, err := getContribution(ctx, s.DB, p, c.ID, "")
	if err == nil && c.Status != Canceled {
		err = cannotCancel(c)
	}
	return c, err
}

func cannotCancel(c Contribution) error {
	return ErrState.Saying("The contribution is %s, so it cannot be canceled.", c.Status)
}
