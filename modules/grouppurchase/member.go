package grouppurchase

import (
	"context"
	"time"

	"potluck/platform/money"
	"potluck/platform/partner"
)

// Role is what a member may do.
type Role string

// The roles. A claimed purchase has exactly one organizer.
const (
	RoleOrganizer Role = "ORGANIZER"
	RoleInvitee   Role = "INVITEE"
)

// MemberStatus says whether a member is in.
type MemberStatus string

// A member is Accepted for as long as a hold, or a charge, stands for the share.
const (
	Invited   MemberStatus = "INVITED"
	Accepted  MemberStatus = "ACCEPTED"
	Withdrawn MemberStatus = "WITHDRAWN"
)

// Member is one person's place in one purchase.
type Member struct {
	ID int64
	// UserID is the same in all of a merchant's purchases.
	UserID int64
	Email  string
	Role   Role
	// Token is the secret in the member's own link.
	Token string
	Stake
	// ShareMinor is what the member is charged. It is zero until the organizer commits.
	ShareMinor int64
	Withdrawn  bool
	// Removed says that the organizer withdrew the member, who then needs a new invitation.
	Removed    bool
	RemindedAt *time.Time
}

// Invitee is a member as the merchant sees one.
type Invitee struct {
	Member
	Status MemberStatus
	// Committed is the share once that is fixed, and before then the amount held or to be held.
	Committed     money.Amount
	HoldExpiresAt *time.Time
	// PaymentURL is where the member approves a hold, if one is wanted.
	PaymentURL string
}

// Invitees returns a purchase's members, in the order in which they were added.
func (s *Service) Invitees(ctx context.Context, p *partner.Partner, id string) ([]Invitee, error) {
	group, err := s.Group(ctx, p, id)
	if err != nil {
		return nil, err
	}
	invitees := make([]Invitee, len(group.Members))
	for i, member := range group.Members {
		invitees[i] = s.invitee(group, member)
	}
	return invitees, nil
}

func (s *Service) invitee(g *Group, member *Member) Invitee {
	invitee := Invitee{Member: *member, Status: g.StatusOf(member), Committed: g.Due(member)}
	if hold := g.HoldOf(member); hold != nil && hold.State == HoldLive {
		invitee.HoldExpiresAt = &hold.ExpiresAt
	}
	if offer := g.offerTo(member, member); offer != nil {
		invitee.PaymentURL = s.platform.Payments.URL(offer.PaymentToken)
	}
	return invitee
}

func (u *update) addMember(ctx context.Context, member *Member) error {
	// The empty update makes the statement return a user who is there already.
	err := u.tx.QueryRowContext(ctx, `
		WITH person AS (
			INSERT INTO grouppurchase.users (partner_id, email) VALUES ($1, $3)
			ON CONFLICT (partner_id, email) DO UPDATE SET email = excluded.email RETURNING id
		)
		INSERT INTO grouppurchase.members (partner_id, purchase_id, user_id, role, token, spots, pledge_minor)
		SELECT $1, $2, id, $4, $5, $6, $7 FROM person RETURNING id, user_id`,
		u.PartnerID, u.ID, member.Email, member.Role, member.Token, member.Spots, member.PledgeMinor,
	).Scan(&member.ID, &member.UserID)
	u.Members = append(u.Members, member)
	u.savedMembers[member.ID] = *member
	u.publish("member_added", member)
	return err
}

func (u *update) saveMembers(ctx context.Context) error {
	for _, member := range u.Members {
		if *member == u.savedMembers[member.ID] {
			continue
		}
		_, err := u.tx.ExecContext(ctx, `
			UPDATE grouppurchase.members
			SET spots = $4, pledge_minor = $5, share_minor = $6, withdrawn = $7, removed = $8, reminded_at = $9
			WHERE partner_id = $1 AND purchase_id = $2 AND id = $3`,
			u.PartnerID, u.ID, member.ID, member.Spots, member.PledgeMinor, member.ShareMinor, member.Withdrawn,
			member.Removed, member.RemindedAt)
		if err != nil {
			return err
		}
	}
	return nil
}
