package api

import (
	"net/http"

	"github.com/gin-gonic/gin"

	"potluck/platform/auth"
	"potluck/platform/server"
)

func (h handler) listInvitees(c *gin.Context) error {
	invitees, err := h.purchases.Invitees(c.Request.Context(), auth.Partner(c), server.Segment(c, "id"))
	if err != nil {
		return err
	}
	bodies := make([]inviteeBody, len(invitees))
	for i, invitee := range invitees {
		bodies[i] = h.writeInvitee(invitee)
	}
	c.JSON(http.StatusOK, map[string][]inviteeBody{"invitees": bodies})
	return nil
}

func (h handler) addInvitee(c *gin.Context) error {
	enrolment, err := decode(c, inviteeKey, readEnrolment)
	if err != nil {
		return err
	}
	invitee, err := h.purchases.Enrol(c.Request.Context(), auth.Partner(c), server.Segment(c, "id"), enrolment)
	if err != nil {
		return err
	}
	c.JSON(http.StatusCreated, map[string]inviteeBody{inviteeKey: h.writeInvitee(invitee)})
	return nil
}
