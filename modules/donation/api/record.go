package api

import (
	"cmp"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/platform/auth"
	"potluck/platform/fault"
)

var errNotHelper = fault.New(fault.Unauthenticated,
	"A key is required, unless the body has an inline person. Send it in the header OSDI-API-Token.")

func (h handler) giveToPage(c *gin.Context) error {
	if auth.Partner(c) == nil {
		return h.giveWithoutKey(c)
	}
	r, err := readRequest(c)
	if err != nil {
		return err
	}
	return h.give(c, r, pathID(c, "page"))
}

func (h handler) giveToLinkedPage(c *gin.Context) error {
	r, err := readRequest(c)
	if err != nil {
		return err
	}
	return h.give(c, r, r.requiredID("osdi:fundraising_page", "/fundraising_pages"))
}

func (h handler) give(c *gin.Context, r request, pageID uuid.UUID) (err error) {
	gift := donation.Gift{Details: r.donationDetails(), Donor: r.supporter(r.Get("person")), DonorID: r.linkedID("osdi:person", "/people")}
	if err := r.Err(); err != nil {
		return err
	}
	if gift.Page, err = h.donations.FindPage(c.Request.Context(), pageID); err != nil {
		return err
	}
	recorded, err := h.donations.Record(c.Request.Context(), auth.Partner(c), gift)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).donation(recorded))
}

// giveWithoutKey answers alike whether or not the person or the donation was known.
func (h handler) giveWithoutKey(c *gin.Context) error {
	ctx := c.Request.Context()
	r, unreadable := readRequest(c)
	if c.FullPath() == pageDonationsRoute && (unreadable != nil || !r.Get("person").Given()) {
		return errNotHelper
	}
	page, err := h.donations.FindPage(ctx, pathID(c, "page"))
	if err != nil {
		return err
	}
	p, err := h.platform.Partners.Get(ctx, page.PartnerID)
	if err != nil {
		return err
	}
	if err := cmp.Or(h.platform.Gate.AdmitPublicPost(c, p), unreadable); err != nil {
		return err
	}
	gift := donation.Gift{Page: page, Details: r.donationDetails(), Donor: r.supporter(r.Get("person")), Unauthenticated: true}
	if err := r.Err(); err != nil {
		return err
	}
	if _, err := h.donations.Record(ctx, p, gift); err != nil {
		return err
	}
	return respond(c, object(nil))
}
