// Package mail writes messages to an outbox in the transaction that calls for them, and sends
// them from a job. With no mail server set, they stay in the outbox for an admin to read.
package mail

import (
	"context"
	"strings"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/jobs"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

const sealPurpose = "mail body"

// Status says what became of a message.
type Status string

// The statuses. Kept is a message written while no mail server was set; it is never sent.
const (
	Kept   Status = "kept"
	Queued Status = "queued"
	Sent   Status = "sent"
	Failed Status = "failed"
)

// Message is a plain-text mail to one person.
type Message struct {
	To      string `db:"recipient"`
	Subject string
	Text    string
}

// Stored is a message in the outbox.
type Stored struct {
	Message
	ID     uuid.UUID
	Status Status
	// Failure is the mail server's last complaint.
	Failure   string
	CreatedAt time.Time
}

// Outbox keeps and sends mail.
type Outbox struct {
	db     *sqlx.DB
	key    *secret.Key
	queue  *jobs.Queue
	sender *Sender
}

// NewOutbox returns an outbox that sends through sender, or keeps everything if that is nil.
func NewOutbox(db *sqlx.DB, key *secret.Key, queue *jobs.Queue, sender *Sender) *Outbox {
	return &Outbox{db, key, queue, sender}
}

// Send has the message sent, in the partner's name, if and when the transaction commits.
func (o *Outbox) Send(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, message Message) error {
	to, err := input.ParseEmail("recipient", message.To)
	if err != nil {
		return err
	}
	id, status := uuid.Must(uuid.NewV7()), Queued
	if o.sender == nil {
		status = Kept
	}
	// A subject often quotes a user's text, and must stay one header line.
	subject := strings.Join(strings.Fields(message.Subject), " ")
	_, err = tx.ExecContext(ctx, `
		INSERT INTO platform.mail (partner_id, id, recipient, subject, body, status) VALUES ($1, $2, $3, $4, $5, $6)`,
		p.ID, id, to, subject, o.key.Seal(sealPurpose, []byte(message.Text)), status)
	if err != nil || status == Kept {
		return err
	}
	return o.queue.Enqueue(ctx, tx, sendJob{p.ID, id})
}

// Recent returns up to limit of the partner's messages, newest first.
func (o *Outbox) Recent(ctx context.Context, p *partner.Partner, limit int) ([]Stored, error) {
	return o.List(ctx, p, Filter{Limit: limit})
}

// Get returns one message.
func (o *Outbox) Get(ctx context.Context, p *partner.Partner, id uuid.UUID) (Stored, error) {
	found, err := o.read(ctx, `WHERE partner_id = $1 AND id = $2`, p.ID, id)
	if err == nil && len(found) == 0 {
		err = fault.New(fault.NotFound, "There is no such message.")
	}
	if err != nil {
		return Stored{}, err
	}
	return found[0], nil
}

// Erase removes all the partner's mail to an address, sent or not.
func Erase(ctx context.Context, tx *sqlx.Tx, p *partner.Partner, address string) error {
	_, err := tx.ExecContext(ctx, `DELETE FROM platform.mail WHERE partner_id = $1 AND recipient = $2`, p.ID, strings.ToLower(address))
	return err
}

func (o *Outbox) read(ctx context.Context, clause string, args ...any) (messages []Stored, err error) {
	type row struct {
		Stored
		Body []byte
	}
	err = database.Each(ctx, o.db, func(r row) error {
		text, err := o.key.Open(sealPurpose, r.Body)
		r.Text = string(text)
		messages = append(messages, r.Stored)
		return err
	}, `SELECT id, recipient, subject, body, status, failure, created_at FROM platform.mail `+clause, args...)
	return messages, err
}
