package savings

import (
	"context"
	"strings"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/events"
	"potluck/platform/money"
	"potluck/platform/partner"
)

type goalEvent struct {
	GoalID         ID             `json:"goal_id"`
	ExternalItemID string         `json:"external_item_id"`
	CurrentAmount  string         `json:"current_amount"`
	Currency       money.Currency `json:"currency"`
	GiftCardID     *uuid.UUID     `json:"gift_card_id,omitempty"`
}

func announceGoal(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, what string, g Goal) error {
	return events.Publish(ctx, tx, events.New(p, "savings.goal_"+what, goalEvent{g.ID, g.ExternalID, g.Current().Decimal(), g.Currency, g.GiftCardID}))
}

type contributionEvent struct {
	ContributionID ID             `json:"contribution_id"`
	GoalID         ID             `json:"goal_id"`
	Amount         string         `json:"amount"`
	Refunded       string         `json:"refunded"`
	Currency       money.Currency `json:"currency"`
}

func (c Contribution) event(p *partner.Partner, what string) events.Event {
	data := contributionEvent{c.ID, c.GoalID, c.Amount.Decimal(), c.Refunded().Decimal(), c.Amount.Currency}
	return events.New(p, "savings.contribution_"+strings.ToLower(what), data)
}
