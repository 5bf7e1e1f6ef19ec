package savings

import (
	"context"
	"slices"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/events"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
)

// Purpose marks contributions' payments, and is the kind of their transfers.
const Purpose = "savings.contribution"

// offer is a request to contribute.
type offer struct {
	goal ID
	read func(money.Currency) (Pledge, error)
}

// Contribute starts a contribution, which waits for its payer at ProviderURL. The pledge is read
// once the goal's currency is known: perhaps more than once, and on another goroutine.
func (s *Service) Contribute(ctx context.Context, p *partner.Partner, goalID ID, read func(money.Currency) (Pledge, error)) (Contribution, error) {
	return s.offers.Do(ctx, p, offer{goalID, read}, 1)
}

// ProviderURL is where to send a contribution's payer.
func (s *Service) ProviderURL(c Contribution) string { return s.Payments.URL(c.PayToken) }

// accept starts the contributions that were offered at the same time.
func (s *Service) accept(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, offers []offer) ([]Contribution, error) {
	goals, err := shareOpenGoals(ctx, tx, p, offers)
	if err != nil {
		return nil, err
	}
	made, drafts := make([]Contribution, len(offers)), make([]payments.Draft, len(offers))
	for i, offer := range offers {
		goal, c := goals[offer.goal], &made[i]
		*c = Contribution{ID: newID(), GoalID: goal.ID, Status: Submitted, Version: 1}
		if c.Pledge, err = offer.read(goal.Currency); err != nil {
			return nil, err
		}
		if c.Date.IsZero() {
			c.Date = Today(p)
		}
		if drafts[i], err = s.draftPayment(goal, *c); err != nil {
			return nil, err
		}
	}
	started, err := s.Payments.StartAll(ctx, tx, p, drafts)
	if err != nil {
		return nil, err
	}
	for i, payment := range started {
		made[i].PaymentID, made[i].PayToken = payment.ID, payment.Token
	}
	return made, insert(ctx, tx, p, made)
}

func shareOpenGoals(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, offers []offer) (map[ID]Goal, error) {
	ids := make([]ID, len(offers))
	for i, offer := range offers {
		ids[i] = offer.goal
	}
	slices.Sort(ids)
	goals := map[ID]Goal{}
	for _, id := range slices.Compact(ids) {
		goal, err := living(shareGoal(ctx, tx, p, id))
		if err != nil {
			return nil, err
		}
		if !goal.Open(p) {
			return nil, ErrEnded
		}
		goals[id] = goal
	}
	return goals, nil
}

func (s *Service) draftPayment(goal Goal, c Contribution) (draft payments.Draft, err error) {
	if _, err := input.ParseChoice("ProviderName", string(c.Provider), goal.Providers.V...); err != nil {
		return draft, err
	}
	if err := s.Ledger.CheckAmount(c.Amount); err != nil {
		return draft, fault.Field("Amount", "%v", err)
	}
	draft = payments.Draft{
		Purpose: Purpose, Subject: c.ID.String(), Description: "Contribution to " + goal.Name,
		Provider: platformProviders[c.Provider], Amount: c.Amount, Account: goal.AccountID,
	}
	if !goal.AsGiftCard {
		credentials, err := s.credentials(goal)
		if err != nil {
			return draft, err
		}
		draft.Payee = credentials[c.Provider]
	}
	return draft, nil
}

func insert(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, made []Contribution) error {
	_, err := tx.ExecContext(ctx, `
		INSERT INTO savings.contributions (partner_id, status, id, goal_id, payment_id, pay_token, currency, amount,
			provider, date, contributor, message, hide_name, hide_amount)
		SELECT $1, 'Submitted', * FROM unnest($2::bigint[], $3::bigint[], $4::uuid[], $5::text[], $6::text[], $7::bigint[],
			$8::text[], $9::date[], $10::text[], $11::text[], $12::boolean[], $13::boolean[])`,
		p.ID,
		database.Integers(made, func(c Contribution) ID { return c.ID }),
		database.Integers(made, func(c Contribution) ID { return c.GoalID }),
		database.UUIDs(made, func(c Contribution) *uuid.UUID { return &c.PaymentID }),
		database.Texts(made, func(c Contribution) string { return c.PayToken }),
		database.Texts(made, func(c Contribution) money.Currency { return c.Amount.Currency }),
		database.Integers(made, func(c Contribution) int64 { return c.Amount.Minor }),
		database.Texts(made, func(c Contribution) Provider { return c.Provider }),
		database.Times(made, func(c Contribution) *time.Time { return &c.Date }),
		database.Texts(made, func(c Contribution) string { return c.Contributor }),
		database.Texts(made, func(c Contribution) string { return c.Message }),
		database.Booleans(made, func(c Contribution) bool { return c.HideName }),
		database.Booleans(made, func(c Contribution) bool { return c.HideAmount }))
	if err != nil {
		return err
	}
	announced := make([]events.Event, len(made))
	for i, c := range made {
		announced[i] = c.event(p, string(Submitted))
	}
	return events.Publish(ctx, tx, announced...)
}
