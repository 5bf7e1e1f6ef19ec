package savings

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// Status is how far a contribution's payment has come.
type Status string

// The statuses. A refund leaves a contribution Settled.
const (
	Submitted  Status = "Submitted"
	Pending    Status = "Pending"
	Authorized Status = "Authorized"
	Settled    Status = "Settled"
	Failed     Status = "Failed"
	Canceled   Status = "Canceled"
)

// Statuses lists them all.
var Statuses = []Status{Submitted, Pending, Authorized, Settled, Failed, Canceled}

var statusOf = map[payments.Status]Status{
	payments.Created: Submitted, payments.Pending: Pending, payments.Authorized: Authorized, payments.Captured: Settled,
	payments.Failed: Failed, payments.Canceled: Canceled, payments.Expired: Canceled,
}

func (s Status) open() bool { return s == Submitted || s == Pending || s == Authorized }

// Pledge is what a contributor chooses.
type Pledge struct {
	Amount   money.Amount
	Provider Provider
	// Date is for show, and may be any day. Zero means today.
	Date        time.Time
	Contributor string
	Message     string
	// HideName and HideAmount keep those from the hosted page and the gift card, but not from the partner.
	HideName   bool
	HideAmount bool
}

// ShownName is the contributor's name as other people see it.
func (p Pledge) ShownName() string {
	if p.HideName || p.Contributor == "" {
		return "Anonymous"
	}
	return p.Contributor
}

// Contribution is one person's payment towards a goal.
type Contribution struct {
	ID     ID
	GoalID ID
	Pledge
	Status        Status
	RefundedMinor int64
	Version       int64
	PaymentID     uuid.UUID
	PayToken      string
}

// Refunded is what has gone back to the contributor.
func (c Contribution) Refunded() money.Amount { return c.Amount.Currency.Minor(c.RefundedMinor) }

// Kept is the amount less refunds.
func (c Contribution) Kept() money.Amount { return c.Amount.Minus(c.Refunded()) }

const selectContributions = `
	SELECT id, goal_id, amount AS "amount.minor", currency AS "amount.currency", provider, date, contributor, message,
	       hide_name, hide_amount, status, refunded AS refunded_minor, version, payment_id, pay_token
	FROM savings.contributions
	WHERE partner_id = $1`

// Contribution reads a contribution to a goal that has not been deleted.
func (s *Service) Contribution(ctx context.Context, p *partner.Partner, id ID) (Contribution, error) {
	contribution, err := getContribution(ctx, s.DB, p, id, "")
	if err == nil {
		_, err = s.Goal(ctx, p, contribution.GoalID)
	}
	if errors.Is(err, ErrNoGoal) {
		return Contribution{}, ErrNoContribution
	}
	return contribution, err
}

// AnyContribution reads a contribution even if its goal has been deleted.
func (s *Service) AnyContribution(ctx context.Context, p *partner.Partner, id ID) (Contribution, error) {
	return getContribution(ctx, s.DB, p, id, "")
}

func getContribution(ctx context.Context, q database.Querier, p *partner.Partner, id ID, locking string) (contribution Contribution, err error) {
	err = q.GetContext(ctx, &contribution, selectContributions+` AND id = $2 `+locking, p.ID, id)
	if errors.Is(err, sql.ErrNoRows) {
		err = whose(ctx, q, p, "savings.contributions", id, ErrNoContribution)
	}
	return contribution, err
}

// lockContribution shares the goal's lock and then takes the contribution's.
func lockContribution(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id ID) (Goal, Contribution, error) {
	contribution, err := getContribution(ctx, tx, p, id, "")
	if err != nil {
		return Goal{}, Contribution{}, err
	}
	goal, err := shareGoal(ctx, tx, p, contribution.GoalID)
	if err == nil {
		contribution, err = getContribution(ctx, tx, p, id, "FOR NO KEY UPDATE")
	}
	return goal, contribution, err
}

// save stores everything about a locked contribution that can change, as its next version.
func save(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, c Contribution) error {
	_, err := tx.ExecContext(ctx, `
		UPDATE savings.contributions
		SET amount = $3, provider = $4, date = $5, contributor = $6, message = $7, hide_name = $8, hide_amount = $9,
		    status = $10, refunded = $11, payment_id = $12, pay_token = $13, version = version + 1
		WHERE partner_id = $1 AND id = $2`,
		p.ID, c.ID, c.Amount.Minor, c.Provider, c.Date, c.Contributor, c.Message, c.HideName, c.HideAmount,
		c.Status, c.RefundedMinor, c.PaymentID, c.PayToken)
	return err
}
