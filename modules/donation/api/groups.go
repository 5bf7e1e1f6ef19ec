package api

import (
	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/platform/auth"
	"potluck/platform/input"
)

// groupHandler serves tags and taggings, or lists and items.
type groupHandler struct {
	handler
	kind donation.GroupKind
}

func (h groupHandler) list(c *gin.Context) error {
	v := h.view(c)
	return collection(c, v, "osdi:"+string(h.kind)+"s", func(query donation.Query) (donation.Listing[donation.Group], error) {
		return h.donations.Groups(c.Request.Context(), v.partner, h.kind, query)
	}, v.group)
}

func (h groupHandler) show(c *gin.Context) error {
	group, err := h.donations.Group(c.Request.Context(), auth.Partner(c), h.kind, pathID(c, "group"))
	if err != nil {
		return err
	}
	return respond(c, h.view(c).group(group))
}

func (h groupHandler) add(c *gin.Context) error {
	r, details, err := readDetails(c, h.kind.Shape())
	if err != nil {
		return err
	}
	group, err := h.donations.AddGroup(c.Request.Context(), auth.Partner(c), h.kind, details)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).group(group))
}

func (h groupHandler) change(c *gin.Context) error {
	r, details, err := readDetails(c, h.kind.Shape())
	if err != nil {
		return err
	}
	group, err := h.donations.ChangeGroup(c.Request.Context(), auth.Partner(c), h.kind, pathID(c, "group"), details)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).group(group))
}

func (h groupHandler) remove(c *gin.Context) error {
	return deleted(c, string(h.kind), h.donations.DeleteGroup(c.Request.Context(), auth.Partner(c), h.kind, pathID(c, "group")))
}

func (h groupHandler) listMembers(c *gin.Context) (err error) {
	ctx, v, scope := c.Request.Context(), h.view(c), donation.MembershipScope{Kind: h.kind, GroupID: pathID(c, "group")}
	if scope.GroupID != uuid.Nil {
		_, err = h.donations.Group(ctx, v.partner, h.kind, scope.GroupID)
	} else {
		scope.PersonID, err = h.personInPath(c)
	}
	if err != nil {
		return err
	}
	return collection(c, v, "osdi:"+h.kind.Member()+"s", func(query donation.Query) (donation.Listing[donation.Membership], error) {
		return h.donations.Memberships(ctx, v.partner, scope, query)
	}, v.membership)
}

func (h groupHandler) addMember(c *gin.Context) error {
	r, details, err := readDetails(c, donation.MembershipShape)
	if err != nil {
		return err
	}
	input.Choice(r.Get("item_type"), "osdi:person")
	scope := donation.MembershipScope{Kind: h.kind, GroupID: pathID(c, "group"), PersonID: r.requiredID("osdi:person", "/people")}
	if err := r.Err(); err != nil {
		return err
	}
	member, err := h.donations.AddMembership(c.Request.Context(), auth.Partner(c), scope, details)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).membership(member))
}

func (h groupHandler) memberInPath(c *gin.Context) (donation.Membership, error) {
	member, err := h.donations.Membership(c.Request.Context(), auth.Partner(c), h.kind, pathID(c, "member"))
	if err == nil && member.GroupID != pathID(c, "group") {
		err = donation.ErrNoMembership
	}
	return member, err
}

func (h groupHandler) showMember(c *gin.Context) error {
	member, err := h.memberInPath(c)
	if err != nil {
		return err
	}
	return respond(c, h.view(c).membership(member))
}

func (h groupHandler) changeMember(c *gin.Context) error {
	member, err := h.memberInPath(c)
	if err != nil {
		return err
	}
	r, details, err := readDetails(c, donation.MembershipShape)
	if err != nil {
		return err
	}
	if member, err = h.donations.ChangeMembership(c.Request.Context(), auth.Partner(c), h.kind, member.ID, details); err != nil {
		return err
	}
	return written(c, r, h.view(c).membership(member))
}

func (h groupHandler) removeMember(c *gin.Context) error {
	member, err := h.memberInPath(c)
	if err != nil {
		return err
	}
	return deleted(c, h.kind.Member(), h.donations.DeleteMembership(c.Request.Context(), auth.Partner(c), h.kind, member.ID))
}
