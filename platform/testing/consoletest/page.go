package consoletest

import (
	"net/url"
	"strings"

	"golang.org/x/net/html"

	"potluck/platform/testing/apitest"
)

// Page is an answer from the console.
type Page struct {
	*apitest.Response
	// URL is where it came from, after redirects.
	URL string
	// Main is the page's own content, without the menu. It is nil for a file.
	Main *html.Node

	admin *Admin
	root  *html.Node
}

func newPage(a *Admin, address string, response *apitest.Response) *Page {
	page := &Page{Response: response, URL: address, admin: a}
	if strings.HasPrefix(response.Header.Get("Content-Type"), "text/html") {
		page.root, _ = html.Parse(strings.NewReader(response.Body)) // Only the reader could fail.
		page.Main = elements(page.root, "main")[0]
	}
	return page
}

func elements(under *html.Node, tags ...string) (found []*html.Node) {
	if under == nil {
		return nil
	}
	for node := range under.Descendants() {
		for _, tag := range tags {
			if node.Type == html.ElementNode && node.Data == tag {
				found = append(found, node)
			}
		}
	}
	return found
}

func attribute(node *html.Node, name string) (value string, present bool) {
	for _, a := range node.Attr {
		if a.Key == name {
			return a.Val, true
		}
	}
	return "", false
}

func text(node *html.Node) string {
	var words []string
	for inner := range node.Descendants() {
		if inner.Type == html.TextNode {
			words = append(words, strings.Fields(inner.Data)...)
		}
	}
	return strings.Join(words, " ")
}

// Text is what the page's content says, with one space between its pieces.
func (p *Page) Text() string {
	if p.Main == nil {
		return p.Body
	}
	return text(p.Main)
}

// Want ends the test unless the page has the status.
func (p *Page) Want(status int) *Page {
	p.admin.t.Helper()
	if p.Status != status {
		p.admin.t.Fatalf("%s: status %d, want %d\n%.2000s", p.URL, p.Status, status, p.Text())
	}
	return p
}

// Shows fails the test unless the page's Text has each of the texts.
func (p *Page) Shows(texts ...string) *Page {
	p.admin.t.Helper()
	for _, wanted := range texts {
		if !strings.Contains(p.Text(), wanted) {
			p.admin.t.Errorf("%s (status %d) does not show %q\n%.3000s", p.URL, p.Status, wanted, p.Text())
		}
	}
	return p
}

// Lacks fails the test if any of the texts is anywhere in the answer.
func (p *Page) Lacks(texts ...string) *Page {
	p.admin.t.Helper()
	for _, unwanted := range texts {
		if strings.Contains(p.Body, unwanted) || strings.Contains(p.Text(), unwanted) {
			p.admin.t.Errorf("%s has %q\n%.3000s", p.URL, unwanted, p.Text())
		}
	}
	return p
}

// Links returns where the page's links lead, the menu's too.
func (p *Page) Links() (addresses []string) {
	for _, link := range elements(p.root, "a") {
		address, _ := attribute(link, "href")
		addresses = append(addresses, address)
	}
	return addresses
}

// Click opens the first link in the page's content that has the label.
func (p *Page) Click(label string) *Page {
	p.admin.t.Helper()
	for _, link := range elements(p.Main, "a") {
		if address, _ := attribute(link, "href"); text(link) == label {
			return p.admin.Open(address)
		}
	}
	p.admin.t.Fatalf("%s (status %d) has no link %q\n%.3000s", p.URL, p.Status, label, p.Text())
	return nil
}

// Rows returns the text of each cell in the bodies of the page's tables.
func (p *Page) Rows() (rows [][]string) {
	for _, body := range elements(p.Main, "tbody") {
		for _, row := range elements(body, "tr") {
			var cells []string
			for _, cell := range elements(row, "td") {
				cells = append(cells, text(cell))
			}
			rows = append(rows, cells)
		}
	}
	return rows
}

// Copyable returns the text that the page offers for copying under a title, such as an outcome's secret.
func (p *Page) Copyable(title string) string {
	p.admin.t.Helper()
	for _, box := range elements(p.Main, "input") {
		if label, _ := attribute(box, "aria-label"); label == title {
			value, _ := attribute(box, "value")
			return value
		}
	}
	p.admin.t.Fatalf("%s (status %d) offers no %q\n%.3000s", p.URL, p.Status, title, p.Text())
	return ""
}

// Submit sends the page's form with some fields changed, and opens the page that it leads to.
func (p *Page) Submit(namesAndValues ...string) *Page {
	p.admin.t.Helper()
	return p.Form(namesAndValues...).Submit()
}

// Form returns the page's form as a browser would send it, with some fields changed: name, value and
// so on. The value of a file field is the file's content.
func (p *Page) Form(namesAndValues ...string) *Form {
	p.admin.t.Helper()
	for _, node := range elements(p.Main, "form") {
		if method, _ := attribute(node, "method"); method != "post" {
			continue
		}
		form := &Form{URL: p.URL, Values: url.Values{}, Controls: map[string]string{}, admin: p.admin}
		if action, present := attribute(node, "action"); present {
			form.URL = p.admin.URL(action)
		}
		for _, control := range elements(node, "input", "select", "textarea") {
			form.read(control)
		}
		return form.With(namesAndValues...)
	}
	p.admin.t.Fatalf("%s (status %d) has no form\n%.3000s", p.URL, p.Status, p.Text())
	return nil
}
