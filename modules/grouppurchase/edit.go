package grouppurchase

import (
	"cmp"
	"context"
	"time"

	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/partner"
)

// Edit is a merchant's change to a purchase. What is nil or zero stays as it is.
type Edit struct {
	Name                                       string
	Description, LinkURL, ImageURL, AgentEmail *string
	Cost, CostPerPerson                        Written
	Deadline                                   time.Time
	// DeadlineField is the name under which the deadline was sent.
	DeadlineField string
	// InventoryID names substitute inventory.
	InventoryID string
	// Restocked says that the same inventory is available again.
	Restocked bool
}

// ReadEdit reads the fields of an edit. Faults are left in the value.
func ReadEdit(fields input.Value) Edit {
	name, deadline := oneOf(fields, nameNames...), oneOf(fields, deadlineNames...)
	if name.Kind() != input.Absent {
		name.Required()
	}
	return Edit{
		Name:          name.Text(LongestName),
		Description:   ifSent(oneOf(fields, descriptionNames...), func(v input.Value) string { return v.Text(LongestDescription) }),
		LinkURL:       ifSent(oneOf(fields, linkNames...), input.Value.URL),
		ImageURL:      ifSent(oneOf(fields, imageNames...), input.Value.URL),
		AgentEmail:    ifSent(fields.Get("merchant_org_email"), input.Value.Email),
		Cost:          ReadWritten(oneOf(fields, costNames...)),
		CostPerPerson: ReadWritten(fields.Get("cost_per_person")),
		Deadline:      ReadDeadline(deadline),
		DeadlineField: deadline.Path(),
		InventoryID:   fields.Get("inventory_id").Text(LongestID),
		Restocked:     input.Choice(fields.Get("inventory_state"), InventoryAvailable, InventoryUnavailable, InventoryUnknown) == InventoryAvailable,
	}
}

// ifSent lets a blank value clear a field, which an absent one leaves alone.
func ifSent(value input.Value, read func(input.Value) string) *string {
	if value.Kind() == input.Absent {
		return nil
	}
	return new(read(value))
}

// Edit changes a purchase. A higher price releases every hold and asks the members to approve again.
func (s *Service) Edit(ctx context.Context, p *partner.Partner, id string, edit Edit) (Purchase, error) {
	var picture fetched
	if edit.ImageURL != nil {
		picture = s.fetchPicture(ctx, *edit.ImageURL)
	}
	return s.change(ctx, p, id, func(u *update, ctx context.Context) error {
		if err := u.move(ActionEdit); err != nil {
			return err
		}
		u.editDetails(edit)
		u.editInventory(edit)
		if edit.ImageURL != nil {
			if err := u.setPicture(ctx, picture); err != nil {
				return err
			}
		}
		if err := u.editDeadline(edit); err != nil {
			return err
		}
		u.publish("edited", nil)
		return u.editPrice(ctx, edit)
	})
}

func (u *update) editDetails(edit Edit) {
	u.Name = cmp.Or(edit.Name, u.Name)
	u.Description = *cmp.Or(edit.Description, &u.Description)
	u.LinkURL = *cmp.Or(edit.LinkURL, &u.LinkURL)
	u.AgentEmail = *cmp.Or(edit.AgentEmail, &u.AgentEmail)
}

func (u *update) editDeadline(edit Edit) error {
	if edit.Deadline.IsZero() || edit.Deadline.Equal(u.Deadline) {
		return nil
	}
	if err := cmp.Or(u.move(ActionChangeTerms), checkDeadline(edit.DeadlineField, edit.Deadline, u.Now)); err != nil {
		return err
	}
	u.LatestDeadline = &edit.Deadline
	u.setDeadline(edit.Deadline)
	return nil
}

func (u *update) editPrice(ctx context.Context, edit Edit) error {
	price, err := u.priceIn(edit)
	if err != nil || price == u.PriceMinor {
		return err
	}
	rose := price > u.PriceMinor
	u.PriceMinor = price
	if err := cmp.Or(u.move(ActionChangeTerms), u.service.checkPrice(u.Terms)); err != nil {
		return err
	}
	switch {
	case rose:
		return u.askAgain(ctx)
	case u.Status == OrgCommit:
		return u.fixShares(ctx, u.Sharing())
	}
	return nil
}

// priceIn returns the price that an edit asks for, which is the present one if it names none.
func (g *Group) priceIn(edit Edit) (int64, error) {
	price, other := edit.Cost, edit.CostPerPerson
	if g.Splitting == FixedPerPerson {
		price, other = other, price
	}
	switch {
	case price.Given():
		return price.minor(g.Currency)
	case other.Given():
		return 0, fault.Field(other.Field, "does not apply to a purchase with %s; change %s", g.Splitting, g.priceField())
	}
	return g.PriceMinor, nil
}

// askAgain undoes the members' approval, and the organizer's, of a price that no longer holds.
func (u *update) askAgain(ctx context.Context) error {
	if err := u.releaseAll(ctx); err != nil {
		return err
	}
	for _, member := range u.Members {
		member.ShareMinor = 0
	}
	if u.Status == OrgCommit {
		if err := u.move(costRose); err != nil {
			return err
		}
	}
	if !u.Frozen(u.Now) {
		u.tellAll(u.Present(), "cost_rose")
	}
	return nil
}
