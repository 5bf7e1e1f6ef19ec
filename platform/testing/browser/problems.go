package browser

import (
	"strings"
	"sync"
	"testing"

	"github.com/chromedp/cdproto/log"
	"github.com/chromedp/cdproto/runtime"
)

// problems collects what a page got wrong without showing it.
type problems struct {
	mutex sync.Mutex
	found []string
}

func (p *problems) note(event any) {
	switch event := event.(type) {
	case *runtime.EventExceptionThrown:
		p.add("uncaught error in the page: " + describe(event.ExceptionDetails))
	case *log.EventEntryAdded:
		if strings.Contains(strings.ReplaceAll(event.Entry.Text, "-", " "), "Content Security Policy") {
			p.add(event.Entry.Text)
		}
	}
}

func describe(details *runtime.ExceptionDetails) string {
	if details.Exception != nil && details.Exception.Description != "" {
		return details.Exception.Description
	}
	return details.Text
}

func (p *problems) add(problem string) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	p.found = append(p.found, problem)
}

func (p *problems) report(t testing.TB) {
	p.mutex.Lock()
	defer p.mutex.Unlock()
	for _, problem := range p.found {
		t.Errorf("%s", problem)
	}
}
