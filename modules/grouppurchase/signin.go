package grouppurchase

import (
	"context"
	"encoding/base64"
	"encoding/json"
	"errors"
	"time"

	"github.com/google/uuid"
	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/fault"
	"potluck/platform/idempotency"
	"potluck/platform/partner"
)

const (
	passSealPurpose = "grouppurchase sign-in"
	passLifetime    = 24 * time.Hour
)

// ErrNoLink is the answer for a link that leads nowhere.
var ErrNoLink = fault.Coded(fault.NotFound, "no_link", "This link leads to no group purchase. It may be incomplete, or the purchase was deleted.")

// Visit is a group as somebody who followed a link finds it.
type Visit struct {
	Partner *partner.Partner
	*Group
	// Viewer is nil for somebody who is not a member.
	Viewer *Member
	// Email is the address that a mailed sign-in link has proved.
	Email string
	// Invited says that the link came by way of the purchase's public one.
	Invited bool
}

// pass is what a mailed sign-in link holds. Its JSON is a stored format.
type pass struct {
	Partner  partner.ID `json:"m"`
	Purchase uuid.UUID  `json:"p"`
	Email    string     `json:"e"`
	Invited  bool       `json:"i"`
	Until    int64      `json:"u"`
}

// MailSignIn mails a link that proves the address, and returns it. The link leads a member to their
// page, and lets anybody else claim the purchase if it is free, or join it if invited. An address
// that could do none of these gets no mail, and no link is returned.
func (s *Service) MailSignIn(ctx context.Context, visit Visit, email string) (string, error) {
	p := visit.Partner
	if err := s.signInMails.Take(p.Name + " " + email); err != nil {
		return "", err
	}
	if visit.MemberAt(email) == nil && !visit.MayClaim() && !visit.MayJoin() {
		return "", nil
	}
	encoded, err := json.Marshal(pass{p.ID, visit.ID, email, visit.Invited, p.Now().Add(passLifetime).Unix()})
	if err != nil {
		return "", err
	}
	link := s.pageURL("/signin/" + base64.RawURLEncoding.EncodeToString(s.platform.Key.Seal(passSealPurpose, encoded)))
	return idempotency.Once(ctx, s.platform.Idempotency, p, func(tx *sqlx.Tx) (string, error) {
		return link, s.send(ctx, tx, p, email, "sign_in", wording{Group: visit.Group, Merchant: MerchantName(p), Link: link})
	})
}

// MayClaim reports whether the purchase is waiting for an organizer.
func (v Visit) MayClaim() bool { return v.Status.Allows(ActionClaim) && !v.Frozen(v.Now) }

// MayJoin reports whether a newcomer who came this way would be let in.
func (v Visit) MayJoin() bool {
	return v.Invited && v.Status.Allows(ActionInvite) && !v.Frozen(v.Now) && v.Room(nil) > 0
}

// VisitBySignIn follows a link from MailSignIn.
func (s *Service) VisitBySignIn(ctx context.Context, token string) (Visit, error) {
	pass, err := s.openPass(token)
	if err != nil {
		return Visit{}, ErrNoLink
	}
	visit, err := s.visit(ctx, pass.Partner, pass.Purchase)
	if err != nil {
		return Visit{}, err
	}
	if visit.Now.Unix() >= pass.Until {
		return Visit{}, fault.New(fault.Forbidden, "This sign-in link has expired. Ask for another on the page where you got it.")
	}
	visit.Viewer, visit.Email, visit.Invited = visit.MemberAt(pass.Email), pass.Email, pass.Invited
	return visit, nil
}

func (s *Service) openPass(token string) (opened pass, err error) {
	sealed, err := base64.RawURLEncoding.DecodeString(token)
	if err != nil {
		return pass{}, err
	}
	encoded, err := s.platform.Key.Open(passSealPurpose, sealed)
	if err != nil {
		return pass{}, err
	}
	err = json.Unmarshal(encoded, &opened)
	return opened, err
}

// VisitByToken follows a member's own link. The organizer's has no Viewer until the purchase is claimed.
func (s *Service) VisitByToken(ctx context.Context, token string) (Visit, error) {
	visit, err := s.visitFound(ctx, token, `
		SELECT partner_id, purchase_id FROM grouppurchase.members WHERE token = $1
		UNION ALL SELECT partner_id, id FROM grouppurchase.purchases WHERE organizer_token = $1 LIMIT 1`)
	if err == nil {
		visit.Viewer = first(visit.Members, func(m *Member) bool { return m.Token == token })
	}
	return visit, err
}

// VisitByPublicLink follows the link that an organizer shares.
func (s *Service) VisitByPublicLink(ctx context.Context, token string) (Visit, error) {
	visit, err := s.visitFound(ctx, token, `SELECT partner_id, id FROM grouppurchase.purchases WHERE public_token = $1`)
	visit.Invited = true
	return visit, err
}

func (s *Service) visitFound(ctx context.Context, token, query string) (Visit, error) {
	var (
		partnerID  partner.ID
		purchaseID uuid.UUID
	)
	if err := s.platform.DB.QueryRowContext(ctx, query, token).Scan(&partnerID, &purchaseID); err != nil {
		return Visit{}, database.OrMissing(err, ErrNoLink)
	}
	return s.visit(ctx, partnerID, purchaseID)
}

func (s *Service) visit(ctx context.Context, partnerID partner.ID, purchaseID uuid.UUID) (Visit, error) {
	p, err := s.platform.Partners.Get(ctx, partnerID)
	if err != nil {
		return Visit{}, err
	}
	group, err := s.Group(ctx, p, purchaseID.String())
	if errors.Is(err, ErrNotFound) {
		err = ErrNoLink
	}
	return Visit{Partner: p, Group: group}, err
}
