package grouppurchase

import (
	"cmp"
	"context"
	"time"

	"potluck/platform/fault"
	"potluck/platform/partner"
)

// Claim is how an organizer sets a purchase up. A zero field keeps the merchant's choice.
type Claim struct {
	Email     string
	Splitting Splitting
	MinPeople int
	Deadline  time.Time
}

// Claim gives a purchase its organizer, whose link is the purchase's OrganizerToken.
func (s *Service) Claim(ctx context.Context, p *partner.Partner, id string, claim Claim) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, ctx context.Context) error {
		if err := cmp.Or(u.Status.check(ActionClaim), u.chooseTerms(claim)); err != nil {
			return err
		}
		if !claim.Deadline.IsZero() {
			if err := u.chooseDeadline(claim.Deadline); err != nil {
				return err
			}
		}
		_, err := u.claim(ctx, claim.Email, Stake{Spots: 1})
		return err
	})
}

func (u *update) chooseTerms(claim Claim) error {
	splitting, people := cmp.Or(claim.Splitting, u.Splitting), cmp.Or(claim.MinPeople, u.MinPeople)
	switch {
	case (splitting == FixedPerPerson) != (u.Splitting == FixedPerPerson):
		return fault.Field("splitting", "only the merchant can choose between a price for each person and one for the whole")
	case people < u.MinPeople || people > u.MaxPeople:
		return fault.Field("min_people", "must be from %d to %d", u.MinPeople, u.MaxPeople)
	}
	u.Splitting, u.MinPeople = splitting, people
	return nil
}

func (u *update) claim(ctx context.Context, email string, stake Stake) (*Member, error) {
	if err := u.moveInTime(ActionClaim); err != nil {
		return nil, err
	}
	organizer := &Member{Email: email, Role: RoleOrganizer, Token: u.OrganizerToken, Stake: stake}
	u.tell(organizer, "claimed")
	return organizer, u.addMember(ctx, organizer)
}

// Reschedule sets the organizer's deadline, within the merchant's. It revives a purchase that has expired.
func (s *Service) Reschedule(ctx context.Context, p *partner.Partner, id string, deadline time.Time) (Purchase, error) {
	return s.change(ctx, p, id, func(u *update, _ context.Context) error {
		if err := u.Status.check(ActionCommit); err != nil {
			return ErrState.Saying("The deadline can be changed only until the purchase is committed.")
		}
		u.publish("edited", nil)
		return u.chooseDeadline(deadline)
	})
}
