package api

import (
	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/platform/auth"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/server"
)

// personInPath returns the present id of the path's person, or uuid.Nil if the route has none.
func (h handler) personInPath(c *gin.Context) (uuid.UUID, error) {
	id := pathID(c, "person")
	if id == uuid.Nil {
		return id, nil
	}
	person, err := h.donations.Person(c.Request.Context(), auth.Partner(c), id)
	return person.ID, err
}

func (h handler) listDonations(c *gin.Context) (err error) {
	ctx, v, scope := c.Request.Context(), h.view(c), donation.Scope{PageID: pathID(c, "page")}
	if scope.PageID != uuid.Nil {
		_, err = h.donations.Page(ctx, v.partner, scope.PageID)
	} else {
		scope.PersonID, err = h.personInPath(c)
	}
	if err != nil {
		return err
	}
	return collection(c, v, "osdi:donations", func(query donation.Query) (donation.Listing[donation.Donation], error) {
		return h.donations.Donations(ctx, v.partner, scope, query)
	}, v.donation)
}

// donationInPath reads the path's donation, which must belong to the path's page if there is one.
func (h handler) donationInPath(c *gin.Context) (donation.Donation, error) {
	found, err := h.donations.Donation(c.Request.Context(), auth.Partner(c), pathID(c, "donation"))
	if page := pathID(c, "page"); err == nil && page != uuid.Nil && page != found.PageID {
		err = donation.ErrNoDonation
	}
	return found, err
}

func (h handler) showDonation(c *gin.Context) error {
	found, err := h.donationInPath(c)
	if err != nil {
		return err
	}
	return respond(c, h.view(c).donation(found))
}

func (h handler) changeDonation(c *gin.Context) error {
	found, err := h.donationInPath(c)
	if err != nil {
		return err
	}
	r, err := readRequest(c)
	if err != nil {
		return err
	}
	amendment := donation.Amendment{Details: r.donationDetails(), DonorID: r.linkedID("osdi:person", "/people")}
	if verified := r.Get(fieldVerified); verified.Given() {
		amendment.Verified = new(verified.Bool())
	}
	if err := r.Err(); err != nil {
		return err
	}
	changed, err := h.donations.Amend(c.Request.Context(), auth.Partner(c), found.ID, amendment)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).donation(changed))
}

func (h handler) deleteDonation(c *gin.Context) error {
	found, err := h.donationInPath(c)
	if err != nil {
		return err
	}
	return deleted(c, "donation", h.donations.DeleteDonation(c.Request.Context(), auth.Partner(c), found.ID))
}

func (h handler) refund(c *gin.Context) error {
	found, err := h.donationInPath(c)
	if err != nil {
		return err
	}
	body, err := server.JSON(c)
	if err != nil {
		return err
	}
	// Only leaving the amount out refunds everything: a blank one is more likely a mistake.
	var amount *money.Amount
	if sent := body.Get("amount"); sent.Kind() != input.Absent {
		amount = new(sent.Required().Amount(found.Amount.Currency))
	}
	reason := body.Get("reason").Text(longestName)
	if err := body.Err(); err != nil {
		return err
	}
	refunded, err := h.donations.Refund(c.Request.Context(), auth.Partner(c), found.ID, amount, reason)
	if err != nil {
		return err
	}
	return respond(c, h.view(c).donation(refunded))
}
