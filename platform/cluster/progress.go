package cluster

import (
	"io"
	"net/http"
)

const (
	progressSteps = 10
	// The step for a response that does not say how long it is.
	fallbackStepBytes = 5_000_000
)

// progressTransport reports on a download in whole lines, which suit a terminal and a service's journal alike.
type progressTransport struct {
	name   string
	report func(format string, arguments ...any)
}

func (t progressTransport) RoundTrip(request *http.Request) (*http.Response, error) {
	t.report("Downloading %s from %s", t.name, request.URL.Host)
	response, err := http.DefaultTransport.RoundTrip(request)
	if err == nil && response.StatusCode == http.StatusOK {
		response.Body = &progressBody{ReadCloser: response.Body, report: t.report, totalBytes: response.ContentLength}
	}
	return response, err
}

type progressBody struct {
	io.ReadCloser
	report                func(format string, arguments ...any)
	readBytes, totalBytes int64
}

func (b *progressBody) Read(buffer []byte) (int, error) {
	before := b.step()
	count, err := b.ReadCloser.Read(buffer)
	b.readBytes += int64(count)
	switch {
	case b.step() == before:
	case b.totalBytes > 0:
		b.report("  %3d%% of %d MB", 100*b.readBytes/b.totalBytes, b.totalBytes/1e6)
	default:
		b.report("  %d MB", b.readBytes/1e6)
	}
	return count, err
}

func (b *progressBody) step() int64 {
	if b.totalBytes > 0 {
		return progressSteps * b.readBytes / b.totalBytes
	}
	return b.readBytes / fallbackStepBytes
}
