package main

import (
	"maps"
	"slices"
	"strings"
	"time"

	"potluck/platform/outbound"
	"potluck/platform/testing/apitest"
	"potluck/platform/testing/providertest"
)

// sufferEach causes every kind of fault once, in seeded order, and sees the servers recover by themselves.
func (o *ordeal) sufferEach(suffered map[string]int) {
	faults := map[string]func(){
		"server killed":       func() { o.killNodes(o.random.IntN(len(o.nodes))) },
		"database crashed":    o.crashDatabase,
		"network cut":         o.cutNetwork,
		"commits unanswered":  o.loseCommitAnswers,
		"provider unanswered": o.loseProviderAnswers,
	}
	if *faultsFor > 0 {
		faults["both servers killed"] = func() { o.killNodes(0, 1) }
	}
	names := slices.Sorted(maps.Keys(faults))
	for _, n := range o.random.Perm(len(names)) {
		o.awaitProgress()
		faults[names[n]]()
		suffered[names[n]]++
	}
	o.awaitProgress()
}

func (o *ordeal) awaitProgress() {
	wanted := o.clients.answered.Load() + either[int64](5, 200) + o.random.Int64N(either[int64](5, 40))
	apitest.Eventually(o.t, "calls are answered again", func() bool { return o.t.Failed() || o.clients.answered.Load() >= wanted })
}

func (o *ordeal) killNodes(chosen ...int) {
	o.primary.network.atCommit(func() {
		for _, n := range chosen {
			o.nodes[n].Kill()
		}
	})
	for _, n := range chosen {
		o.startNode(n)
	}
}

func (o *ordeal) crashDatabase() {
	o.primary.network.atCommit(o.primary.killer())
	o.wantUnavailable()
	o.primary.start()
}

func (o *ordeal) cutNetwork() {
	o.primary.network.atCommit(o.primary.network.sever)
	o.wantUnavailable()
	o.primary.network.mend()
}

// loseCommitAnswers goes on until it has hit a call, since some commits are those of jobs.
func (o *ordeal) loseCommitAnswers() {
	const mostCuts = 200
	before := o.clients.replayed.Load()
	for cuts := 0; cuts < either(6, 20) || (o.clients.replayed.Load() == before && cuts < mostCuts); cuts++ {
		o.primary.network.atCommit(func() {})
	}
}

// loseProviderAnswers has PayPal take money and hang up. In the long form it also takes money and stays
// silent, until the server's own time-out.
func (o *ordeal) loseProviderAnswers() {
	const takingMoney = `^POST .*/capture$`
	paypal := o.traffic.paypal
	awaitCalls := func(count int) {
		wanted := len(paypal.Exchanges(takingMoney)) + count
		apitest.Eventually(o.t, "PayPal is asked for money", func() bool { return o.t.Failed() || len(paypal.Exchanges(takingMoney)) >= wanted })
	}
	mend := paypal.Suffer(providertest.Mishap{Pattern: takingMoney, HangUp: true})
	awaitCalls(either(1, 3))
	mend()
	if *faultsFor > 0 {
		paypal.Suffer(providertest.Mishap{Pattern: takingMoney, Stall: true, Once: true})
		awaitCalls(1)
		o.awaitTimeOut()
	}
}

// awaitTimeOut keeps the other faults from ending a stalled call early.
func (o *ordeal) awaitTimeOut() {
	timeOuts := func() int { return strings.Count(o.nodes[0].Log()+o.nodes[1].Log(), outbound.ErrTimeout.Message) }
	before := timeOuts()
	apitest.Eventually(o.t, "a server has given up on PayPal", func() bool { return o.t.Failed() || timeOuts() > before })
}

// failOver first leaves the primary without its standby for longer than the clients wait, so that
// it has commits which the standby lacks. None of those may have been acknowledged.
func (o *ordeal) failOver() {
	o.primary.awaitStandby()
	o.awaitProgress()
	o.replication.sever()
	time.Sleep(5 * time.Second)
	o.primary.killer()()
	o.wantUnavailable()
	asSuperuser[bool](o.standby, `SELECT pg_promote()`)
	o.primary, o.standby = o.standby, nil
}

// wantUnavailable asks every API of every node while the database is away.
func (o *ordeal) wantUnavailable() {
	c := o.traffic.caller
	for _, node := range o.nodes {
		c.base = node.URL
		c.call("GET", "/healthz", "", 200)
		c.wantShed("GET", "/readyz", "")
		for _, target := range []string{"/api/Savings", o.traffic.card, "/api/v1/people", "/api/plans", "/api/v1.1/purchases", "/platform/v1/events"} {
			started := time.Now()
			c.wantShed("GET", target, "")
			o.slowest503 = max(o.slowest503, time.Since(started))
		}
		c.wantShed("POST", o.traffic.card+"redemptions/", `{"amount": "1.00"}`)
	}
}

func (c caller) wantShed(method, target, body string) {
	c.t.Helper()
	request, err := c.request(method, target, body)
	must(c.t, err)
	response, err := direct.RoundTrip(request)
	must(c.t, err)
	defer response.Body.Close()
	if response.StatusCode != 503 || response.Header.Get("Retry-After") == "" {
		c.t.Errorf("%s %s gave %d and Retry-After %q, want 503 and a time", method, target, response.StatusCode, response.Header.Get("Retry-After"))
	}
}
