package grouppurchase

import (
	"cmp"
	"context"

	"potluck/platform/fault"
	"potluck/platform/partner"
	"potluck/platform/secret"
)

// Enrolment is a member whom the merchant adds.
type Enrolment struct {
	Email string
	// Spots is zero for one spot, or for as many as the member had.
	Spots  int
	Pledge Written
}

// Enrol adds a member and returns the link to pay with. The first becomes the organizer. Somebody
// who is a member already keeps that place, and gets a link for the stake now given.
func (s *Service) Enrol(ctx context.Context, p *partner.Partner, id string, enrolment Enrolment) (Invitee, error) {
	if err := s.askAvailability(ctx, p, id); err != nil {
		return Invitee{}, err
	}
	return perform(ctx, s, p, id, func(u *update, ctx context.Context) error {
		stake, err := u.stakeOf(enrolment)
		if err != nil {
			return err
		}
		member, err := u.admit(ctx, enrolment.Email, stake)
		if err != nil || (u.HoldOf(member) != nil && member.Stake == stake) {
			return err
		}
		_, err = u.askToPay(ctx, member, member, stake)
		return err
	}, func(g *Group) Invitee { return s.invitee(g, g.MemberAt(enrolment.Email)) })
}

func (g *Group) stakeOf(enrolment Enrolment) (stake Stake, err error) {
	if member := g.MemberAt(enrolment.Email); member != nil {
		stake = member.Stake
	}
	stake.Spots = cmp.Or(enrolment.Spots, stake.Spots, 1)
	if g.Splitting != SpecifiedPerPerson {
		return stake, nil
	}
	if enrolment.Pledge.Given() {
		stake.PledgeMinor, err = enrolment.Pledge.minor(g.Currency)
	}
	return stake, err
}

// admit makes somebody a member by the merchant's word.
func (u *update) admit(ctx context.Context, email string, stake Stake) (*Member, error) {
	if u.Status == NotClaimed {
		return u.claim(ctx, email, stake)
	}
	return u.invite(ctx, email, stake, "invited")
}

// Invite mails an invitation to each address that has none, or whose holder had withdrawn.
func (s *Service) Invite(ctx context.Context, p *partner.Partner, id string, emails []string) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, ctx context.Context) error {
		for _, email := range emails {
			if _, err := u.invite(ctx, email, Stake{Spots: 1}, "invited"); err != nil {
				return err
			}
		}
		return nil
	})
}

// Join adds somebody who came by the public link and has proved the address.
func (s *Service) Join(ctx context.Context, p *partner.Partner, id, email string) (Member, error) {
	return perform(ctx, s, p, id, func(u *update, ctx context.Context) error {
		if u.MemberAt(email) != nil {
			return nil
		}
		_, err := u.invite(ctx, email, Stake{Spots: 1}, "joined")
		return err
	}, func(g *Group) Member { return *g.MemberAt(email) })
}

func (u *update) invite(ctx context.Context, email string, stake Stake, letter string) (*Member, error) {
	member := u.MemberAt(email)
	if member != nil && !member.Withdrawn {
		return member, u.Status.check(ActionInvite)
	}
	if err := cmp.Or(u.moveInTime(ActionInvite), u.checkRoom(nil, stake)); err != nil {
		return nil, err
	}
	if member != nil {
		member.Withdrawn, member.Removed = false, false
		u.tell(member, letter)
		u.publish("member_added", member)
		return member, nil
	}
	if len(u.Members) == MostPeople {
		return nil, fault.New(fault.Refused, "No more than %d people can be invited to one purchase.", MostPeople)
	}
	member = &Member{Email: email, Role: RoleInvitee, Token: secret.Token(), Stake: stake}
	u.tell(member, letter)
	return member, u.addMember(ctx, member)
}
