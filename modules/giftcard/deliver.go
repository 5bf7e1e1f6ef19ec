package giftcard

import (
	"cmp"
	"context"
	"fmt"
	"strings"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/ledger"
	"potluck/platform/mail"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const (
	// PagesPath is where the hosted pages are, each below its partner's name.
	PagesPath = "/giftcards"

	tokenPurpose = "gift card page"
)

// Greeting is what a card's page says beside the card. Any of it may be empty.
type Greeting struct {
	RecipientName string
	SenderName    string
	Message       string
}

// Delivery gives a card to somebody.
type Delivery struct {
	// Email is where to send the card, or empty to make only its page.
	Email string
	Greeting
}

// Deliver makes a printable page for a card, mails it if there is an address, and returns its URL.
func (s *Service) Deliver(ctx context.Context, p *partner.Partner, card Identity, delivery Delivery) (string, error) {
	return idempotency.Once(ctx, s.Idempotency, p, func(tx *sqlx.Tx) (string, error) {
		current, err := s.get(ctx, tx, p, card.ID)
		if err != nil {
			return "", err
		}
		if current.Status == ledger.Closed {
			return "", ledger.ErrInactive.Saying("The account is closed.")
		}
		return s.deliver(ctx, tx, p, current, delivery)
	})
}

func (s *Service) deliver(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, card Card, delivery Delivery) (string, error) {
	token := secret.Token()
	_, err := tx.ExecContext(ctx, `
		INSERT INTO giftcard.deliveries (partner_id, token_hash, card_id, recipient_name, sender_name, message)
		VALUES ($1, $2, $3, $4, $5, $6)`,
		p.ID, s.Key.Hash(tokenPurpose, token), card.ID, delivery.RecipientName, delivery.SenderName, delivery.Message)
	if err != nil {
		return "", err
	}
	pageURL := s.BalanceURL(p) + "/" + token
	if delivery.Email != "" {
		if err := s.Mail.Send(ctx, tx, p, delivery.letter(p, card, pageURL)); err != nil {
			return "", err
		}
	}
	return pageURL, record(ctx, tx, p, Delivered, "", card)
}

func (d Delivery) letter(p *partner.Partner, card Card, pageURL string) mail.Message {
	subject := fmt.Sprintf("%s has sent you a gift card for %s", cmp.Or(d.SenderName, p.Name), card.Balance().Display())
	paragraphs := []string{strings.TrimSpace("Hello "+d.RecipientName) + ",", subject + "."}
	if d.Message != "" {
		paragraphs = append(paragraphs, d.Message)
	}
	facts := "Code: " + card.Code
	if card.PIN != "" {
		facts += "\nPIN: " + card.PIN
	}
	if card.Until != nil {
		facts += "\nUse it before: " + card.Until.Format(TimeForPeople)
	}
	paragraphs = append(paragraphs, facts, "See its balance, or print it:\n"+pageURL,
		"Anyone who has this message can spend the card, so keep it to yourself.")
	return mail.Message{To: d.Email, Subject: subject, Text: strings.Join(paragraphs, "\n\n") + "\n"}
}

// TimeForPeople is how mail and pages write a card's dates.
const TimeForPeople = "2 January 2006, 15:04 (UTC-07:00)"

// BalanceURL is the partner's public balance page.
func (s *Service) BalanceURL(p *partner.Partner) string {
	return s.Config.PublicURL + PagesPath + "/" + p.Name
}

// Present returns what the page with the given token shows.
func (s *Service) Present(ctx context.Context, p *partner.Partner, token string) (Card, Greeting, error) {
	var delivery struct {
		CardID uuid.UUID
		Greeting
	}
	err := s.DB.GetContext(ctx, &delivery, `
		SELECT card_id, recipient_name, sender_name, message FROM giftcard.deliveries
		WHERE partner_id = $1 AND token_hash = $2`, p.ID, s.Key.Hash(tokenPurpose, token))
	if err != nil {
		return Card{}, Greeting{}, database.OrMissing(err, fault.New(fault.NotFound, "There is no such gift card. Check that the link is complete."))
	}
	card, err := s.Get(ctx, p, delivery.CardID)
	return card, delivery.Greeting, err
}
