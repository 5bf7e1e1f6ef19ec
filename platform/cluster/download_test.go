package cluster

import (
	"context"
	"encoding/json"
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strconv"
	"strings"
	"testing"
)

// bareMachine has no PostgreSQL installed, and downloads from a mirror on the loopback interface.
type bareMachine struct {
	options  Options
	cache    string
	progress strings.Builder
	requests chan string
}

func newBareMachine(t *testing.T, respond http.HandlerFunc) *bareMachine {
	t.Helper()
	// Not t.TempDir, which is closed to the account that root runs PostgreSQL as.
	cache, err := os.MkdirTemp("/tmp", "potluck-cache-")
	must(t, err)
	t.Cleanup(func() { must(t, os.RemoveAll(cache)) })
	machine := &bareMachine{cache: cache, requests: make(chan string, 16)}
	mirror := httptest.NewServer(http.HandlerFunc(func(response http.ResponseWriter, request *http.Request) {
		machine.requests <- request.URL.Path
		respond(response, request)
	}))
	t.Cleanup(mirror.Close)
	machine.options = Options{DataDir: t.TempDir(), Mirror: mirror.URL + "/builds/", Progress: &machine.progress, Throwaway: true}
	return machine
}

func (m *bareMachine) open(ctx context.Context, installed ...string) (*Cluster, error) {
	return open(ctx, m.options, binarySource{
		installed: func(context.Context) []string { return installed },
		cache:     func(layout) (string, error) { return m.cache, nil },
	})
}

func (m *bareMachine) wantNothingCached(t *testing.T) {
	t.Helper()
	entries, err := os.ReadDir(m.cache)
	must(t, err)
	for _, entry := range entries {
		if filepath.Ext(entry.Name()) != ".lock" {
			t.Errorf("the cache holds %s", entry.Name())
		}
	}
}

func TestDownloadThatIsNotThePinnedBuildIsRefused(t *testing.T) {
	t.Parallel()
	const sizeBytes = 2_000_000
	machine := newBareMachine(t, func(response http.ResponseWriter, _ *http.Request) {
		response.Header().Set("Content-Length", strconv.Itoa(sizeBytes))
		_, _ = response.Write(make([]byte, sizeBytes))
	})
	_, err := machine.open(t.Context())
	wantError(t, err, "SHA-256 mismatch", "postgres_mirror", "--database-url")
	version := string(pinnedBuilds[downloadedMajor])
	if asked := <-machine.requests; !strings.HasPrefix(asked, "/builds/"+version+"/postgresql-"+version+"-") {
		t.Errorf("the mirror was asked for %s", asked)
	}
	wantError(t, errors.New(machine.progress.String()), "Downloading PostgreSQL "+version, "100% of 2 MB")
	machine.wantNothingCached(t)
}

func TestInterruptedDownloadsLeaveNothingBehind(t *testing.T) {
	t.Parallel()
	ctx, cancel := context.WithCancel(t.Context())
	machine := newBareMachine(t, func(response http.ResponseWriter, request *http.Request) {
		_, _ = response.Write(make([]byte, 100_000))
		cancel()
		<-request.Context().Done()
	})
	must(t, os.WriteFile(filepath.Join(machine.cache, ".download-killed"), nil, 0o600))
	must(t, os.Mkdir(filepath.Join(machine.cache, ".install-killed"), 0o700))
	if _, err := machine.open(ctx); !errors.Is(err, context.Canceled) {
		t.Errorf("got %v, want the cancellation", err)
	}
	machine.wantNothingCached(t)
}

func TestClusterOfAnotherVersionSaysWhichItNeeds(t *testing.T) {
	t.Parallel()
	installed, major := installedServer(t)
	other := 15
	if major == other {
		other = 16
	}
	machine := newBareMachine(t, http.NotFound)
	folder := layout{root: machine.options.DataDir}.cluster()
	must(t, os.Mkdir(folder, 0o700))
	for version, phrases := range map[int][]string{
		other: {"needs PostgreSQL " + strconv.Itoa(other), "has version " + strconv.Itoa(major), "HTTP 404"},
		99:    {"needs PostgreSQL 99", "pins no build"},
		14:    {"15 or later", "pg_upgrade"},
	} {
		must(t, os.WriteFile(filepath.Join(folder, "PG_VERSION"), []byte(strconv.Itoa(version)+"\n"), 0o600))
		_, err := machine.open(t.Context(), installed)
		wantError(t, err, phrases...)
	}
}

// Only the genuine archive passes the digest, so this test puts the installed programs where it would be unpacked.
func TestCachedDownloadRunsWithoutTheMirror(t *testing.T) {
	t.Parallel()
	installed, _ := installedServer(t)
	machine := newBareMachine(t, http.NotFound)
	_, err := machine.open(t.Context())
	wantError(t, err, "HTTP 404")

	archive := path.Base(<-machine.requests)
	build, digest := strings.TrimSuffix(archive, ".tar.gz"), pinnedDigest(t, archive)
	entry := filepath.Join(machine.cache, build+"-"+digest[:16])
	must(t, os.MkdirAll(filepath.Join(entry, build), 0o700))
	must(t, os.Symlink(installed, filepath.Join(entry, build, "bin")))
	must(t, os.WriteFile(filepath.Join(entry, ".complete"), []byte(digest), 0o600))

	cluster, err := machine.open(t.Context())
	must(t, err)
	defer func() { must(t, cluster.Close()) }()
	wantAnswer(t, cluster.URL(), "SELECT current_database()", "potluck")
	if len(machine.requests) > 0 {
		t.Errorf("the mirror was asked again, for %s", <-machine.requests)
	}
}

// installedServer is the PostgreSQL that the other tests run on.
func installedServer(t *testing.T) (folder string, major int) {
	t.Helper()
	options := testOptions(t.TempDir()).withDefaults()
	finder := Cluster{options: options, layout: layout{root: options.DataDir}, binaries: systemBinaries}
	tools, err := finder.findToolchain(t.Context(), noCluster)
	must(t, err)
	major, err = tools.majorVersion(t.Context())
	must(t, err)
	return tools.folder, major
}

func pinnedDigest(t *testing.T, archive string) string {
	t.Helper()
	module, err := exec.Command("go", "list", "-m", "-f", "{{.Dir}}", "github.com/fergusstrange/embedded-postgres/v2").Output()
	must(t, err)
	content, err := os.ReadFile(filepath.Join(strings.TrimSpace(string(module)), "internal", "binaries", "manifest.json"))
	must(t, err)
	var manifest map[string]struct{ SHA256 string }
	must(t, json.Unmarshal(content, &manifest))
	return manifest[archive].SHA256
}
