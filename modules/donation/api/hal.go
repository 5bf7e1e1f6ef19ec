package api

import (
	"net/http"
	"net/url"
	"strconv"

	"github.com/gin-gonic/gin"

	"potluck/modules/donation"
	"potluck/modules/donation/document"
	"potluck/platform/server"
)

const mediaType = "application/hal+json"

type members = document.Members

var (
	object = document.Object
	text   = document.String
)

func respond(c *gin.Context, body document.Node) error {
	c.Header("Cache-Control", "max-age=0, private, must-revalidate")
	c.Data(http.StatusOK, mediaType, body.JSON())
	return nil
}

// written answers a write: with the resource, or with its identifiers and links if the request asks no more.
func written(c *gin.Context, r request, resource document.Node) error {
	if r.brief {
		resource = object(members{"identifiers": resource.Get("identifiers"), "_links": resource.Get("_links")})
	}
	return respond(c, resource)
}

func deleted(c *gin.Context, what string, err error) error {
	if err != nil {
		return err
	}
	return respond(c, object(members{"notice": text("This " + what + " was successfully deleted.")}))
}

func href(address string) document.Node { return object(members{"href": text(address)}) }

func (v view) url(path string) string { return v.origin + prefix + path }

func (v view) link(path string) document.Node { return href(v.url(path)) }

func (v view) curies() document.Node {
	return document.Map([]string{"osdi", "potluck"}, func(name string) document.Node {
		return object(members{"name": text(name), "href": text(v.origin + "/docs/v1/{rel}"), "templated": document.Bool(true)})
	})
}

// resource adds what every resource has to its own fields and links.
func (v view) resource(r donation.Resource, fields document.Node, links members) document.Node {
	links["curies"] = v.curies()
	return fields.With(members{
		"identifiers":   document.Map(r.Identifiers(v.partner), text),
		"created_date":  document.Instant(r.CreatedAt),
		"modified_date": document.Instant(r.ModifiedAt),
		"_links":        object(links),
	})
}

// collection answers with the page of results that the query asks fetch for.
func collection[T any](c *gin.Context, v view, relation string, fetch func(donation.Query) (donation.Listing[T], error), encode func(T) document.Node) error {
	query, err := readQuery(c)
	if err != nil {
		return err
	}
	listing, err := fetch(query)
	if err != nil {
		return err
	}
	embedded := document.Map(listing.Items, encode)
	return respond(c, object(members{
		"total_records": document.Int(listing.Total),
		"total_pages":   document.Int(listing.Pages()),
		"page":          document.Int(listing.Page),
		"per_page":      document.Int(listing.PerPage),
		"_embedded":     object(members{relation: embedded}),
		"_links":        v.pagingLinks(c, query, listing.Pages()).With(members{relation: selfLinks(embedded)}),
	}))
}

func selfLinks(resources document.Node) document.Node {
	return document.Map(resources.Items, func(item document.Node) document.Node { return item.Get("_links").Get("self") })
}

// pagingLinks keep the filter and the page size, and never the key.
func (v view) pagingLinks(c *gin.Context, query donation.Query, pages int64) document.Node {
	at := func(page int64) document.Node {
		parameters := url.Values{}
		if page > 0 {
			parameters.Set("page", strconv.FormatInt(page, 10))
		}
		if query.PerPage > 0 {
			parameters.Set("per_page", strconv.FormatInt(min(query.PerPage, donation.MaxPageSize), 10))
		}
		if query.Filter != "" {
			parameters.Set("filter", query.Filter)
		}
		return href(v.origin + (&url.URL{Path: c.Request.URL.Path, RawQuery: parameters.Encode()}).String())
	}
	links, page := members{"self": at(query.Page), "curies": v.curies()}, max(query.Page, 1)
	if page < pages {
		links["next"] = at(page + 1)
	}
	if page > 1 {
		links["previous"] = at(max(min(page-1, pages), 1))
	}
	return object(links)
}

func readQuery(c *gin.Context) (donation.Query, error) {
	const largest = 1e15
	query := server.Query(c)
	return donation.Query{
		Filter:  readFilter(c),
		Page:    query.Get("page").Integer(1, largest),
		PerPage: query.Get("per_page").Integer(1, largest),
	}, query.Err()
}

// readFilter also takes OData's own name for the parameter, since to ignore it would answer with everything.
func readFilter(c *gin.Context) string {
	const longestFilter = 2000
	query := server.Query(c)
	if filter := query.Get("filter"); filter.Given() {
		return filter.Text(longestFilter)
	}
	return query.Get("$filter").Text(longestFilter)
}
