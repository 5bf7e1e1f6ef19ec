package server

import (
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/gin-gonic/gin"

	"potluck/platform/charset"
	"potluck/platform/fault"
	"potluck/platform/input"
)

// Body returns the request's body, which is read once and within the route's limit.
func Body(c *gin.Context) ([]byte, error) {
	e := exchangeOf(c)
	if !e.bodyRead {
		e.bodyRead = true
		e.body, e.bodyErr = e.readBody(c)
	}
	return e.body, e.bodyErr
}

func (e *exchange) readBody(c *gin.Context) ([]byte, error) {
	limit := e.server.config.Limits.BodyBytes
	if slices.Contains(e.surface.BatchRoutes, c.FullPath()) {
		limit = e.server.config.Limits.BatchBytes
	}
	if c.Request.ContentLength <= limit {
		body, err := io.ReadAll(http.MaxBytesReader(c.Writer, c.Request.Body, limit))
		if err == nil {
			return body, nil
		}
		if _, tooLarge := errors.AsType[*http.MaxBytesError](err); !tooLarge {
			return nil, fault.Field("body", "did not arrive whole")
		}
	}
	return nil, fault.New(fault.TooLarge, "body: is larger than the limit of %d bytes", limit)
}

// MediaType returns the request's media type in lower case and the charset it declares. Either may be empty.
func MediaType(c *gin.Context) (mediaType, declaredCharset string) {
	mediaType, parameters, _ := mime.ParseMediaType(c.GetHeader("Content-Type"))
	return mediaType, parameters["charset"]
}

// JSON returns the body as a JSON document, whatever its media type. An empty body is an absent value.
func JSON(c *gin.Context) (input.Value, error) {
	body, err := Body(c)
	if err != nil {
		return input.Value{}, err
	}
	_, declared := MediaType(c)
	text, err := charset.Decode(body, declared)
	if err != nil {
		return input.Value{}, err
	}
	return input.ParseJSON(text, Limits(c).Nesting)
}

// XML returns the body as an XML document, whatever its media type. An empty body is an absent value.
func XML(c *gin.Context) (input.Value, error) {
	body, err := Body(c)
	if err != nil {
		return input.Value{}, err
	}
	_, declared := MediaType(c)
	return input.ParseXML(body, declared, Limits(c).Nesting)
}

// Parameters returns the query's parameters together with those of a form, multipart or JSON body.
func Parameters(c *gin.Context) (input.Value, error) {
	body, err := Body(c)
	if err != nil {
		return input.Value{}, err
	}
	var posted input.Value
	switch mediaType, declared := MediaType(c); {
	case strings.HasSuffix(mediaType, "json"), bytes.HasPrefix(bytes.TrimSpace(body), []byte("{")):
		posted, err = JSON(c)
	case mediaType == "multipart/form-data":
		posted, err = parseMultipart(c, body)
	default:
		posted, err = exchangeOf(c).parseFormBody(body, declared)
	}
	if err != nil {
		return input.Value{}, err
	}
	return input.Merge(Query(c), posted)
}

func (e *exchange) parseFormBody(body []byte, declared string) (input.Value, error) {
	text, err := charset.Decode(body, declared)
	if err != nil {
		return input.Value{}, err
	}
	return e.parseForm("body", strings.TrimSpace(text), declared)
}

// parseForm refuses a bad escape, which net/url would drop along with its whole parameter.
func (e *exchange) parseForm(where, encoded, declared string) (input.Value, error) {
	form, err := url.ParseQuery(strings.ReplaceAll(encoded, ";", "%3B"))
	if err != nil {
		return input.Value{}, fault.Field(where, "%v; write a percent sign as %%25", err)
	}
	for _, texts := range form {
		for i, text := range texts {
			// Escapes stand for bytes of the declared charset.
			if declared != "" && !utf8.ValidString(text) {
				if texts[i], err = charset.Decode([]byte(text), declared); err != nil {
					return input.Value{}, err
				}
			}
		}
	}
	return input.FromForm(form, e.server.config.Limits.Nesting)
}

func parseMultipart(c *gin.Context, body []byte) (input.Value, error) {
	_, parameters, _ := mime.ParseMediaType(c.GetHeader("Content-Type"))
	form, err := multipart.NewReader(bytes.NewReader(body), parameters["boundary"]).ReadForm(int64(len(body)))
	if err != nil {
		return input.Value{}, fault.Field("body", "is not a well-formed multipart form")
	}
	return input.FromForm(form.Value, Limits(c).Nesting)
}
