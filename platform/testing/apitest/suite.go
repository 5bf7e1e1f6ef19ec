// Package apitest runs Potluck on real PostgreSQL behind real HTTP, for tests.
//
//	var suite = &apitest.Suite{Modules: []app.Builder{module.New}, Credential: apitest.Basic}
//
//	func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }
//
//	func TestRedeemingLowersTheBalance(t *testing.T) {
//		t.Parallel()
//		shop := suite.Partner(t, "giftcard.currency=EUR")
//		code := shop.Post("/api/accounts/", `{…}`).Want(201).Field("code")
//	}
//
// A package's tests share one server, and each works as partners of its own. Some checks come
// free: every answer is validated against its module's OpenAPI file, every POST carries an
// Idempotency-Key that the route must honour, and a test fails if afterwards its partner's books
// do not verify or the server has logged an error for it.
package apitest

import (
	"fmt"
	"os"
	"sync"
	"testing"

	"potluck/platform/app"
	"potluck/platform/config"
	"potluck/platform/testing/testdb"
)

// Suite is the set-up that a package's tests have in common.
type Suite struct {
	// Modules run beside the platform's own API.
	Modules []app.Builder
	// Credential is how clients send their key.
	Credential Credential
	// Configure, if set, changes the settings of every server.
	Configure func(*config.Config)

	mutex  sync.Mutex
	shared *Server
	drop   func()
}

// Main runs the package's tests, and then stops the shared server.
func (s *Suite) Main(m *testing.M) int {
	return testdb.Main(runner(func() int {
		code := m.Run()
		if s.shared == nil {
			return code
		}
		for _, problem := range s.shared.stop() {
			fmt.Fprintln(os.Stderr, "apitest:", problem)
			code = 1
		}
		s.drop()
		return code
	}))
}

type runner func() int

func (r runner) Run() int { return r() }

// Shared returns the server that the package's tests share. It throttles nobody, since they all
// come from one address.
func (s *Suite) Shared(t testing.TB) *Server {
	t.Helper()
	s.mutex.Lock()
	defer s.mutex.Unlock()
	if s.shared == nil {
		var address string
		address, s.drop = testdb.SharedURL(t)
		s.shared = s.start(t, address, func(settings *config.Config) {
			settings.Limits.FailuresPerMinute, settings.Limits.PublicPostsPerMinute = 0, 0
		})
	}
	return s.shared
}

// Partner adds a sandbox partner to the shared server. See Server.Partner.
func (s *Suite) Partner(t testing.TB, settings ...string) *Client {
	t.Helper()
	return s.Shared(t).Partner(t, settings...)
}

// Own starts a server and a database for one test. That is slower, so it is for a test that needs
// other settings, a great deal of data, or a fault in the database. Configure may be nil.
func (s *Suite) Own(t testing.TB, configure func(*config.Config)) *Server {
	t.Helper()
	server := s.start(t, testdb.URL(t), configure)
	t.Cleanup(func() {
		for _, problem := range server.stop() {
			t.Error(problem)
		}
	})
	return server
}
