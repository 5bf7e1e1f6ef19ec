package server

import (
	"bufio"
	"bytes"
	"errors"
	"io"
	"mime"
	"mime/multipart"
	"strings"

	"github.com/gin-gonic/gin"

	"potluck/platform/fault"
)

// Upload is a file that came with a form.
type Upload struct {
	Name    string
	Content []byte
}

// Uploads returns the files of a multipart form by their fields. Any other body has none.
func Uploads(c *gin.Context) (map[string]Upload, error) {
	body, err := Body(c)
	mediaType, parameters, _ := mime.ParseMediaType(c.GetHeader("Content-Type"))
	if err != nil || mediaType != "multipart/form-data" {
		return nil, err
	}
	uploads, form := map[string]Upload{}, multipart.NewReader(bytes.NewReader(body), parameters["boundary"])
	for {
		part, err := form.NextPart()
		if errors.Is(err, io.EOF) {
			return uploads, nil
		}
		var content []byte
		if err == nil {
			content, err = io.ReadAll(part)
		}
		if err != nil {
			return nil, fault.Field("body", "is not a well-formed multipart form")
		}
		if name := strings.ToValidUTF8(strings.ReplaceAll(part.FileName(), "\x00", ""), "?"); name != "" {
			uploads[part.FormName()] = Upload{name, content}
		}
	}
}

// Download is Stream for a file to save.
func Download(c *gin.Context, filename, contentType string, write func(*bufio.Writer) error) error {
	c.Header("Content-Disposition", mime.FormatMediaType("attachment", map[string]string{"filename": filename}))
	return Stream(c, contentType, write)
}
