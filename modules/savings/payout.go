package savings

import (
	"context"
	"strings"

	"github.com/jmoiron/sqlx"

	"potluck/platform/input"
	"potluck/platform/partner"
	"potluck/platform/storedvalue"
)

// mostGreetings keeps the card's mail to a size that mail servers take.
const mostGreetings = 500

// payOut turns all that a locked goal has collected into one gift card.
func (s *Service) payOut(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, goal Goal) error {
	if goal.BalanceMinor <= 0 {
		return nil
	}
	gift, err := s.giftFor(ctx, tx, p, goal)
	if err != nil {
		return err
	}
	card, err := s.Issuer.IssueGift(ctx, tx, p, gift)
	if err != nil {
		return err
	}
	_, err = tx.ExecContext(ctx, `
		UPDATE savings.goals SET paid_out = $3, gift_card_id = $4 WHERE partner_id = $1 AND id = $2`,
		p.ID, goal.ID, goal.BalanceMinor, card)
	if err != nil {
		return err
	}
	goal.GiftCardID = &card
	return announceGoal(ctx, tx, p, "paid_out", goal)
}

func (s *Service) giftFor(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, goal Goal) (gift storedvalue.Gift, err error) {
	gift = storedvalue.Gift{
		Source: goal.AccountID, Amount: goal.Currency.Minor(goal.BalanceMinor), Reference: goal.ID.String(),
		RecipientName: goal.RecipientName, SenderName: "Everyone who chipped in for " + goal.Name,
	}
	if gift.Email, err = s.recipient(goal); err != nil {
		return gift, err
	}
	given, err := latestGiven(ctx, tx, p, goal.ID, mostGreetings)
	greetings := make([]string, len(given))
	for i, contribution := range given {
		greetings[len(given)-1-i] = strings.TrimSuffix(contribution.ShownName()+": "+contribution.Message, ": ")
	}
	if len(given) == mostGreetings {
		greetings = append(greetings, "These are the latest. The goal is at "+s.PageURL(goal))
	}
	gift.Message = strings.Join(greetings, "\n\n")
	return gift, err
}

// recipient is where a goal's gift card is mailed: to the address given for that, or else to the PayPal payee.
func (s *Service) recipient(goal Goal) (string, error) {
	if goal.RecipientEmail != "" {
		return goal.RecipientEmail, nil
	}
	credentials, err := s.credentials(goal)
	address, _ := input.ParseEmail("", credentials["PayPal"]) // Anything else leaves the card for the partner to hand over.
	return address, err
}
