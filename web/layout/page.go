package layout

import (
	"bytes"
	"embed"
	"fmt"
	"html/template"
	"io/fs"
	"net/http"
	"strconv"
	"strings"
)

// There is no form-action limit: browsers apply it to the redirects that take a payer to a provider or a partner.
const contentSecurityPolicy = "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; " +
	"connect-src 'self'; base-uri 'none'; frame-ancestors 'none'"

//go:embed templates
var templates embed.FS

var messagePage = MustParse(templates, "templates/message.html")

// Frame is what surrounds a page's content.
type Frame struct {
	// Brand is the partner's name, shown in the header and the title. Without one the header says Potluck.
	Brand string
	// Sandbox shows a strip, in print too, saying that no real money moves.
	Sandbox bool
	// Scripts are the URLs of the page's own scripts. Browsers load them from the same origin only.
	Scripts []string
	// Origins lifts that limit for a payment provider's button, which may then load and style what it needs.
	Origins []string
}

// Page is a template inside the frame. It is safe for concurrent use.
type Page struct {
	template *template.Template
}

// MustParse returns the page whose "title", "content" and optional "head" are defined in the files that
// match patterns. It panics when they do not parse or a required one is missing.
func MustParse(files fs.FS, patterns ...string) *Page {
	// A name that no file can have keeps the caller's file names from replacing the frame.
	frame := template.New("/frame").Funcs(template.FuncMap{"asset": assetURL}).Option("missingkey=error")
	template.Must(frame.Parse(string(mustRead(templates, "templates/frame.html"))))
	template.Must(frame.ParseFS(files, patterns...))
	for _, name := range []string{"title", "content"} {
		if frame.Lookup(name) == nil {
			panic(fmt.Sprintf("layout: %v does not define %q", patterns, name))
		}
	}
	return &Page{template: frame}
}

// Render answers with the page, whose templates get data as dot.
// On an error nothing has been written, so the caller can still answer with [Message].
func (p *Page) Render(w http.ResponseWriter, status int, frame Frame, data any) error {
	var body bytes.Buffer
	view := struct {
		Frame
		Data any
	}{frame, data}
	if err := p.template.Execute(&body, view); err != nil {
		return fmt.Errorf("render page: %w", err)
	}
	setPageHeaders(w.Header(), body.Len())
	if len(frame.Origins) > 0 {
		admit(w.Header(), frame.Origins)
	}
	w.WriteHeader(status)
	_, _ = body.WriteTo(w) // It fails only when the visitor has left, and then there is nobody to tell.
	return nil
}

// Message answers with a page that holds only a title and a line of text.
// A status of 400 or above marks it as a problem.
func Message(w http.ResponseWriter, status int, frame Frame, title, text string) error {
	return messagePage.Render(w, status, frame, struct {
		Title, Text string
		Problem     bool
	}{title, text, status >= http.StatusBadRequest})
}

// A page's address is often a bearer token, so it is kept from other sites, caches and search engines.
func setPageHeaders(header http.Header, lengthBytes int) {
	header.Set("Content-Type", "text/html; charset=utf-8")
	header.Set("Content-Length", strconv.Itoa(lengthBytes))
	header.Set("Content-Security-Policy", contentSecurityPolicy)
	header.Set("Referrer-Policy", "same-origin")
	header.Set("Cache-Control", "no-store")
	header.Set("X-Content-Type-Options", "nosniff")
	header.Set("X-Robots-Tag", "noindex")
}

// admit also tells the origins which site is asking, though not which page.
func admit(header http.Header, origins []string) {
	policy := strings.ReplaceAll(contentSecurityPolicy, "'self'", "'self' "+strings.Join(origins, " "))
	header.Set("Content-Security-Policy", strings.Replace(policy, "style-src", "style-src 'unsafe-inline'", 1))
	header.Set("Referrer-Policy", "strict-origin")
}
