package app_test

import (
	"bytes"
	"errors"
	"net/http"
	"net/http/httptest"
	"net/url"
	"testing"

	"github.com/gin-gonic/gin"
	"go.uber.org/zap"

	"potluck/platform/config"
	"potluck/platform/fault"
	"potluck/platform/server"
)

func FuzzAddressAndBodyAreReadOrRefused(f *testing.F) {
	const multipart = "--b\r\nContent-Disposition: form-data; name=a\r\n\r\n1\r\n" +
		"--b\r\nContent-Disposition: form-data; name=f; filename=\"a.csv\"\r\n\r\nx\r\n--b--\r\n"
	f.Add("/a%2Fb/?a=1;b&c[]=%ff", "", []byte("a=2"))
	f.Add("/a?a=1", "application/x-www-form-urlencoded; charset=latin1", []byte("b=%e9&c[d]=%"))
	f.Add("//A", "application/json", []byte("\xff\xfe{\x00}\x00"))
	f.Add("/%00", "multipart/form-data; boundary=b", []byte(multipart))
	f.Add("/a", "multipart/form-data; boundary=b", []byte(multipart))
	read := server.Handle(func(c *gin.Context) error {
		_, parametersErr := server.Parameters(c)
		_, uploadsErr := server.Uploads(c)
		return errors.Join(parametersErr, uploadsErr)
	})
	handler, err := server.New(config.Default(), zap.NewNop(), []server.Surface{{
		Prefixes: []string{"/"},
		Routes:   func(router gin.IRouter) { router.POST("/:segment", read) },
		Fail:     func(c *gin.Context, failure *fault.Error) { c.Status(failure.Kind.Status()) },
	}})
	if err != nil {
		f.Fatal(err)
	}
	f.Fuzz(func(t *testing.T, target, mediaType string, body []byte) {
		address, err := url.ParseRequestURI(target)
		if err != nil {
			return
		}
		request, response := httptest.NewRequest(http.MethodPost, "/", bytes.NewReader(body)), httptest.NewRecorder()
		request.URL = address
		request.Header.Set("Content-Type", mediaType)
		if handler.ServeHTTP(response, request); response.Code >= http.StatusInternalServerError {
			t.Fatalf("it gave %d", response.Code)
		}
	})
}
