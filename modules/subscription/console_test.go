package subscription_test

import (
	"fmt"
	"strings"
	"testing"

	"potluck/platform/testing/browser"
	"potluck/platform/testing/consoletest"
	"potluck/web/kit"
)

func TestStaffImportAndDrillIntoRevenueInTheConsole(t *testing.T) {
	t.Parallel()
	s := suite.Partner(t)
	staff := consoletest.SignInStaff(t, s, kit.Operator)
	form := staff.Open("subscription/revenue").Shows("No recurring revenue").Click("Import")
	send := func(kind, file string, more ...string) *consoletest.Page {
		return form.Submit(append([]string{"kind", kind, "file", file, "reason", "Moving in"}, more...)...)
	}
	const clients = "id,name,email,classifier:region,shoe size\na/1,Alder,alder@example.com,North,9\nb,Birch,,South,8\n"
	send("client", clients, "dry_run", "yes").Shows("2 new clients. Nothing was imported. Columns not read: shoe size")
	form = staff.Open("subscription/import")
	send("client", clients).Shows("Imported 2 new clients")
	form = staff.Open("subscription/import")
	send("plan", "id,name,amount,currency,interval\ngold,Gold,4000,USD,P1M\n").Shows("Imported 1 new plan")
	form = staff.Open("subscription/import")
	send("subscription", "id,client,plan,status,start date,end date\ns1,a/1,gold,ACTIVE,2029-11-05,\ns2,b,gold,CANCELLED,2029-11-09,2030-01-20\n")
	s.Post("/api/refunds/s2", `{"amount": 1500, "dateOfChange": "2030-01-21"}`).Want(200)

	staff.Open("subscription/revenue?classifier=region:South").Shows("MRR $0.00")
	staff.Open("subscription/revenue?classifier=South").Shows("key:value, such as")
	if rows := staff.Open("subscription/cohorts").Rows(); len(rows) != 1 || !strings.HasPrefix(strings.Join(rows[0], " "), "Nov 2029 2 100") || rows[0][3][:2] != "50" {
		t.Errorf("the cohorts are %q", rows)
	}
	staff.Open("search?q=Alder@example.com").Shows("Alder")
	staff.Open("subscription/clients").Click("a/1").Shows("s1", "region:North")
	staff.Open("subscription/plans").Click("Gold").Shows("s1", "s2")
	staff.Open("subscription/subscriptions?status=CANCELLED").Lacks("s1<").Click("s2").Shows("Refund", "$15.00")
	staff.Open("subscription/subscriptions/nothing").Want(404)

	ctx := staff.Browser("subscription/revenue")
	browser.Visit(ctx, t, browser.Evaluate[string](ctx, t,
		`new URL(document.querySelector('svg a[href*="movement=churn"]').getAttribute("href"), location).href`))
	if text := browser.Text(ctx, t, "main"); !strings.Contains(text, "Birch") || !strings.Contains(text, "$40.00") || strings.Contains(text, "Alder") {
		t.Errorf("the churn bar leads to:\n%s", text)
	}
}

func TestMovementsArePagedAndExportedWhole(t *testing.T) {
	t.Parallel()
	staff := consoletest.SignIn(t, suite.Partner(t), kit.Operator)
	clients, subscriptions := "id,name\n", "id,client,plan,status,start date\n"
	for i := range 53 {
		clients += fmt.Sprintf("c%02d,Client %02[1]d\n", i)
		subscriptions += fmt.Sprintf("s%02d,c%02[1]d,gold,ACTIVE,2029-11-05\n", i)
	}
	for _, file := range [][2]string{{"client", clients}, {"plan", "id,name,amount,currency,interval\ngold,Gold,4000,USD,P1M\n"}, {"subscription", subscriptions}} {
		staff.Open("subscription/import").Submit("kind", file[0], "file", file[1], "reason", "Moving in").Shows("Imported")
	}
	first := staff.Open("subscription/movements").Shows("$2,120.00", "Client 49").Lacks("Client 50")
	if rows := first.Click("Next page").Rows(); len(rows) != 3 || rows[0][0] != "Client 50" {
		t.Errorf("the second page is %q", rows)
	}
	if exported := strings.Count(first.Click("Export CSV").Body, "Client "); exported != 53 {
		t.Errorf("the export has %d customers, want 53", exported)
	}
}
