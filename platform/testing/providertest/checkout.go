package providertest

import (
	"errors"
	"fmt"
	"net/http"
	"path"
	"regexp"
	"time"

	"potluck/platform/money"
	"potluck/platform/partner"
	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
)

// Checkout is a payment as the provider has it.
type Checkout struct {
	// ID ends every id that belongs to the checkout.
	ID string
	// ReturnURL is where the provider sends the payer back to.
	ReturnURL string
	Payee     string
	Amount    money.Amount

	fake             *Fake
	payment          string
	holdOnly         bool
	stage            payments.Stage
	openedAt, heldAt time.Time
	// reauthorizedAt is PayPal's.
	reauthorizedAt time.Time
	// charges counts those that Amazon Pay has made after the first, each in place of the one before.
	charges int
	// verdict is the stage that a capture leads to, if not to StageCaptured.
	verdict             payments.Stage
	capturedMinor       int64
	declines, forgotten bool
	refunds             []refund
	dispute             Dispute
}

type refund struct {
	id, key string
	minor   int64
	stage   payments.Stage
}

// Dispute is how a payer's complaint about a whole capture stands.
type Dispute string

// The stages of a dispute, as the partner sees them.
const (
	DisputeOpen Dispute = "open"
	DisputeWon  Dispute = "won"
	DisputeLost Dispute = "lost"
)

// Topic is what a webhook is about.
type Topic int

// The topics.
const (
	Paid Topic = iota
	Declined
	Refunded
	Disputed
)

func (c *Checkout) age() {
	switch now := c.fake.now(); {
	case c.stage == payments.StageAuthorized && !now.Before(c.holdEnd()):
		c.stage = payments.StageExpired
	case (c.stage == payments.StageOpen || c.stage == payments.StageApproved) && now.Sub(c.openedAt) > day:
		c.stage = payments.StageLapsed
	}
}

func (c *Checkout) holdEnd() time.Time { return c.heldAt.Add(c.fake.HoldLifetime) }

func (c *Checkout) hold() { c.stage, c.heldAt = payments.StageAuthorized, c.fake.now() }

func (c *Checkout) capture(minor int64) {
	if minor <= 0 || minor > c.Amount.Minor {
		c.fake.t.Errorf("a capture of %d was asked from %s", minor, c.Amount)
	}
	if c.stage, c.capturedMinor = payments.StageCaptured, minor; c.verdict != "" {
		c.stage = c.verdict
	}
}

// returnedMinor is what has gone back to the payer or, with pending, is on its way.
func (c *Checkout) returnedMinor(pending bool) (total int64) {
	if c.dispute == DisputeLost {
		return c.capturedMinor
	}
	for _, r := range c.refunds {
		if r.stage == payments.StageCaptured || (pending && r.stage == payments.StagePending) {
			total += r.minor
		}
	}
	return total
}

// refund reports false if too little is left. A refund has the stages of a capture.
func (c *Checkout) refund(key string, minor int64) (refund, bool) {
	made := refund{fmt.Sprintf("R%d%s", len(c.refunds), c.ID), key, minor, payments.StageCaptured}
	if c.stage != payments.StageCaptured || minor <= 0 || minor > c.capturedMinor-c.returnedMinor(true) {
		return made, false
	}
	if c.fake.slow {
		made.stage = payments.StagePending
	}
	c.refunds = append(c.refunds, made)
	return made, true
}

// Open follows a payment's link to its checkout, as a payer's browser would.
func (f *Fake) Open(payURL string) (c *Checkout) {
	f.t.Helper()
	return f.Follow(f.Shop.Anonymous().Get(payURL))
}

// Follow goes on to the checkout that an answer leads to.
func (f *Fake) Follow(page *apitest.Response) (c *Checkout) {
	f.t.Helper()
	if f.locked(func() { c = f.dialect.arrive(page) }); c == nil {
		f.t.Fatalf("the page (%d) leads to no checkout:\n%s", page.Status, page.Body)
	}
	return c
}

var checkoutLink = regexp.MustCompile(`class="button primary full" href="([^"]+)"`)

// checkoutID reads where a payment's page redirects or, if it offers a choice, links to.
func checkoutID(page *apitest.Response) string {
	if link := checkoutLink.FindStringSubmatch(page.Body); link != nil {
		return path.Base(link[1])
	}
	return path.Base(page.Header.Get("Location"))
}

// Approve is the payer's consent, which Stripe alone acts on by itself.
func (c *Checkout) Approve() *Checkout {
	c.fake.locked(func() {
		c.declines = false
		if c.stage == payments.StageOpen && c.fake.name == payments.Stripe {
			c.hold()
		} else if c.stage == payments.StageOpen {
			c.stage = payments.StageApproved
		}
	})
	return c
}

// TryBadCard is a payer's attempt with a card that the bank declines. Approve can follow.
func (c *Checkout) TryBadCard() {
	c.fake.locked(func() {
		if c.declines = true; c.fake.name == payments.PayPal {
			c.stage = payments.StageApproved
		}
	})
}

// RunOutOfMoney makes the payer's bank decline any further hold.
func (c *Checkout) RunOutOfMoney() { c.fake.locked(func() { c.declines = true }) }

// Decide sets what becomes of a capture, one that is pending or one to come.
func (c *Checkout) Decide(verdict payments.Stage) {
	c.fake.locked(func() {
		if c.verdict = verdict; c.stage == payments.StagePending {
			c.stage = verdict
		}
	})
}

// Forget makes the provider deny all knowledge of the checkout.
func (c *Checkout) Forget() { c.fake.locked(func() { c.forgotten = true }) }

// Age moves the checkout's hold into the past.
func (c *Checkout) Age(by time.Duration) { c.fake.locked(func() { c.heldAt = c.heldAt.Add(-by) }) }

// RefundThere makes a refund in the provider's own dashboard.
func (c *Checkout) RefundThere(minor int64) {
	c.fake.locked(func() {
		if _, made := c.refund("", minor); !made {
			c.fake.t.Errorf("%d cannot be refunded", minor)
		}
	})
}

// DelayRefunds leaves new refunds pending.
func (f *Fake) DelayRefunds() { f.locked(func() { f.slow = true }) }

// DecideRefund moves the checkout's refund with an index to StageCaptured or StageDeclined.
func (c *Checkout) DecideRefund(index int, verdict payments.Stage) {
	c.fake.locked(func() { c.refunds[index].stage = verdict })
}

// SetDispute opens or closes a dispute.
func (c *Checkout) SetDispute(stage Dispute) { c.fake.locked(func() { c.dispute = stage }) }

// Webhook is a signed notice, which can be sent any number of times.
type Webhook struct {
	Header map[string]string
	Body   string

	fake *Fake
}

// Webhook makes a notice with a new id.
func (c *Checkout) Webhook(about Topic) (w Webhook) {
	c.fake.locked(func() { w.Header, w.Body = c.fake.dialect.notice(c, about) })
	w.fake = c.fake
	return w
}

// Send delivers the notice.
func (w Webhook) Send() *apitest.Response {
	client := w.fake.Shop.Anonymous().WithHeader("Idempotency-Key", "")
	for name, value := range w.Header {
		client = client.WithHeader(name, value)
	}
	return client.Post("/providers/"+w.fake.name+"/"+w.fake.Shop.Name, w.Body)
}

// Notify sends a new notice, which must be accepted.
func (c *Checkout) Notify(about Topic) {
	c.fake.t.Helper()
	c.Webhook(about).Send().Want(http.StatusOK)
}

// Return brings the payer back, and gives the address that the payer goes on to.
func (c *Checkout) Return() string {
	c.fake.t.Helper()
	return c.fake.Shop.Anonymous().Get(c.ReturnURL).Want(http.StatusSeeOther).Header.Get("Location")
}

// Pay does all that a payer would.
func (f *Fake) Pay(payURL string) *Checkout {
	f.t.Helper()
	c := f.Open(payURL).Approve()
	c.Return()
	return c
}

// Approve implements Payer.
func (f *Fake) Approve(payURL string) string { return f.Open(payURL).Approve().ReturnURL }

// Spoil implements Payer.
func (f *Fake) Spoil() {
	f.locked(func() { f.checkouts[len(f.checkouts)-1].verdict = payments.StageDeclined })
}

// Funds implements Payer.
func (f *Fake) Funds() (held, taken int64) {
	f.locked(func() {
		for _, c := range f.checkouts {
			switch c.age(); c.stage {
			case payments.StageAuthorized:
				held += c.Amount.Minor
			case payments.StageCaptured:
				taken += c.capturedMinor - c.returnedMinor(false)
			}
		}
	})
	return held, taken
}

// Partner is the shop at the fake's time, since a live partner's own clock cannot be moved.
func (f *Fake) Partner() *partner.Partner {
	p := f.Shop.Partner()
	f.locked(func() { p = p.At(f.now()) })
	return p
}

// Wait implements Payer. It sweeps once, at the end.
func (f *Fake) Wait(duration time.Duration) {
	f.t.Helper()
	f.locked(func() { f.ahead += duration })
	if _, err := f.Shop.Server.Clock.Sweep(f.t.Context(), f.Partner()); !errors.Is(err, payments.ErrUnknown) {
		must(f.t, err)
	}
}
