package grouppurchase_test

import (
	"net/http"
	"net/url"
	"strings"
	"testing"
	"time"

	"potluck/platform/testing/apitest"
)

// page is somebody with no key who has a link.
type page struct {
	purchase
	link string
}

func (p purchase) pageOf(email string) page { return page{p, p.member(email, "member_url")} }

func (p page) shows(texts ...string) {
	p.t.Helper()
	p.Anonymous().Get(p.link).Want(http.StatusOK, texts...)
}

func (p page) send(form string) *apitest.Response {
	p.t.Helper()
	return p.Anonymous().Post(p.link, form)
}

// submit returns where the form leads.
func (p page) submit(form string) string {
	p.t.Helper()
	return p.send(form).Want(http.StatusSeeOther).Header.Get("Location")
}

func TestTheOrganizerChoosesWithinTheMerchantsTerms(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "commit_deadline=2030-03-20T15:00:00-07:00")
	organizer := page{p, p.field("organizer_url")}
	organizer.shows("Set up your group")
	organizer.send("deadline=2030-03-10").Want(http.StatusBadRequest, "E-mail: is required")
	organizer.send("email="+ana+"&deadline=2030-03-21").Want(http.StatusBadRequest, "no later than 3:00 pm", ana)
	organizer.send("email="+ana+"&min_people=1").Want(http.StatusBadRequest, "must be from 2 to 4")
	organizer.submit("email=" + ana + "&splitting=specified_per_person&deadline=2030-03-06")
	p.has("status", "GP_ACTIVE", "splitting_type", "specified_per_person", "commit_deadline", "2030-03-07T00:00:00-08:00")
	same(t, "the mailed link", mailedLink(t, p.Client, ana, "You are organizing"), organizer.link)

	p.Wait(5 * day)
	organizer.shows("The deadline has passed")
	organizer.submit("do=reschedule&deadline=2030-03-20")
	p.has("expired", "false", "commit_deadline", "2030-03-20T15:00:00-07:00")

	organizer.send("do=pay&amount_committed=0").Want(http.StatusBadRequest, "Amount: must be above zero")
	p.Pay(organizer.submit("do=pay&amount_committed="+url.QueryEscape("$ 30,50")), "approve")
	organizer.shows("$30.50 put in", "Your share becomes $100.00")
	organizer.submit("do=cancel")
	organizer.shows("is canceled")
	p.wantHeld()
}

func TestASignInLinkOpensOnlyWhatItsAddressMayHave(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "purchase_id=cabin-1")
	entry := page{p, press(p.Client, "").Want(http.StatusSeeOther).Header.Get("Location")}
	signIn := func(from page, email string) page {
		from.send("email="+email).Want(http.StatusOK, "Check your mail")
		return page{p, mailedLink(t, p.Client, email, "Sign in")}
	}
	first, second := signIn(entry, ana), signIn(entry, ben)
	first.submit("email=" + dev)
	second.send("").Want(http.StatusOK, "no longer open to you")
	p.Get(p.path+"/invitees").Has("invitees.#.user_email", `["`+ana+`"]`)

	if shown := entry.send("email=" + cho).Want(http.StatusOK).Body; len(p.Mail(cho)) > 0 || strings.Contains(shown, "Lake cabin") {
		t.Error("a stranger learned of a purchase that has its organizer")
	}
	back := p.Anonymous().Get(signIn(entry, ana).link).Want(http.StatusSeeOther).Header.Get("Location")
	same(t, "where the organizer is led", p.Server.URL+back, p.field("organizer_url"))

	newcomer := signIn(page{p, p.field("public_url")}, cho)
	p.Anonymous().Get(newcomer.link[:len(newcomer.link)-4]).Want(http.StatusNotFound)
	p.Wait(day)
	newcomer.send("").Want(http.StatusForbidden, "expired")
	for range 3 {
		signIn(entry, ana)
	}
	entry.send("email=" + ana).Want(http.StatusTooManyRequests)
}

func TestTheOrganizerInvitesRemindsAndRemoves(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	p.join(ana)
	organizer := p.pageOf(ana)
	organizer.send("do=invite&emails="+ben+", nobody").Want(http.StatusBadRequest, "nobody&#34; is not an e-mail address", ben)
	organizer.submit("do=invite&emails=" + url.QueryEscape(`"Okafor, Ben" <Ben@example.com>;`+"\r\n"+cho+",\r\n"))
	organizer.submit("do=invite&emails=" + url.QueryEscape(ben+" "+dev))
	p.Get(p.path+"/invitees").Has("invitees.#", "4")

	bens := page{p, mailedLink(t, p.Client, ben, "Chip in")}
	p.Pay(bens.submit("do=pay"), "approve")
	for _, wait := range []time.Duration{0, time.Hour, 11 * time.Hour} {
		p.Wait(wait)
		organizer.submit("do=remind")
	}
	same(t, "mail to Ben and to Cho", []int{len(p.Mail(ben)), len(p.Mail(cho))}, []int{2, 3})

	for _, deed := range []string{"invite", "remind", "remove", "cover_gap", "cover_share", "reschedule", "commit", "cancel"} {
		bens.send("do=" + deed).Want(http.StatusForbidden)
	}
	organizer.submit("do=remove&member=" + p.member(ben, "id"))
	p.wantHeld(5000)
	bens.send("do=pay").Want(http.StatusMethodNotAllowed, "removed you")
	organizer.submit("do=invite&emails=" + ben)
	bens.shows("Pay my share")
}

func TestAMemberCanWithdrawUntilTheCommit(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "")
	p.join(ana, ben)
	bens := p.pageOf(ben)
	bens.submit("do=withdraw")
	same(t, "Ben's status", p.member(ben, "status"), "WITHDRAWN")
	p.has("num_people", "1", "tipped", "false")
	p.wantHeld(5000)
	mailed(t, p.Client, ana, ben+" left")
	p.pageOf(ana).send("do=withdraw").Want(http.StatusMethodNotAllowed, "can cancel")

	page{p, p.Pay(bens.submit("do=pay"), "decline")}.shows("was declined", "Pay my share")
	p.Pay(bens.submit("do=pay"), "approve")
	p.pageOf(ana).submit("do=commit")
	bens.send("do=withdraw").Want(http.StatusMethodNotAllowed, "Nobody can leave")
	bens.send("do=pay&number_of_spots=2").Want(http.StatusMethodNotAllowed, "shares are fixed")
	p.wantHeld(5000, 5000)
}

func TestTheOrganizerCoversAGapAndThenADeclinedShare(t *testing.T) {
	t.Parallel()
	p := create(t, suite.Partner(t), "min_people=4")
	p.join(ana)
	p.Pay(p.invite(ben, ""), "fail_capture")
	organizer := p.pageOf(ana)
	p.Pay(organizer.submit("do=cover_gap"), "approve")
	organizer.submit("do=commit")
	p.does("collect_funds", "GP_FAILED")
	organizer.shows("Pay in their place")
	p.pageOf(ben).shows("Please pay again")

	own, cover := p.member(ben, "payment_url"), organizer.submit("do=cover_share&member="+p.member(ben, "id"))
	same(t, "where the organizer comes back to", p.Pay(cover, "approve"), organizer.link+"?payment=authorized")
	p.Pay(own, "approve")
	p.does("collect_funds", "GP_MERCHANT_PAID")
	anas := p.member(ana, "user_id")
	p.Get(p.path+"/transactions").Has("transactions.#.amount", `["75.00","25.00","100.00"]`, "transactions.1.user_id", anas)
	p.pageOf(ben).shows("Paid by the organizer")
	p.wantHeld()
}

func TestPagesFollowAPurchaseUntilItIsDeleted(t *testing.T) {
	t.Parallel()
	p := committed(t, suite.Partner(t), "approve")
	p.edit("name=" + url.QueryEscape("<b>Cabin</b>\n& boat")).Want(http.StatusOK)
	links := []string{p.member(ana, "member_url"), p.member(ben, "member_url"), p.field("public_url")}
	for _, step := range [][2]string{{"set_unavailable", "Not available"}, {"cancel", "Canceled"}} {
		p.act(step[0]).Want(http.StatusCreated)
		for _, link := range links {
			page{p, link}.shows(step[1], "&lt;b&gt;Cabin")
		}
	}
	mailed(t, p.Client, ben, "Canceled: <b>Cabin</b> & boat")
	p.act("delete").Want(http.StatusCreated)
	for _, link := range links {
		p.Anonymous().Get(link).Want(http.StatusNotFound, "deleted")
	}
}
