package savings_test

import (
	"bufio"
	"net/http"
	"runtime"
	"strings"
	"testing"
)

func liveHeap() int64 {
	runtime.GC()
	var memory runtime.MemStats
	runtime.ReadMemStats(&memory)
	return int64(memory.HeapAlloc)
}

// The test is not parallel, since it weighs the whole process.
func TestHundredThousandContributionsStreamInBoundedMemory(t *testing.T) {
	// The messages alone are 22 MB. What the server allocates during a collection counts as live, hence the slack.
	const count, mostGrowthBytes = 100_000, 16 << 20
	g := create(t, suite.Own(t, nil).Partner(t))
	g.pledge("1", "<Message>"+strings.Repeat("Good luck! ", 20)+"</Message>")
	g.Server.DB.MustExec(`
		INSERT INTO savings.contributions (partner_id, id, goal_id, payment_id, pay_token, currency, amount, status,
			provider, date, contributor, message, hide_name, hide_amount)
		SELECT partner_id, n, goal_id, payment_id, pay_token, currency, amount, status, provider, date, contributor, message, false, false
		FROM savings.contributions, generate_series(2, $1) n`, count)

	before := liveHeap()
	response, err := http.Get(g.Server.URL + g.url() + "?ApiKey=" + g.Key)
	if err != nil {
		t.Fatal(err)
	}
	defer response.Body.Close()
	seen, last, body := 0, "", bufio.NewReader(response.Body)
	for tag, err := body.ReadSlice('>'); err == nil; tag, err = body.ReadSlice('>') {
		if last = string(tag); last != "<Contribution>" {
			continue
		}
		if seen++; seen%20_000 == 1 {
			if growth := liveHeap() - before; growth > mostGrowthBytes {
				t.Fatalf("the heap had grown by %d bytes at contribution %d", growth, seen)
			}
		}
	}
	if seen != count || last != "</SavingGoal>" {
		t.Errorf("the answer had %d contributions and ended with %s", seen, last)
	}
}

func TestSearchSpansRoundsOfGoals(t *testing.T) {
	t.Parallel()
	shop := suite.Own(t, nil).Partner(t)
	first := create(t, shop)
	shop.Post("/api/Savings", "<Savings>"+strings.Repeat(goalXML(), 1000)+"</Savings>").Want(201)
	last := create(t, shop)
	last.pledge("2")
	first.pledge("1")
	found := decode[struct{ SavingGoal []goal }](t, shop.Get("/api/Savings").Want(200)).SavingGoal
	if len(found) != 1002 || found[0].Contributions[0].Amount != "1.00" || found[1001].Contributions[0].Amount != "2.00" {
		t.Errorf("the search found %d goals", len(found))
	}
}
