package pages

import (
	"cmp"
	"strings"
	"time"

	"github.com/gin-gonic/gin"

	"potluck/modules/grouppurchase"
	"potluck/platform/fault"
	"potluck/platform/input"
	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/server"
	"potluck/web/layout"
)

const longestTyped = 20_000

// view is what every page about a group shows.
type view struct {
	grouppurchase.Visit
	Picture string
	// Problem is why the form that was just sent did not work.
	Problem string

	path   string
	status int
	form   input.Value
}

// labels turn the names of fields into the words that the forms use for them.
var labels = map[string]string{
	"email": "E-mail", "emails": "E-mail addresses", "deadline": "Deadline", "min_people": "Smallest group",
	"splitting": "Split", "number_of_spots": "Spots", "amount_committed": "Amount",
}

// troubled returns the view with a fault that the visitor can mend. Any other error is passed on.
func (v view) troubled(err error) (view, error) {
	failure := fault.From(err)
	if failure.Kind == fault.Internal {
		return v, err
	}
	v.Problem, v.status = failure.Message, failure.Kind.Status()
	if label, known := labels[failure.Field]; known {
		v.Problem = label + strings.TrimPrefix(failure.Message, failure.Field) + "."
	}
	return v, nil
}

func render[T any](c *gin.Context, page *layout.Page, v view, data T) error {
	return page.Render(c.Writer, v.status, frame(v.Partner), data)
}

func frame(p *partner.Partner) layout.Frame {
	return layout.Frame{Brand: grouppurchase.MerchantName(p), Sandbox: p.Sandbox}
}

func (v view) Merchant() string { return grouppurchase.MerchantName(v.Partner) }

// Action is where the page's forms are sent.
func (v view) Action() string { return server.FormAction(v.path) }

// Typed gives a field back what was typed into it, so that a refused form loses nothing.
func (v view) Typed(name, otherwise string) string {
	return cmp.Or(v.form.Get(name).Text(longestTyped), otherwise)
}

func (v view) Lapsed() bool { return v.Frozen(v.Now) }

func (v view) Forming() bool { return v.Status.Uncommitted() && !v.Lapsed() }

func (v view) Unavailable() bool {
	return v.Inventory == grouppurchase.InventoryUnavailable && (v.Status.Uncommitted() || v.Status.Allows(grouppurchase.ActionPay))
}

func (v view) ByAmount() bool { return v.Splitting == grouppurchase.SpecifiedPerPerson }

func (v view) PerPerson() bool { return v.Splitting == grouppurchase.FixedPerPerson }

func (v view) Money(minor int64) money.Amount { return v.Currency.Minor(minor) }

// MostEach is the most that one spot of an even split can cost.
func (v view) MostEach() money.Amount { return v.Money(v.MostDue(grouppurchase.Stake{Spots: 1})) }

func (v view) Pledged() money.Amount { return v.Money(v.PriceMinor - v.Missing().PledgeMinor) }

func (view) InWords(instant time.Time) string { return grouppurchase.InWords(instant) }

// Date is a deadline's last day, as a date field takes it.
func (view) Date(deadline time.Time) string {
	return grouppurchase.LastDay(deadline).Format(time.DateOnly)
}

func (v view) Today() string { return v.Now.In(grouppurchase.Zone).Format(time.DateOnly) }

// badge is a status in a few words, with its colour.
type badge struct{ Text, Tone string }

var statusBadges = map[grouppurchase.Status]badge{
	grouppurchase.NotClaimed:      {"Needs an organizer", "info"},
	grouppurchase.Active:          {"Gathering the group", "info"},
	grouppurchase.HasInvitees:     {"Gathering the group", "info"},
	grouppurchase.OrgCommit:       {"Committed", "success"},
	grouppurchase.MerchCommit:     {"Charging", "info"},
	grouppurchase.Failed:          {"A payment was declined", "danger"},
	grouppurchase.Collected:       {"Paid", "success"},
	grouppurchase.MerchantPaid:    {"Paid", "success"},
	grouppurchase.PayoutFailed:    {"Paid", "success"},
	grouppurchase.RefundRequested: {"Being refunded", "warning"},
	grouppurchase.Refunded:        {"Refunded", ""},
	grouppurchase.Canceled:        {"Canceled", ""},
}

func badgeOf(purchase grouppurchase.Purchase, now time.Time) badge {
	if purchase.Frozen(now) {
		return badge{"Expired", "warning"}
	}
	return statusBadges[purchase.Status]
}

func (v view) Badge() badge { return badgeOf(v.Purchase, v.Now) }
