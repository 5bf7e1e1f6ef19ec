package audit

import (
	"context"
	"database/sql"
	"encoding/json"
	"errors"
	"time"

	"github.com/google/uuid"

	"potluck/platform/actor"
	"potluck/platform/database"
)

const (
	// Pulse is how often a running action must call Advance.
	Pulse = time.Second

	secretsPurpose = "audit secrets"
)

// ErrSubmitted says that the submission has an entry already.
var ErrSubmitted = errors.New("the form has been submitted before")

// Begin writes the entry for an action that the context's actor is about to run.
func (l *Log) Begin(ctx context.Context, entry Entry, submission []byte) (Entry, error) {
	entry.Status = Running
	return l.insert(ctx, entry, submission)
}

// Record writes the entry for something that is over at once, such as a sign-in.
func (l *Log) Record(ctx context.Context, entry Entry) error {
	entry.Status = Done
	_, err := l.insert(ctx, entry, nil)
	return err
}

func (l *Log) insert(ctx context.Context, entry Entry, submission []byte) (Entry, error) {
	entry.ID, entry.Actor = uuid.Must(uuid.NewV7()), actor.From(ctx)
	err := l.db.GetContext(ctx, &entry.StartedAt, `
		INSERT INTO console.audit (partner_id, id, actor, address, action, subject, path, reason, details, moves_money, status, submission)
		VALUES ($1, $2, $3, $4, $5, $6, $7, $8, $9, $10, $11, nullif($12, ''::bytea))
		ON CONFLICT DO NOTHING RETURNING started_at`,
		entry.PartnerID, entry.ID, entry.Actor, entry.Address, entry.Action, entry.Subject, entry.Path, entry.Reason,
		entry.Details, entry.MovesMoney, entry.Status, submission)
	return entry, database.OrMissing(err, ErrSubmitted)
}

// Advance notes how far a running action has come, and that it lives.
func (l *Log) Advance(ctx context.Context, entry Entry, percent int) error {
	_, err := l.db.ExecContext(ctx, `
		UPDATE console.audit SET percent = $3, seen_at = now() WHERE partner_id = $1 AND id = $2 AND status = 'running'`,
		entry.PartnerID, entry.ID, percent)
	return err
}

// End stores the entry's Status, Message and NextPath, and any secrets to show once. Unless the
// action was done, its form may be submitted again.
func (l *Log) End(ctx context.Context, entry Entry, secrets []Detail) error {
	var sealed []byte
	if len(secrets) > 0 {
		encoded, err := json.Marshal(secrets)
		if err != nil {
			return err
		}
		sealed = l.key.Seal(secretsPurpose, encoded)
	}
	_, err := l.db.ExecContext(ctx, `
		UPDATE console.audit
		SET status = $3, message = $4, next_path = $5, secrets = nullif($6, ''::bytea), seen_at = now(),
		    submission = CASE WHEN $3 = 'done' THEN submission END
		WHERE partner_id = $1 AND id = $2 AND status = 'running'`,
		entry.PartnerID, entry.ID, entry.Status, entry.Message, entry.NextPath, sealed)
	return err
}

// TakeSecrets returns an entry's secrets the first time that it is asked, and erases them.
func (l *Log) TakeSecrets(ctx context.Context, entry Entry) (secrets []Detail, err error) {
	var sealed []byte
	err = l.db.GetContext(ctx, &sealed, `
		UPDATE console.audit a SET secrets = NULL
		FROM (SELECT secrets FROM console.audit WHERE partner_id = $1 AND id = $2 AND secrets IS NOT NULL FOR UPDATE) old
		WHERE a.partner_id = $1 AND a.id = $2
		RETURNING old.secrets`, entry.PartnerID, entry.ID)
	if errors.Is(err, sql.ErrNoRows) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	encoded, err := l.key.Open(secretsPurpose, sealed)
	if err == nil {
		err = json.Unmarshal(encoded, &secrets)
	}
	return secrets, err
}

// ForgetSecrets erases the secrets that nobody came to see.
func (l *Log) ForgetSecrets(ctx context.Context) error {
	_, err := l.db.ExecContext(ctx, `UPDATE console.audit SET secrets = NULL WHERE secrets IS NOT NULL AND seen_at < now() - interval '10 minutes'`)
	return err
}
