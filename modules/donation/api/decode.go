package api

import (
	"net/url"
	"strings"

	"github.com/gin-gonic/gin"
	"github.com/google/uuid"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/server"
)

const (
	mostActions = 100
	longestName = 200
	longestURL  = 2000
)

// request is a JSON body.
type request struct {
	input.Value
	// brief says that osdi:control asks for no full answer.
	brief bool
}

func readRequest(c *gin.Context) (request, error) {
	body, err := server.JSON(c)
	if err != nil {
		return request{}, err
	}
	if body.Kind() != input.Object {
		return request{}, fault.Field("body", "must be a JSON object")
	}
	wanted := body.Get("osdi:control").Get("return_response")
	return request{body, wanted.Given() && !wanted.Bool()}, body.Err()
}

// readDetails reads a body that is one resource.
func readDetails(c *gin.Context, shape document.Shape) (request, document.Node, error) {
	r, err := readRequest(c)
	if err != nil {
		return r, document.Node{}, err
	}
	return r, shape.Read(r.Value), r.Err()
}

// pathID returns uuid.Max, which no record has, for a segment that is not an id, and uuid.Nil for
// one that the route lacks.
func pathID(c *gin.Context, name string) uuid.UUID {
	if _, routed := c.Params.Get(name); !routed {
		return uuid.Nil
	}
	if id, err := uuid.Parse(server.Segment(c, name)); err == nil && id != uuid.Nil {
		return id
	}
	return uuid.Max
}

// idIn returns the id in the URL of a member of one of our collections, or uuid.Nil. The host is not
// compared, since a server may be reached by several names and ids are unique without it.
func idIn(address, collection string) uuid.UUID {
	parsed, err := url.Parse(address)
	if err != nil {
		return uuid.Nil
	}
	_, segment, _ := strings.Cut(strings.TrimRight(parsed.Path, "/"), prefix+collection+"/")
	id, _ := uuid.Parse(segment) // Nothing has the id of a malformed segment.
	return id
}

// link returns a relation's link, which helpers give at the top level and resources in _links.
func (r request) link(relation string) input.Value {
	if top := r.Get(relation); top.Kind() != input.Absent {
		return top
	}
	return r.Get("_links").Get(relation)
}

// linkedID returns the id that a relation's link names, or uuid.Nil if there is no link.
func (r request) linkedID(relation, collection string) uuid.UUID {
	target := r.link(relation).Get("href")
	id := idIn(target.Text(longestURL), collection)
	if target.Given() && id == uuid.Nil {
		target.Fail("%s is not the URL of one of this server's %s", fault.Quote(target.Text(longestURL)), prefix+collection)
	}
	return id
}

func (r request) requiredID(relation, collection string) uuid.UUID {
	r.link(relation).Get("href").Required()
	return r.linkedID(relation, collection)
}

func (r request) donationDetails() document.Node {
	links := members{}
	for _, relation := range []string{"osdi:attendance", "osdi:submission"} {
		links[relation] = donation.DonationShape.Fields[relation].Read(r.link(relation))
	}
	return donation.DonationShape.Read(r.Value).With(links)
}

// supporter reads a person, and the helpers' actions from the top level of the body.
func (r request) supporter(person input.Value) donation.Supporter {
	details := donation.PersonShape.Read(person)
	if responses := donation.ResponsesShape.Read(r.Get("add_questions_responses_uri")); len(responses.Items) > 0 {
		details = details.With(members{donation.FieldResponses: responses})
	}
	return donation.Supporter{Details: details, Groups: append(r.groups(donation.Tag), r.groups(donation.List)...), Triggers: r.triggers()}
}

func (r request) groups(kind donation.GroupKind) (groups []donation.GroupReference) {
	action := "add_" + string(kind) + "s"
	for _, item := range r.Get(action).Items(mostActions) {
		if name := item.Text(longestName); name != "" {
			groups = append(groups, donation.GroupReference{Kind: kind, Name: name})
		}
	}
	for _, item := range r.Get(action + "_uri").Items(mostActions) {
		if item.Kind() == input.Object {
			item = item.Get("href")
		}
		if id := idIn(item.Text(longestURL), groupsPath(kind)); id != uuid.Nil {
			groups = append(groups, donation.GroupReference{Kind: kind, ID: id})
		}
	}
	return groups
}

func (r request) triggers() (triggers []donation.Trigger) {
	for _, kind := range []donation.TriggerKind{donation.Autoresponse, donation.SMSResponse, donation.CallResponse} {
		sent := r.Get("triggers").Get(string(kind))
		if !sent.Get("enabled").Bool() {
			continue
		}
		trigger := donation.Trigger{Kind: kind}
		for _, item := range sent.Get("identifiers").Items(mostActions) {
			trigger.Identifiers = append(trigger.Identifiers, item.Text(longestName))
		}
		triggers = append(triggers, trigger)
	}
	return triggers
}
