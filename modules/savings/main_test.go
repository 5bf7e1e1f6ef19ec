package savings_test

import (
	"encoding/xml"
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"potluck/modules/savings/module"
	"potluck/platform/app"
	"potluck/platform/testing/apitest"
)

const (
	day       = 24 * time.Hour
	providers = `<PaymentProviders><PaymentProvider><ProviderName>Paypal</ProviderName><Credentials>paddler@example.com </Credentials></PaymentProvider>` +
		`<PaymentProvider><ProviderName>AMAZON</ProviderName></PaymentProvider></PaymentProviders>`
	returnURLs = `<ConfirmationURL> https://shop.example/thanks?list=7#top </ConfirmationURL><CancelURL>https://shop.example/sorry</CancelURL>`
)

var suite = &apitest.Suite{Modules: []app.Builder{module.New}, Credential: apitest.InQuery("ApiKey")}

func TestMain(m *testing.M) { os.Exit(suite.Main(m)) }

type goal struct {
	*apitest.Client `xml:"-"`
	t               *testing.T

	ID                                          string `xml:"Id"`
	ExternalItemID                              string `xml:"ExternalItemId"`
	Name, CurrentAmount, EndDate                string
	ConfirmationURL, CancelURL, PageURL, Closed string
	RecordVersionNumber                         int
	Contributions                               []contribution `xml:"Contributions>Contribution"`
}

type contribution struct {
	ID                                         string `xml:"Id"`
	Amount, Date, Contributor, Message, Status string
	ProviderName, ProviderURL, RefundedAmount  string
	RecordVersionNumber                        int
}

func (g goal) url() string         { return "/api/SavingGoal/" + g.ID }
func (c contribution) url() string { return "/api/Contribution/" + c.ID }

func decode[T any](t *testing.T, response *apitest.Response) (decoded T) {
	t.Helper()
	if err := xml.Unmarshal([]byte(response.Body), &decoded); err != nil {
		t.Fatal(err)
	}
	return decoded
}

func goalXML(more ...string) string {
	return `<SavingGoal><Name>A canoe</Name><GoalAmount>900.00</GoalAmount>` + providers + strings.Join(more, "") + `</SavingGoal>`
}

func pledgeXML(amount string, more ...string) string {
	return `<Contribution><Amount>` + amount + `</Amount><ProviderName>PayPal</ProviderName>` + strings.Join(more, "") + `</Contribution>`
}

// edit is the body of a PUT.
func edit(root string, version int, elements string) string {
	return fmt.Sprintf(`<%s>%s<RecordVersionNumber>%d</RecordVersionNumber></%[1]s>`, root, elements, version)
}

func create(t *testing.T, shop *apitest.Client, more ...string) goal {
	t.Helper()
	g := decode[goal](t, shop.Post("/api/Savings", goalXML(more...)).Want(200))
	g.Client, g.t = shop, t
	return g
}

func (g goal) read() goal {
	g.t.Helper()
	return decode[goal](g.t, g.Get(g.url()).Want(200))
}

func (g goal) pledge(amount string, more ...string) contribution {
	g.t.Helper()
	return decode[contribution](g.t, g.Post(g.url()+"/Contributions", pledgeXML(amount, more...)).Want(200))
}

func (g goal) give(amount string, more ...string) contribution {
	g.t.Helper()
	c := g.pledge(amount, more...)
	g.Pay(c.ProviderURL, "approve")
	return g.status(c, "Settled")
}

// status checks a contribution's status and returns it as it now stands.
func (g goal) status(c contribution, want string) contribution {
	g.t.Helper()
	if c = decode[contribution](g.t, g.Get(c.url()).Want(200)); c.Status != want {
		g.t.Errorf("the contribution is %s, want %s", c.Status, want)
	}
	return c
}

// collected checks the goal's account in the ledger.
func (g goal) collected(want string) {
	g.t.Helper()
	if got := strings.TrimSuffix(g.Balances()["savings:goal:"+g.ID], " USD"); got != want {
		g.t.Errorf("the ledger has %q for the goal, want %q", got, want)
	}
}

func (g goal) current(want string) {
	g.t.Helper()
	if got := g.read().CurrentAmount; got != want {
		g.t.Errorf("CurrentAmount is %s, want %s", got, want)
	}
}
