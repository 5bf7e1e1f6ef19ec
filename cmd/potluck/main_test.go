package main

import (
	"io"
	"net/http"
	"net/url"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"sync"
	"testing"

	"potluck/platform/secret"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/process"
	"potluck/platform/testing/testdb"
)

var (
	installDir string
	// install builds the binary as the README says to.
	install = sync.OnceValues(func() ([]byte, error) {
		command := exec.Command("go", "install", ".")
		command.Env = append(os.Environ(), "GOBIN="+installDir)
		return command.CombinedOutput()
	})
)

// fixedLinks keeps links from depending on a server's port. A caller takes only their paths.
const fixedLinks = "POTLUCK_PUBLIC_URL=https://pay.example.com"

func TestMain(m *testing.M) {
	var err error
	if installDir, err = os.MkdirTemp("", "potluck-install-"); err != nil {
		panic(err)
	}
	code := testdb.Main(m)
	_ = os.RemoveAll(installDir)
	os.Exit(code)
}

// installation is the real binary, working in a folder outside the checkout.
type installation struct {
	process.Potluck
	t *testing.T
}

// installed gives the binary its private cluster, unless a setting names a database.
func installed(t *testing.T, settings ...string) installation {
	t.Helper()
	if output, err := install(); err != nil {
		t.Fatalf("go install: %v\n%s", err, output)
	}
	return installation{process.Potluck{Binary: filepath.Join(installDir, "potluck"), Folder: t.TempDir(), Settings: settings}, t}
}

// installedOnTestDatabase saves the time that making a cluster takes.
func installedOnTestDatabase(t *testing.T) installation {
	return installed(t, "POTLUCK_DATABASE_URL="+testdb.URL(t))
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func (i installation) run(arguments ...string) string {
	i.t.Helper()
	output, err := i.Run(i.t.Context(), arguments...)
	must(i.t, err)
	return output
}

func (i installation) serve(flags ...string) *process.Server {
	i.t.Helper()
	server, err := i.Serve(flags...)
	must(i.t, err)
	i.t.Cleanup(func() {
		if err := server.Stop(); err != nil {
			i.t.Error(err)
		}
	})
	return server
}

// caller is a partner's program, which sends its key as each API wants it.
type caller struct {
	t               *testing.T
	base, name, key string
}

var direct = &http.Transport{}

func (c caller) request(method, target, body string) (*http.Request, error) {
	address, err := url.Parse(target)
	if err != nil {
		return nil, err
	}
	request, err := http.NewRequest(method, c.base+address.RequestURI(), strings.NewReader(body))
	if err != nil {
		return nil, err
	}
	if method == http.MethodPost {
		request.Header.Set("Idempotency-Key", secret.Token())
	}
	switch path, query := address.Path, address.Query(); {
	case c.key == "":
	case strings.HasPrefix(path+"/", "/api/v1/"):
		request.Header.Set("OSDI-API-Token", c.key)
	case strings.HasPrefix(path, "/platform/"):
		request.Header.Set("Authorization", "Bearer "+c.key)
	case strings.HasPrefix(path, "/api/v1.1/"):
		query.Set("api_key", c.key)
		request.URL.RawQuery = query.Encode()
	case strings.HasPrefix(path, "/api/Saving"), strings.HasPrefix(path, "/api/Contribution"):
		query.Set("ApiKey", c.key)
		request.URL.RawQuery = query.Encode()
	default:
		request.SetBasicAuth(c.name, c.key)
		request.Header.Set("Content-Type", "application/json")
	}
	return request, nil
}

func send(request *http.Request) (status int, body string, err error) {
	response, err := direct.RoundTrip(request)
	if err != nil {
		return 0, "", err
	}
	defer response.Body.Close()
	content, err := io.ReadAll(response.Body)
	return response.StatusCode, string(content), err
}

// answer is the body of a response.
type answer struct {
	t    *testing.T
	body string
}

// call ends the test unless the answer has the status and each of the texts.
func (c caller) call(method, target, body string, status int, texts ...string) answer {
	c.t.Helper()
	request, err := c.request(method, target, body)
	must(c.t, err)
	got, content, err := send(request)
	must(c.t, err)
	for _, text := range append(texts, "") {
		if got != status || !strings.Contains(content, text) {
			c.t.Fatalf("%s %s gave %d, want %d and %q:\n%.3000s", method, target, got, status, text, content)
		}
	}
	return answer{c.t, content}
}

// find returns what the pattern's group matches first.
func (a answer) find(pattern string) string {
	a.t.Helper()
	match := regexp.MustCompile(pattern).FindStringSubmatch(a.body)
	if match == nil {
		a.t.Fatalf("nothing matches %s in:\n%.3000s", pattern, a.body)
	}
	return match[1]
}

func (a answer) field(name string) string   { return a.find(`"` + name + `":"(.*?)"`) }
func (a answer) element(name string) string { return a.find(`<` + name + `>(.*?)<`) }

func (c caller) anonymous() caller { return caller{t: c.t, base: c.base} }

func (c caller) pay(payURL, form string) {
	c.t.Helper()
	c.anonymous().call("POST", payURL, form, 303)
	c.browse(payURL + "/return")
}

// browse opens a page that sends a payer on, and reloads it for as long as it asks the payer to wait.
func (c caller) browse(target string) (page *apitest.Response) {
	c.t.Helper()
	apitest.Eventually(c.t, "the payer is sent on", func() bool {
		request, err := c.anonymous().request("GET", target, "")
		must(c.t, err)
		response, err := direct.RoundTrip(request)
		must(c.t, err)
		must(c.t, response.Body.Close())
		page = &apitest.Response{Status: response.StatusCode, Header: response.Header}
		return page.Status != http.StatusAccepted
	})
	if page.Status != http.StatusSeeOther {
		c.t.Fatalf("GET %s gave %d, want 303", target, page.Status)
	}
	return page
}
