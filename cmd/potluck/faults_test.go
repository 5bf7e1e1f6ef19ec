package main

import (
	"flag"
	"maps"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/jobs"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/process"
	"potluck/platform/testing/providertest"
)

var (
	faultsFor  = flag.Duration("faults.for", 0, "run the long form of the faults test, with a standby, for this long")
	faultsSeed = flag.Uint64("faults.seed", 1, "seed for the order of the faults, and for the clients' choices")
)

// either picks the value for the form that is running.
func either[T any](short, long T) T {
	if *faultsFor > 0 {
		return long
	}
	return short
}

func longFormOnly(t *testing.T) {
	if *faultsFor == 0 {
		t.Skip("It is too slow for every run; make faults has it.")
	}
}

var ordealTime = time.Date(2024, time.April, 1, 0, 0, 0, 0, time.UTC)

// ordeal is two servers on one database, and all that can go wrong with them.
type ordeal struct {
	installation
	random  *rand.Rand
	primary *postgres
	nodes   [2]*process.Server
	clients *retrier
	traffic *traffic
	// hooked has the id of each event that has reached the partner's webhook.
	hooked sync.Map

	// standby and replication are nil in the short form, and after the failover.
	standby     *postgres
	replication *relay
	slowest503  time.Duration
}

func TestEveryAcknowledgedWriteExistsOnceAfterFaults(t *testing.T) {
	t.Parallel()
	o := newOrdeal(t)
	afterOne := o.quietRound()
	afterTwo := o.quietRound()

	stop := o.startClients()
	suffered := map[string]int{}
	for started := time.Now(); !t.Failed() && (len(suffered) == 0 || time.Since(started) < *faultsFor || o.standby != nil); {
		o.sufferEach(suffered)
		if o.standby != nil && time.Since(started) > *faultsFor/2 {
			o.failOver()
			suffered["failover"]++
		}
	}
	stop()
	t.Logf("Seed %d, faults %v.\n%d rounds: %s.\nThe slowest 503 without a database took %s.",
		*faultsSeed, suffered, o.traffic.rounds.Load(), o.clients, o.slowest503.Round(time.Millisecond))

	if t.Failed() {
		return
	}
	db := o.settle()
	final := tally(t, db)
	names := maps.Clone(final)
	maps.Copy(names, afterTwo)
	for name := range names {
		if want := afterOne[name] + (o.traffic.rounds.Load()-1)*(afterTwo[name]-afterOne[name]); final[name] != want {
			t.Errorf("%s: there are %d, want %d", name, final[name], want)
		}
	}
	o.traffic.readBack(o.nodes[0].URL)
	o.sealAll(db)
	answer{t, o.run("verify")}.find(`(Not sealed yet: 0\.)`)
	if o.clients.replayed.Load() == 0 {
		t.Error("no call was ever answered with a replay, so the faults missed")
	}
}

func newOrdeal(t *testing.T) *ordeal {
	o := &ordeal{random: rand.New(rand.NewPCG(*faultsSeed, 0)), primary: newPostgres(t)}
	o.clients = &retrier{random: rand.New(rand.NewPCG(*faultsSeed, 1)), hangUpOneIn: either(25, 12)}
	hosts, ports := "127.0.0.1", o.primary.network.port()
	if *faultsFor > 0 {
		o.standby, o.replication = o.primary.addStandby()
		hosts, ports = hosts+",127.0.0.1", ports+","+o.standby.network.port()
	}
	o.installation = installed(t, "POTLUCK_DATABASE_URL=postgres://potluck@/potluck?sslmode=disable&target_session_attrs=read-write&host="+hosts+"&port="+ports,
		"POTLUCK_PUBLIC_POSTS_PER_MINUTE=0", "POTLUCK_ALLOW_OUTBOUND=127.0.0.1", "POTLUCK_LOG_LEVEL=warn",
		"POTLUCK_DATABASE_CONNECTIONS="+either("4", "20"), fixedLinks)
	paypal, connected := providertest.Listen(t, payments.PayPal)
	for n := range o.nodes {
		o.startNode(n)
	}
	db := connectTo(t, o.primary.URL())
	key := o.addPartner(db, partner.Draft{Name: "shop", Sandbox: true, Clock: &ordealTime})
	liveKey := o.addPartner(db, partner.Draft{Name: "live", Settings: connected})
	front := httptest.NewServer(o.clients)
	t.Cleanup(front.Close)
	receiver := httptest.NewServer(http.HandlerFunc(func(_ http.ResponseWriter, r *http.Request) { o.hooked.Store(r.Header.Get("webhook-id"), true) }))
	t.Cleanup(receiver.Close)
	c := caller{t, front.URL, "shop", key}
	c.call("POST", "/platform/v1/webhooks", `{"url": "`+receiver.URL+`", "types": ["giftcard.redeemed"]}`, 201)
	o.traffic = newTraffic(c, caller{t, front.URL, "live", liveKey}, paypal)
	return o
}

func (o *ordeal) startNode(n int) {
	o.nodes[n] = o.serve()
	o.clients.nodes[n].Store(&o.nodes[n].URL)
}

func (o *ordeal) quietRound() map[string]int64 {
	o.traffic.round(o.t)
	return tally(o.t, o.settle())
}

func (o *ordeal) startClients() (stop func()) {
	var (
		stopped atomic.Bool
		working sync.WaitGroup
	)
	for range either(2, 12) {
		working.Go(func() {
			o.t.Run("client", func(t *testing.T) {
				for !stopped.Load() {
					o.traffic.round(t)
				}
			})
		})
	}
	return func() {
		stopped.Store(true)
		working.Wait()
	}
}

// settle waits until no job is left and every event has been delivered. It cuts short the pauses
// between a job's attempts and, in the short form, the lease of a job whose node died.
func (o *ordeal) settle() *sqlx.DB {
	db := connectTo(o.t, o.primary.URL())
	o.traffic.call("POST", "/platform/v1/clock", `{"now": "`+ordealTime.Format(time.RFC3339)+`"}`, 200)
	var left []jobs.Count
	defer func() {
		if len(left) > 0 {
			o.t.Logf("The jobs left are %v.", left)
		}
	}()
	apitest.Eventually(o.t, "the jobs have finished", func() bool {
		time.Sleep(200 * time.Millisecond)
		db.MustExec(`UPDATE jobs.river_job SET state = 'available', scheduled_at = now() WHERE state IN ('retryable', 'available') AND attempt > 0`)
		if *faultsFor == 0 {
			db.MustExec(`UPDATE jobs.river_job SET attempted_at = now() - interval '10s' WHERE state = 'running' AND attempted_at < now() - interval '3s'`)
		}
		var err error
		left, err = jobs.Unfinished(o.t.Context(), db)
		must(o.t, err)
		left = slices.DeleteFunc(left, func(c jobs.Count) bool { return c.State == "discarded" && isPeriodic(c.Kind) })
		return len(left) == 0
	})
	var events []string
	must(o.t, db.Select(&events, `SELECT id FROM platform.events WHERE type = 'giftcard.redeemed'`))
	apitest.Eventually(o.t, "every event has reached the webhook", func() bool {
		return len(events) > 0 && !slices.ContainsFunc(events, func(id string) bool {
			_, arrived := o.hooked.Load(id)
			return !arrived
		})
	})
	return db
}

// isPeriodic tells the jobs that are never retried, since the next one does their work.
func isPeriodic(kind string) bool {
	return strings.HasPrefix(kind, "clock.") || strings.HasSuffix(kind, ".prune") || strings.HasSuffix(kind, ".forget")
}
