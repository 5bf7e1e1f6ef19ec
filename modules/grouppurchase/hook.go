package grouppurchase

import (
	"context"
	"maps"
	"mime"
	"net/http"
	"net/url"
	"strings"
	"time"

	"potluck/platform/charset"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/outbound"
	"potluck/platform/partner"
)

// hook is one of the calls that Potluck makes to a merchant.
type hook struct {
	action string
	// path follows the merchant's base URL, unless override names the whole URL.
	path     string
	override partner.Setting[string]
}

var (
	pullHook         = hook{"show", "pbg_api_v1.1/purchases/:id/show", pullURL}
	availabilityHook = hook{"availability", "pbg_api_v1.1/purchases/:id/availability", availabilityURL}
	pushHook         = hook{"update", "pbg_api_v1.1/purchases/update", pushURL}
)

func (h hook) isSet(p *partner.Partner) bool { return h.override.Of(p) != "" || hookURL.Of(p) != "" }

// address adds the query, and what every call carries, to any query that the merchant's URL has.
func (h hook) address(p *partner.Partner, query url.Values) string {
	address, _, _ := strings.Cut(h.override.Of(p), "#")
	path, own, _ := strings.Cut(address, "?")
	if address == "" {
		address, _, _ = strings.Cut(hookURL.Of(p), "#")
		path, own, _ = strings.Cut(address, "?")
		path = strings.TrimRight(path, "/") + "/" + h.path
	}
	merged, _ := url.ParseQuery(own) // What can be read of it is kept.
	maps.Copy(merged, query)
	merged.Set("merchant_id", p.Name)
	merged.Set("action", h.action)
	return strings.ReplaceAll(path, "/:id", "/"+url.PathEscape(query.Get("purchase_id"))) + "?" + merged.Encode()
}

// ask makes a GET call.
func (s *Service) ask(ctx context.Context, p *partner.Partner, h hook, query url.Values, timeout time.Duration) (input.Value, error) {
	query.Set("merchant_auth", merchantAuth.Of(p))
	return s.call(ctx, outbound.Request{URL: h.address(p, query), Header: http.Header{}}, timeout)
}

// call returns the JSON of an answer with a 2xx status.
func (s *Service) call(ctx context.Context, request outbound.Request, timeout time.Duration) (input.Value, error) {
	request.Header.Set("Accept", "application/json")
	response, err := s.platform.Outbound.Do(ctx, request, outbound.Limits{Timeout: timeout})
	if err != nil {
		return input.Value{}, err
	}
	if err := checkStatus(response); err != nil {
		return input.Value{}, err
	}
	_, parameters, _ := mime.ParseMediaType(response.Header.Get("Content-Type"))
	text, err := charset.Decode(response.Body, parameters["charset"])
	if err != nil {
		return input.Value{}, err
	}
	return input.ParseJSON(text, s.platform.Config.Limits.Nesting)
}

func checkStatus(response outbound.Response) error {
	kind := fault.Refused
	switch {
	case response.Status/100 == 2:
		return nil
	case response.Status >= http.StatusInternalServerError:
		kind = fault.Unavailable
	}
	return fault.New(kind, "The server answered with status %d.", response.Status)
}
