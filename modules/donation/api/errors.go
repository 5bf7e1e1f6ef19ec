package api

import (
	"cmp"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation/document"
	"potluck/platform/fault"
	"potluck/platform/server"
)

var resourceOfSegment = map[string]string{
	"fundraising_pages": "osdi:fundraising_page", "donations": "osdi:donation", "record_donation_helper": "osdi:donation",
	"people": "osdi:person", "tags": "osdi:tag", "taggings": "osdi:tagging", "lists": "osdi:list", "items": "osdi:item",
}

// fail writes an osdi:error. Every request is atomic: one that fails has stored nothing.
func fail(c *gin.Context, failure *fault.Error) {
	if c.FullPath() == helperRoute || c.FullPath() == pageDonationsRoute {
		allowAnyOrigin(c)
	}
	status := document.Int(int64(failure.Kind.Status()))
	properties := document.Array()
	if failure.Field != "" {
		properties = document.Array(text(failure.Field))
	}
	c.Data(failure.Kind.Status(), mediaType, object(members{"osdi:error": object(members{
		"request_type":  text("atomic"),
		"response_code": status,
		"resource_status": document.Array(object(members{
			"resource":      text(resourceAt(c.FullPath())),
			"response_code": status,
			"error_descriptions": document.Array(object(members{
				"error_code":     text(strings.ToUpper(cmp.Or(failure.Code, failure.Kind.String()))),
				"description":    text(failure.Message),
				"properties":     properties,
				"reference_code": text(server.RequestID(c)),
			})),
		})),
	})}).JSON())
}

func resourceAt(route string) string {
	resource := "osdi:aep"
	for segment := range strings.SplitSeq(route, "/") {
		resource = cmp.Or(resourceOfSegment[segment], resource)
	}
	return resource
}
