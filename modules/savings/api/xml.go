package api

import (
	"bufio"
	"bytes"
	"encoding/xml"

	"github.com/gin-gonic/gin"

	"potluck/platform/server"
)

const (
	contentType = "text/xml; charset=utf-8"
	declaration = `<?xml version="1.0" encoding="utf-8"?>` + "\n"
)

// writer writes XML piece by piece, since a goal's contributions stand in the middle of it and
// may be too many to hold. Its buffer keeps the first error for every later call.
type writer struct{ *bufio.Writer }

func (w *writer) raw(pieces ...string) {
	for _, piece := range pieces {
		_, _ = w.WriteString(piece)
	}
}

func (w *writer) err() error {
	_, err := w.Write(nil)
	return err
}

func (w *writer) open(name string)  { w.raw("<", name, ">") }
func (w *writer) close(name string) { w.raw("</", name, ">") }

func (w *writer) within(name string, children func()) {
	w.open(name)
	children()
	w.close(name)
}

// element writes nothing for empty text.
func (w *writer) element(name, text string) {
	if text != "" {
		w.within(name, func() { _ = xml.EscapeText(w, []byte(text)) })
	}
}

func respond(c *gin.Context, status int, write func(*writer)) error {
	var body bytes.Buffer
	out := &writer{bufio.NewWriter(&body)}
	out.raw(declaration)
	write(out)
	out.raw("\n")
	err := out.Flush()
	c.Data(status, contentType, body.Bytes())
	return err
}

// stream answers 200 in bounded memory. Root may be empty if write gives one of its own.
func stream(c *gin.Context, root string, write func(*writer) error) error {
	return server.Stream(c, contentType, func(buffer *bufio.Writer) (err error) {
		out := &writer{buffer}
		out.raw(declaration)
		if root == "" {
			err = write(out)
		} else {
			out.within(root, func() { err = write(out) })
		}
		out.raw("\n")
		return err
	})
}

func empty(c *gin.Context, status int) { c.Data(status, contentType, nil) }
