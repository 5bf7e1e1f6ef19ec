// Package apidocs serves the APIs' OpenAPI files at /docs/, each with a page on which to read it and try it.
package apidocs

import (
	"bytes"
	"compress/gzip"
	"embed"
	"io"
	"net/http"
	"strings"

	"github.com/gin-gonic/gin"
	swagger "github.com/swaggest/swgui/v5/static"

	"potluck/platform/server"
	"potluck/web/layout"
)

//go:embed docs.html docs.js docs.css
var files embed.FS

var page = layout.MustParse(files, "docs.html")

const script = "text/javascript; charset=utf-8"

// API is one module's.
type API struct {
	Name, Title string
	OpenAPI     []byte
}

// Routes registers the pages. /docs itself shows the first API.
func Routes(router gin.IRouter, apis []API) {
	for i, api := range apis {
		show := server.Handle(func(c *gin.Context) error {
			frame := layout.Frame{Scripts: []string{"/docs/assets/swagger-ui.js", "/docs/assets/docs.js"}}
			return page.Render(c.Writer, http.StatusOK, frame, struct {
				Shown API
				All   []API
			}{api, apis})
		})
		if i == 0 {
			router.GET("/docs", show)
		}
		router.GET("/docs/"+api.Name, show)
		router.GET("/docs/"+api.Name+".yaml", func(c *gin.Context) { c.Data(http.StatusOK, "application/yaml", api.OpenAPI) })
	}
	router.GET("/docs/assets/swagger-ui.js", compressed("swagger-ui-bundle.js.gz", script))
	router.GET("/docs/assets/swagger-ui.css", compressed("swagger-ui.css.gz", "text/css; charset=utf-8"))
	for _, name := range []string{"docs.js", "docs.css"} {
		router.GET("/docs/assets/"+name, func(c *gin.Context) { http.ServeFileFS(c.Writer, c.Request, files, name) })
	}
}

func compressed(name, mediaType string) gin.HandlerFunc {
	return server.Handle(func(c *gin.Context) error {
		content, err := swagger.FS.ReadFile(name)
		if err != nil {
			return err
		}
		if strings.Contains(c.GetHeader("Accept-Encoding"), "gzip") {
			c.Header("Content-Encoding", "gzip")
		} else if content, err = expand(content); err != nil {
			return err
		}
		c.Header("Vary", "Accept-Encoding")
		c.Header("Cache-Control", "public, max-age=3600")
		c.Data(http.StatusOK, mediaType, content)
		return nil
	})
}

func expand(content []byte) ([]byte, error) {
	reader, err := gzip.NewReader(bytes.NewReader(content))
	if err != nil {
		return nil, err
	}
	return io.ReadAll(reader)
}
