package apitest

import (
	"context"
	"fmt"
	"net/http/httptest"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"go.uber.org/zap"
	"go.uber.org/zap/zaptest/observer"

	"potluck/platform/admin"
	"potluck/platform/api"
	"potluck/platform/app"
	"potluck/platform/auth"
	"potluck/platform/config"
	"potluck/platform/database"
	"potluck/platform/partner"
	"potluck/platform/secret"
	"potluck/platform/server"
	"potluck/platform/verify"
	"potluck/web/console"
)

const jobPoll = 100 * time.Millisecond

// Epoch is where the clock of a partner from Partner stands at first.
var Epoch = time.Date(2030, time.March, 4, 12, 0, 0, 0, time.UTC)

// Server is a running Potluck. Its calls to partners' URLs may reach loopback.
type Server struct {
	*app.App
	URL string
	// Logs holds everything that the server has logged.
	Logs *observer.ObservedLogs

	credential Credential
	handler    *server.Server
	contracts  []contract
	listener   *httptest.Server
	stopJobs   func(context.Context) error
	// judged has the names of partners whose tests have answered for their errors.
	judged sync.Map
}

func (s *Suite) start(t testing.TB, address string, configure func(*config.Config)) *Server {
	t.Helper()
	ctx := context.Background()
	running := &Server{credential: s.Credential, listener: httptest.NewUnstartedServer(nil)}
	running.URL = "http://" + running.listener.Listener.Addr().String()
	settings := config.Default()
	settings.DatabaseURL, settings.PublicURL = address, running.URL
	settings.AllowOutbound = []netip.Prefix{netip.MustParsePrefix("127.0.0.0/8")}
	for _, change := range []func(*config.Config){s.Configure, configure} {
		if change != nil {
			change(&settings)
		}
	}
	core, logs := observer.New(zap.InfoLevel)
	running.Logs = logs

	db, err := database.Open(ctx, settings.DatabaseURL, settings.DatabaseConnections)
	must(t, err)
	key, err := secret.Load(ctx, db, secret.GenerateKey(), "")
	must(t, err)
	running.App, err = app.New(settings, zap.New(core), db, key, append(slices.Clone(s.Modules), api.New)...)
	must(t, err)
	running.contracts, err = loadContracts(running.Modules)
	must(t, err)
	running.Admins.Cost = admin.Cost{MemoryKiB: 8, Passes: 1, Lanes: 1}
	running.handler, err = running.Server(console.Surface(running.App))
	must(t, err)
	running.stopJobs, err = running.Jobs.Start(ctx, jobPoll)
	must(t, err)
	running.listener.Config.Handler = running.handler
	running.listener.Start()
	return running
}

// StopJobs ends the background work of a server from Own, for a test that writes a past as the
// demo does before any job runs.
func (s *Server) StopJobs(t testing.TB) {
	t.Helper()
	must(t, s.stopJobs(t.Context()))
}

// stop returns the errors that were logged and that no test has answered for.
func (s *Server) stop() (problems []string) {
	s.listener.Close()
	ctx, cancel := context.WithTimeout(context.Background(), time.Second)
	defer cancel()
	problems = s.loggedErrors(func(name string) bool {
		_, judged := s.judged.Load(name)
		return !judged
	})
	for _, err := range []error{s.stopJobs(ctx), s.DB.Close()} {
		if err != nil {
			problems = append(problems, err.Error())
		}
	}
	return problems
}

func (s *Server) loggedErrors(concerns func(partnerName string) bool) (problems []string) {
	for _, entry := range s.Logs.FilterLevelExact(zap.ErrorLevel).All() {
		if name, _ := entry.ContextMap()["partner"].(string); concerns(name) {
			problems = append(problems, fmt.Sprintf("the server logged an error: %s %v", entry.Message, entry.ContextMap()))
		}
	}
	return problems
}

// Partner adds a sandbox partner whose clock stands at Epoch. Each setting is "key=value".
func (s *Server) Partner(t testing.TB, settings ...string) *Client {
	t.Helper()
	return s.Add(t, partner.Draft{Sandbox: true, Clock: &Epoch, Settings: pairs(settings)})
}

// Add adds any kind of partner, under a random name unless the draft has one.
func (s *Server) Add(t testing.TB, draft partner.Draft) *Client {
	t.Helper()
	if draft.Name == "" {
		draft.Name = "p-" + secret.Token()[:10]
	}
	p, key, err := s.AddPartner(t.Context(), draft, auth.Draft{})
	must(t, err)
	client := &Client{t: t, Server: s, id: p.ID, Name: p.Name, Key: key, credential: s.credential, expectFaults: new(bool)}
	t.Cleanup(func() {
		s.judged.Store(p.Name, true)
		if *client.expectFaults {
			return
		}
		for _, problem := range append(client.Faults(), s.loggedErrors(func(name string) bool { return name == p.Name })...) {
			t.Error(problem)
		}
	})
	return client
}

// Faults returns what potluck verify would say is wrong with the partner's books.
func (c *Client) Faults() (faults []string) {
	c.t.Helper()
	findings, err := verify.Run(context.Background(), c.Server.DB, c.Server.Checks, &c.id)
	must(c.t, err)
	for _, finding := range findings {
		faults = append(faults, finding.Faults...)
	}
	return faults
}

// ExpectFaults turns off the checks at the test's end, for a test that breaks things on purpose.
func (c *Client) ExpectFaults() { *c.expectFaults = true }

func pairs(settings []string) map[string]string {
	split := map[string]string{}
	for _, setting := range settings {
		key, value, _ := strings.Cut(setting, "=")
		split[key] = value
	}
	return split
}

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}
