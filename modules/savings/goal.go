package savings

import (
	"context"
	"database/sql"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/platform/money"
	"potluck/platform/partner"
)

// PagesPath is where goals' hosted pages are.
const PagesPath = "/goals"

// Details are what a client chooses about a goal.
type Details struct {
	ExternalID string
	Name       string
	Currency   money.Currency
	// StartingMinor was saved elsewhere. It counts towards the target, but is not in the ledger.
	StartingMinor int64
	TargetMinor   int64
	// EndDate is the last day that takes contributions, or nil for no end.
	EndDate         *time.Time
	Providers       database.JSON[[]Provider]
	ConfirmationURL string
	CancelURL       string
	// AsGiftCard collects into the partner's own account, and pays the recipient with a card at the end.
	AsGiftCard     bool
	RecipientName  string
	RecipientEmail string
}

// Goal is something that people are saving up for.
type Goal struct {
	PartnerID partner.ID
	ID        ID
	// Token is the secret in the hosted page's link.
	Token string
	Details
	AccountID ledger.AccountID
	Version   int64
	CreatedAt time.Time
	ClosedAt  *time.Time
	Deleted   bool
	WindingUp bool
	// BalanceMinor is the ledger account's, and PaidOutMinor what has left it for the gift card.
	BalanceMinor int64
	PaidOutMinor int64
	GiftCardID   *uuid.UUID

	SealedCredentials []byte `json:"-"`
}

// AccountName is the name of the goal's account in the ledger.
func (g Goal) AccountName() string { return "savings:goal:" + g.ID.String() }

// Target is the amount to reach.
func (g Goal) Target() money.Amount { return g.Currency.Minor(g.TargetMinor) }

// Current is the starting amount, plus settled contributions, less refunds.
func (g Goal) Current() money.Amount {
	return g.Currency.Minor(g.StartingMinor + g.BalanceMinor + g.PaidOutMinor)
}

// Open reports whether the goal takes contributions.
func (g Goal) Open(p *partner.Partner) bool {
	return g.ClosedAt == nil && (g.EndDate == nil || !Today(p).After(*g.EndDate))
}

// PageURL is the goal's hosted page.
func (s *Service) PageURL(goal Goal) string { return s.Config.PublicURL + PagesPath + "/" + goal.Token }

const selectGoals = `
	SELECT g.partner_id, g.id, g.token, g.external_id, g.name, g.currency, g.starting AS starting_minor, g.target AS target_minor,
	       g.end_date, to_json(g.providers) AS providers, g.credentials AS sealed_credentials, g.confirmation_url, g.cancel_url,
	       g.as_gift_card, g.recipient_name, g.recipient_email, g.account_id, g.version, g.created_at, g.closed_at, g.deleted,
	       g.winding_up, g.paid_out AS paid_out_minor, g.gift_card_id, b.balance AS balance_minor
	FROM savings.goals g
	JOIN ledger.balances b ON b.partner_id = g.partner_id AND b.account_id = g.account_id`

// Goal reads a goal that has not been deleted.
func (s *Service) Goal(ctx context.Context, p *partner.Partner, id ID) (Goal, error) {
	return living(s.AnyGoal(ctx, p, id))
}

// AnyGoal reads a goal even if it has been deleted.
func (s *Service) AnyGoal(ctx context.Context, p *partner.Partner, id ID) (Goal, error) {
	return getGoal(ctx, s.DB, p, id)
}

// GoalByToken finds the goal behind a hosted page.
func (s *Service) GoalByToken(ctx context.Context, token string) (goal Goal, err error) {
	err = s.DB.GetContext(ctx, &goal, selectGoals+` WHERE g.token = $1 AND NOT g.deleted`, token)
	return goal, database.OrMissing(err, fault.New(fault.NotFound, "There is no such goal. Check that the link is complete."))
}

func getGoal(ctx context.Context, q database.Querier, p *partner.Partner, id ID) (goal Goal, err error) {
	err = q.GetContext(ctx, &goal, selectGoals+` WHERE g.partner_id = $1 AND g.id = $2`, p.ID, id)
	if errors.Is(err, sql.ErrNoRows) {
		err = whose(ctx, q, p, "savings.goals", id, ErrNoGoal)
	}
	return goal, err
}

func living(goal Goal, err error) (Goal, error) {
	if err == nil && goal.Deleted {
		return Goal{}, ErrNoGoal
	}
	return goal, err
}

// lockGoal keeps everything about a goal still, its contributions too.
func lockGoal(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id ID) (Goal, error) {
	if err := database.Lock(ctx, tx, goalLock(id)); err != nil {
		return Goal{}, err
	}
	return getGoal(ctx, tx, p, id)
}

// shareGoal keeps a goal's own row still.
func shareGoal(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, id ID) (Goal, error) {
	if err := database.LockShared(ctx, tx, goalLock(id)); err != nil {
		return Goal{}, err
	}
	return getGoal(ctx, tx, p, id)
}

func goalLock(id ID) string { return "savings goal " + id.String() }
