package admin

import (
	"context"
	"fmt"
	"strings"
	"time"

	"github.com/pquerna/otp"
	"github.com/pquerna/otp/hotp"
	"github.com/pquerna/otp/totp"

	"potluck/platform/fault"
)

const (
	totpPurpose     = "console totp"
	totpStepSeconds = 30
	totpSecretBytes = 20
)

// ErrWrongCode is the answer for a code that is wrong, late or already used.
var ErrWrongCode = &fault.Error{
	Kind: fault.Invalid, Code: "wrong_code", Field: "code", Message: "code: is wrong or has been used; enter the app's next one",
}

// OfferTOTP returns the secret that a session's admin may enrol. It stays the same until they do
// so, which lets a mistyped code be tried again.
func (s *Store) OfferTOTP(ctx context.Context, session Session) (*otp.Key, error) {
	var step int64
	if err := s.db.GetContext(ctx, &step, `SELECT totp_step FROM console.admins WHERE id = $1`, session.ID); err != nil {
		return nil, err
	}
	seed := s.key.Hash(totpPurpose, fmt.Sprintf("%x %d", session.TokenHash, step))
	return totp.Generate(totp.GenerateOpts{Issuer: "Potluck", AccountName: session.Email, Secret: seed[:totpSecretBytes]})
}

// EnableTOTP makes sign-in ask for a code, once one shows that the admin's app has the secret.
func (s *Store) EnableTOTP(ctx context.Context, id ID, offered *otp.Key, code string) error {
	step, right := stepOf(code, offered.Secret())
	if !right {
		return ErrWrongCode
	}
	_, err := s.db.ExecContext(ctx, `UPDATE console.admins SET totp_secret = $2, totp_step = $3 WHERE id = $1`,
		id, s.key.Seal(totpPurpose, []byte(offered.Secret())), step)
	return err
}

// DisableTOTP makes the password enough again.
func (s *Store) DisableTOTP(ctx context.Context, id ID) error {
	_, err := s.db.ExecContext(ctx, `UPDATE console.admins SET totp_secret = NULL WHERE id = $1`, id)
	return err
}

// CheckCode uses up a code from the admin's app.
func (s *Store) CheckCode(ctx context.Context, id ID, code string) error {
	var sealed []byte
	if err := s.db.GetContext(ctx, &sealed, `SELECT totp_secret FROM console.admins WHERE id = $1`, id); err != nil {
		return err
	}
	if sealed == nil {
		return ErrWrongCode
	}
	shared, err := s.key.Open(totpPurpose, sealed)
	if err != nil {
		return err
	}
	step, right := stepOf(code, string(shared))
	if !right {
		return ErrWrongCode
	}
	result, err := s.db.ExecContext(ctx, `UPDATE console.admins SET totp_step = $2 WHERE id = $1 AND totp_step < $2`, id, step)
	if err != nil {
		return err
	}
	if fresh, err := result.RowsAffected(); err != nil || fresh == 1 {
		return err
	}
	return ErrWrongCode
}

// stepOf allows for a clock that is one step out.
func stepOf(code, shared string) (step int64, right bool) {
	now := time.Now().Unix() / totpStepSeconds
	for _, step := range []int64{now, now - 1, now + 1} {
		if hotp.Validate(strings.ReplaceAll(code, " ", ""), uint64(step), shared) {
			return step, true
		}
	}
	return 0, false
}
