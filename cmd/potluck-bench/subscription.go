package main

import (
	"bytes"
	"context"
	"encoding/json"
	"fmt"
	"io"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/jmoiron/sqlx"

	"potluck/platform/database"
	"potluck/platform/partner"
)

const (
	batchClients     = 10_000
	allSubscriptions = 1_000_000
	loadBatch        = 20_000
	benchPlans       = 10
	historyDays      = 4 * 365
	timedRounds      = 7

	threeYears    = "/api/metrics?currency=USD&interval=month&from=2027-01-01&to=2029-12-31"
	threeCutYears = "/api/metrics?currency=USD&interval=month&from=2027-01-16&to=2029-12-15"
	lastMonth     = "/api/metrics/movements?currency=USD&from=2029-12-01&to=2029-12-31"
)

var historyEnd = time.Date(2030, time.January, 1, 0, 0, 0, 0, time.UTC)

type benchClient struct {
	ExternalID struct {
		ExternalID string `json:"externalId"`
	} `json:"externalId"`
	Name        string          `json:"name"`
	Email       string          `json:"email"`
	Classifiers json.RawMessage `json:"classifiers"`
	CreatedAt   string          `json:"extCreationInstant"`
}

func makeClients(first, count int) []benchClient {
	clients := make([]benchClient, count)
	for i := range clients {
		number := first + i
		clients[i] = benchClient{
			Name: fmt.Sprint("Customer ", number), Email: fmt.Sprintf("customer%d@example.com", number),
			Classifiers: fmt.Appendf(nil, `{"channel":"channel %d","region":"region %d"}`, number%5, number%7),
			CreatedAt:   historyEnd.Add(-time.Duration(number) * time.Minute).Format(time.RFC3339),
		}
		clients[i].ExternalID.ExternalID = clientID(number)
	}
	return clients
}

func clientID(number int) string { return fmt.Sprintf("client-%08d", number) }

func benchClients(ctx context.Context, r *rig) error {
	sender, err := r.addPartner(ctx, "sender")
	if err != nil {
		return err
	}
	copier, err := r.addPartner(ctx, "copier")
	if err != nil {
		return err
	}
	count := r.scaled(batchClients)
	batches, bodies := make([][]benchClient, 1+timedRounds), make([][]byte, 1+timedRounds)
	for round := range batches {
		batches[round] = makeClients(round*count, count)
		if bodies[round], err = json.Marshal(batches[round]); err != nil {
			return err
		}
	}
	times, err := medians(timedRounds,
		func(round int) error { return sender.post(ctx, "/api/clients/jsonArray", bodies[round], io.Discard) },
		func(round int) error { return copyClients(ctx, r.db, copier.id, batches[round]) })
	if err == nil {
		r.compareTimes(fmt.Sprintf("a batch of %d clients", count), times[0], times[1], atMost(5))
	}
	return err
}

func copyClients(ctx context.Context, db *sqlx.DB, owner partner.ID, clients []benchClient) error {
	return database.Transact(ctx, db, func(tx *sqlx.Tx) error {
		rows, err := tx.PrepareContext(ctx,
			`COPY subscription.clients (partner_id, external_id, name, email, description, classifiers, created_at) FROM STDIN`)
		if err != nil {
			return err
		}
		defer rows.Close()
		for _, c := range clients {
			// With no context, the driver spares each row the watch for a cancellation.
			if _, err := rows.Exec(int64(owner), c.ExternalID.ExternalID, c.Name, c.Email, "", string(c.Classifiers), c.CreatedAt); err != nil {
				return err
			}
		}
		_, err = rows.Exec()
		return err
	})
}

func benchMetrics(ctx context.Context, r *rig) error {
	c, err := r.addPartner(ctx, "reporter", "--sandbox", "--clock", historyEnd.Format(time.RFC3339))
	if err != nil {
		return err
	}
	book := &subscriberBook{caller: c, random: rand.New(rand.NewPCG(1, 1))}
	if err := book.addPlans(ctx); err != nil {
		return err
	}
	var peaks [2]float64
	for i, size := range []int{r.scaled(allSubscriptions / 10), r.scaled(allSubscriptions)} {
		if err := book.growTo(ctx, size); err != nil {
			return err
		}
		if peaks[i], err = book.peakWhileReporting(ctx); err != nil {
			return err
		}
	}
	r.record("memory with ten times the rows", peaks[1]/peaks[0], "x", atMost(1.25), fmt.Sprintf("%.0f MB against %.0f MB", peaks[1], peaks[0]))
	r.record("loading subscriptions", float64(book.size)/book.loading.Seconds(), "/s", target{}, fmt.Sprintf("in batches of %d", loadBatch))
	if err := book.checkClosingMRR(ctx); err != nil {
		return err
	}
	return book.timeReports(ctx)
}

// subscriberBook is a partner's subscriptions, which it makes up and reports through the API.
type subscriberBook struct {
	*caller
	random     *rand.Rand
	size       int
	closingMRR int64
	loading    time.Duration
}

type benchSubscription struct {
	ExternalID  string     `json:"externalId"`
	ClientID    string     `json:"clientId"`
	PlanID      string     `json:"planId"`
	Status      string     `json:"status"`
	ActivatedAt time.Time  `json:"extActivationDate"`
	EndedAt     *time.Time `json:"extEndDate"`
}

func planMRR(plan int) int64 { return int64(900 + 1000*plan) }

func (b *subscriberBook) addPlans(ctx context.Context) error {
	for plan := range benchPlans {
		months := []int64{1, 1, 1, 3, 12}[plan%5]
		body := fmt.Appendf(nil, `{"externalId": "plan-%d", "name": "Plan", "amount": %d, "currency": "USD", "planInterval": "P%dM"}`,
			plan, months*planMRR(plan), months)
		if err := b.post(ctx, "/api/plans", body, io.Discard); err != nil {
			return err
		}
	}
	return nil
}

// growTo adds four clients for every five subscriptions, so some clients have several.
func (b *subscriberBook) growTo(ctx context.Context, size int) error {
	for b.size < size {
		count := min(loadBatch, size-b.size)
		clients := makeClients(b.size, count-count/5)
		subscriptions := make([]benchSubscription, count)
		for i := range subscriptions {
			client := i
			if i >= len(clients) {
				client = b.random.IntN(len(clients))
			}
			subscriptions[i] = b.invent(b.size+i, clients[client].ExternalID.ExternalID)
		}
		if err := postAll(ctx, b.caller, "/api/clients/jsonArray", clients); err != nil {
			return err
		}
		started := time.Now()
		if err := postAll(ctx, b.caller, "/api/subscriptions/jsonArray", subscriptions); err != nil {
			return err
		}
		b.size, b.loading = b.size+count, b.loading+time.Since(started)
	}
	_, err := b.rig.db.ExecContext(ctx, `VACUUM ANALYZE subscription.clients, subscription.plans, subscription.subscriptions, subscription.spans`)
	return err
}

// invent returns a subscription that began in the last four years and lasts two on average.
func (b *subscriberBook) invent(number int, clientID string) benchSubscription {
	const day = 24 * time.Hour
	plan := b.random.IntN(benchPlans)
	s := benchSubscription{
		ExternalID: fmt.Sprintf("subscription-%08d", number), ClientID: clientID, PlanID: fmt.Sprint("plan-", plan), Status: "ACTIVE",
		ActivatedAt: historyEnd.Add(-time.Duration(1+b.random.IntN(historyDays*24)) * time.Hour),
	}
	if end := s.ActivatedAt.Add(time.Duration(b.random.ExpFloat64()*730) * day); end.Before(historyEnd) {
		s.Status, s.EndedAt = "CANCELLED", &end
	} else {
		b.closingMRR += planMRR(plan)
	}
	return s
}

func postAll[T any](ctx context.Context, c *caller, path string, items []T) error {
	body, err := json.Marshal(items)
	if err != nil {
		return err
	}
	return c.post(ctx, path, body, io.Discard)
}

// peakWhileReporting takes a fresh server through each way of reading the rows.
func (b *subscriberBook) peakWhileReporting(ctx context.Context) (float64, error) {
	if err := b.rig.restart(); err != nil {
		return 0, err
	}
	// The server lets garbage pile up to a fixed size before it collects any, so each size streams as many rows in all.
	drillDowns := slices.Repeat([]string{lastMonth}, max(1, b.rig.scaled(allSubscriptions)/b.size))
	for _, path := range append(drillDowns, threeYears, threeCutYears, threeYears+"&group_by=channel") {
		if err := b.get(ctx, path, io.Discard); err != nil {
			return 0, err
		}
	}
	return b.rig.peakMegabytes()
}

func (b *subscriberBook) checkClosingMRR(ctx context.Context) error {
	var (
		answer bytes.Buffer
		report struct{ Periods []struct{ MRR int64 } }
	)
	if err := b.get(ctx, threeYears, &answer); err != nil {
		return err
	}
	if err := json.Unmarshal(answer.Bytes(), &report); err != nil {
		return err
	}
	if len(report.Periods) != 36 || report.Periods[35].MRR != b.closingMRR {
		return fmt.Errorf("want 36 months that close at an MRR of %d, got %v", b.closingMRR, report.Periods)
	}
	return nil
}

func (b *subscriberBook) timeReports(ctx context.Context) error {
	scan := func(int) error {
		_, err := b.rig.db.ExecContext(ctx, `SELECT plan_id, count(*), sum(amount) FROM subscription.subscriptions GROUP BY plan_id`)
		return err
	}
	for _, report := range []struct {
		what, path string
		rounds     int
		target     target
	}{
		{fmt.Sprintf("36 months over %d subscriptions", b.size), threeYears, timedRounds, atMost(3)},
		{"the same, first and last month cut in half", threeCutYears, timedRounds, atMost(3)},
		{"the same, by plan", threeYears + "&group_by=plan", timedRounds, target{}},
		{"the same, for one value of a classifier", threeYears + "&classifier=channel:channel+1", 1, target{}},
	} {
		times, err := medians(report.rounds, func(int) error { return b.get(ctx, report.path, io.Discard) }, scan)
		if err != nil {
			return err
		}
		b.rig.compareTimes(report.what, times[0], times[1], report.target)
	}
	return nil
}
