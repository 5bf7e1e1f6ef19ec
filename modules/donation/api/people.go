package api

import (
	"slices"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/auth"
	"potluck/platform/input"
)

func (h handler) listPeople(c *gin.Context) error {
	v := h.view(c)
	return collection(c, v, "osdi:people", func(query donation.Query) (donation.Listing[donation.Person], error) {
		return h.donations.People(c.Request.Context(), v.partner, query)
	}, v.person)
}

func (h handler) showPerson(c *gin.Context) error {
	person, err := h.donations.Person(c.Request.Context(), auth.Partner(c), pathID(c, "person"))
	if err != nil {
		return err
	}
	return respond(c, h.view(c).person(person))
}

// addPerson takes a person's own fields, or the signup helper's body.
func (h handler) addPerson(c *gin.Context) error {
	r, err := readRequest(c)
	if err != nil {
		return err
	}
	if inline := r.Get("person"); inline.Given() {
		return h.enroll(c, r, inline)
	}
	return h.enroll(c, r, r.Value)
}

func (h handler) signUp(c *gin.Context) error {
	r, err := readRequest(c)
	if err != nil {
		return err
	}
	return h.enroll(c, r, r.Get("person").Required())
}

func (h handler) enroll(c *gin.Context, r request, sent input.Value) error {
	supporter := r.supporter(sent)
	// The helpers' own identifiers field belongs to what they create, which here is the person.
	if outer := donation.PersonShape.Fields["identifiers"].Read(r.Get("identifiers")).Items; len(outer) > 0 {
		all := slices.Concat(supporter.Details.Get("identifiers").Items, outer)
		supporter.Details = supporter.Details.With(members{"identifiers": document.Array(all...)})
	}
	if err := r.Err(); err != nil {
		return err
	}
	person, err := h.donations.SignUp(c.Request.Context(), auth.Partner(c), supporter)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).person(person))
}

func (h handler) changePerson(c *gin.Context) error {
	r, details, err := readDetails(c, donation.PersonShape)
	if err != nil {
		return err
	}
	person, err := h.donations.ChangePerson(c.Request.Context(), auth.Partner(c), pathID(c, "person"), details)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).person(person))
}

func (h handler) deletePerson(c *gin.Context) error {
	return deleted(c, "person", h.donations.DeletePerson(c.Request.Context(), auth.Partner(c), pathID(c, "person")))
}

func (h handler) mergePeople(c *gin.Context) error {
	r, err := readRequest(c)
	if err != nil {
		return err
	}
	duplicate := r.requiredID("osdi:person", "/people")
	if err := r.Err(); err != nil {
		return err
	}
	person, err := h.donations.MergePeople(c.Request.Context(), auth.Partner(c), pathID(c, "person"), duplicate)
	if err != nil {
		return err
	}
	return written(c, r, h.view(c).person(person))
}

func (h handler) erasePerson(c *gin.Context) error {
	person, err := h.donations.ErasePerson(c.Request.Context(), auth.Partner(c), pathID(c, "person"))
	if err != nil {
		return err
	}
	return respond(c, h.view(c).person(person))
}
