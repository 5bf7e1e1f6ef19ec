package apitest

import (
	"context"
	"errors"
	"fmt"
	"io"
	"net/http"
	"regexp"
	"strings"
	"sync"

	"github.com/getkin/kin-openapi/openapi3"
	"github.com/getkin/kin-openapi/openapi3filter"
	"github.com/getkin/kin-openapi/routers"

	"potluck/platform/app"
)

// contract is one path of an OpenAPI file.
type contract struct {
	document *openapi3.T
	path     string
	pattern  *regexp.Regexp
}

var (
	documents sync.Map
	parameter = regexp.MustCompile(`\\\{[^/]+?\\\}`)
)

func init() {
	openapi3filter.RegisterBodyDecoder("application/hal+json", openapi3filter.JSONBodyDecoder)
	openapi3filter.RegisterBodyDecoder("text/xml", decodeXML)
	for _, mediaType := range []string{"text/csv", "text/html", "image/png", "image/jpeg", "text/javascript"} {
		openapi3filter.RegisterBodyDecoder(mediaType, openapi3filter.FileBodyDecoder)
	}
}

func loadContracts(modules []app.Module) (contracts []contract, err error) {
	for _, module := range modules {
		if module.OpenAPI == nil {
			continue
		}
		document, err := loadDocument(module)
		if err != nil {
			return nil, fmt.Errorf("the OpenAPI file of %s: %w", module.Name, err)
		}
		for _, path := range document.Paths.InMatchingOrder() {
			pattern := parameter.ReplaceAllString(regexp.QuoteMeta(strings.TrimSuffix(path, "/")), `[^/]+`)
			contracts = append(contracts, contract{document, path, regexp.MustCompile("^" + pattern + "$")})
		}
	}
	return contracts, nil
}

func loadDocument(module app.Module) (*openapi3.T, error) {
	if known, ok := documents.Load(module.Name); ok {
		return known.(*openapi3.T), nil
	}
	document, err := openapi3.NewLoader().LoadFromData(module.OpenAPI)
	if err == nil {
		// The library would refuse an example that is written out as XML.
		err = document.Validate(context.Background(), openapi3.DisableExamplesValidation())
	}
	if err == nil {
		documents.Store(module.Name, document)
	}
	return document, err
}

// validate checks an answer against the operation that describes it. Under /api and /platform,
// only a failure may come from a route that no file describes.
func (s *Server) validate(request *http.Request, response *Response) error {
	if request.Method == http.MethodHead || request.Method == http.MethodOptions {
		return nil
	}
	path := s.handler.CanonicalPath(request.URL.EscapedPath())
	for _, c := range s.contracts {
		item := c.document.Paths.Value(c.path)
		if operation := item.GetOperation(request.Method); operation != nil && c.pattern.MatchString(path) {
			route := &routers.Route{Spec: c.document, Path: c.path, PathItem: item, Method: request.Method, Operation: operation}
			return validateResponse(request, route, response)
		}
	}
	if response.Status < http.StatusBadRequest && (strings.HasPrefix(path, "/api/") || strings.HasPrefix(path, "/platform/")) {
		return errors.New("no OpenAPI file describes this route")
	}
	return nil
}

func validateResponse(request *http.Request, route *routers.Route, response *Response) error {
	err := openapi3filter.ValidateResponse(context.Background(), &openapi3filter.ResponseValidationInput{
		RequestValidationInput: &openapi3filter.RequestValidationInput{Request: request, Route: route},
		Status:                 response.Status,
		Header:                 response.Header,
		Body:                   io.NopCloser(strings.NewReader(response.Body)),
		Options:                &openapi3filter.Options{IncludeResponseStatus: true},
	})
	if err != nil {
		return fmt.Errorf("the answer (%d) does not match the OpenAPI file: %w\n%.2000s", response.Status, err, response.Body)
	}
	return nil
}
