package grouppurchase_test

import (
	"bytes"
	"errors"
	"image"
	"image/color"
	"image/draw"
	"image/jpeg"
	"image/png"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"potluck/platform/testing/apitest"
)

func press(shop *apitest.Client, fields string) *apitest.Response {
	return shop.Anonymous().Post("/group/start", "merchant_id="+shop.Name+"&purchase_id=cabin-1&"+fields)
}

func TestTheButtonTakesItsPriceFromThePullHookAlone(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t, "grouppurchase.max_people=6")
	press(shop, "").Want(http.StatusServiceUnavailable, "pull hook")
	for answer, cause := range map[string]string{
		`<html>`: "not valid JSON", `{}`: "group_purchase: is required", `{"group_purchase": {"name": "Cabin"}}`: "neither purchase_cost",
		`{"group_purchase": {"purchase_cost": "1,200"}}`: "group_purchase.purchase_cost",
	} {
		m.answer(pullPath, answer)
		press(shop, "purchase_cost=1").Want(http.StatusBadRequest, cause)
	}

	m.answer(pullPath, "\ufeff"+`{"group_purchase": {"purchase_cost": "600.00 USD", "purchase_description": "By the lake", "min_people": 3}}`)
	statuses := apitest.Race(3, func(int) *apitest.Response {
		return press(shop, "purchase_cost=1&purchase_name=Cabin&purchase_description=Free")
	})
	same(t, "statuses", statuses, map[int]int{http.StatusSeeOther: 3})
	find(t, shop, "cabin-1").has("purchase_cost", "600.00", "name", "Cabin", "purchase_description", "By the lake", "min_people", "3", "max_people", "6")
	same(t, "the query", m.callsTo(pullPath)[0].query, url.Values{
		"purchase_id": {"cabin-1"}, "api_key": {merchantAuth}, "merchant_auth": {merchantAuth}, "merchant_id": {shop.Name}, "action": {"show"},
	})
}

func TestTheButtonStartsNothingForAMerchantWithNoHook(t *testing.T) {
	t.Parallel()
	press(suite.Partner(t), "purchase_cost=1").Want(http.StatusNotFound)
}

func TestCreateWithoutAPricePullsItFromTheHooksOwnURL(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	shop.Set("grouppurchase.pull_url=" + m.URL + "/purchase/:id/pull_info.json?site=north")
	m.answer("/purchase/cabin 1/pull_info.json", `{"group_purchase": {"cost_per_person": 40, "purchase_name": "Theirs"}}`)
	create(t, shop, "purchase_id=cabin 1&purchase_cost=").has("cost_per_person", "40.00", "name", "Lake cabin")
	same(t, "the URL's own query", m.callsTo("/purchase/cabin 1/pull_info.json")[0].query.Get("site"), "north")
}

func TestAvailabilityIsAskedBeforePaymentAndCommit(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	p := create(t, shop, "purchase_id=cabin-1")
	p.join(ana)
	p.has("inventory_state", "unknown")

	m.answer(availabilityPath, `{"inventory_state": 2}`)
	p.Post(p.path+"/invitees", "user_email="+ben).Want(http.StatusMethodNotAllowed, "unavailable")
	p.Anonymous().Post(p.field("organizer_url"), "do=pay").Want(http.StatusMethodNotAllowed, "Not available at the moment")
	mailed(t, shop, ana, "no longer available")
	m.answer(availabilityPath, `{"result": "available"}`)
	p.join(ben)
	p.has("inventory_state", "available")

	m.answer(availabilityPath, `{"result": "Unavailable"}`)
	p.act("commit").Want(http.StatusMethodNotAllowed, "unavailable")
	m.answer(availabilityPath, `{"inventory_state": "3"}`)
	p.does("commit", "GP_ORG_COMMIT")
	same(t, "merchant_auth", m.callsTo(availabilityPath)[0].query.Get("merchant_auth"), merchantAuth)
}

func TestAvailabilityIsAskedAgainWhenALinkIsUsed(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	p := create(t, shop, "purchase_id=cabin-1")
	link, payer := p.invite(ana, ""), p.Anonymous()
	payer.Get(link).Want(http.StatusOK, "Approve")

	m.answer(availabilityPath, `{"result": "unavailable"}`)
	payer.Post(link, "outcome=approve").Want(http.StatusConflict, "cannot supply", "Go back")
	payer.Post(link, "outcome=cancel&gift_card=ANY").Want(http.StatusConflict, "cannot supply")
	if page := payer.Get(link).Want(http.StatusConflict, "cannot supply"); strings.Contains(page.Body, "<form") {
		t.Errorf("the page still offers a way to pay:\n%s", page.Body)
	}
	p.has("inventory_state", "unavailable")
	p.wantHeld()

	m.answer(availabilityPath, "")
	p.Pay(link, "approve")
	p.wantHeld(5000)
	asked := len(m.callsTo(availabilityPath))
	payer.Get(link).Want(http.StatusOK, "Approved")
	same(t, "calls once the link is paid", len(m.callsTo(availabilityPath)), asked)
}

func TestTheHookCannotUndoSetUnavailable(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	m.answer(availabilityPath, `{"result": 1}`)
	p := create(t, shop, "purchase_id=cabin-1&min_people=1")
	p.join(ana)
	p.does("set_unavailable", "GP_ACTIVE")
	p.act("commit").Want(http.StatusMethodNotAllowed, "substitute")
	p.edit("inventory_state=available").Want(http.StatusOK)
	p.does("commit", "GP_ORG_COMMIT")
}

func TestPushesArriveInOrderOnceAMerchantThatWasDownRecovers(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	m.answer(pushPath, "")
	p := committed(t, shop, "approve")
	for _, answer := range []string{`{"result": false}`, acknowledged} {
		tried := len(m.callsTo(pushPath))
		apitest.Eventually(t, "the push is tried again", func() bool {
			shop.Wait(time.Minute)
			return len(m.callsTo(pushPath)) > tried
		})
		m.answer(pushPath, answer)
	}
	p.edit("purchase_deadline=2030-04-10").Want(http.StatusOK)
	p.edit("name=Boathouse").Want(http.StatusOK)
	p.does("collect_funds", "GP_MERCHANT_PAID")
	shop.Wait(time.Hour)

	want := strings.Fields("incomplete/0 active/0 active/1 active/1 active/2 org_commit/2 org_commit/2 pending/2 collected/2 payment_completed/2")
	same(t, "events", m.heard(t, len(want)), want)
	same(t, "the first push", m.callsTo(pushPath)[0].body.Get(`[merchant_auth,action,events.0.gp_status,events.0.purchase_name]`).Raw,
		`["`+merchantAuth+`","update","GP_NOT_CLAIMED","Lake cabin"]`)
}

func TestAFailedPushIsRetriedWhileTheClockStandsStill(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	m.answer(pushPath, "")
	create(t, shop, "")
	apitest.Eventually(t, "the push has failed", func() bool { return len(m.callsTo(pushPath)) > 0 })
	m.answer(pushPath, acknowledged)
	same(t, "events", m.heard(t, 1), []string{"incomplete/0"})
}

func TestAStalledMerchantTakesOneWorkerAndDelaysNobodyElse(t *testing.T) {
	t.Parallel()
	var waiting atomic.Int32
	resume := make(chan struct{})
	stalled := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		waiting.Add(1)
		<-resume
		_, _ = io.WriteString(w, acknowledged)
	}))
	defer stalled.Close()
	defer close(resume)
	slow := suite.Partner(t, "grouppurchase.push_url="+stalled.URL)
	defer slow.Set("grouppurchase.push_url=")
	for range 5 {
		create(t, slow, "")
	}
	apitest.Eventually(t, "the slow merchant is called", func() bool { return waiting.Load() > 0 })

	m, shop := newMerchant(t)
	create(t, shop, "")
	m.heard(t, 1)
	same(t, "calls to the slow merchant", waiting.Load(), 1)
}

// flagOf is white, with red bands on the outer eighths of its width.
func flagOf(width, height int) image.Image {
	picture := image.NewRGBA(image.Rect(0, 0, width, height))
	draw.Draw(picture, picture.Bounds(), image.NewUniform(color.RGBA{R: 255, A: 255}), image.Point{}, draw.Src)
	draw.Draw(picture, image.Rect(width/8, 0, width-width/8, height), image.White, image.Point{}, draw.Src)
	return picture
}

func TestPicturesAreScaledTo270HighAndCroppedTo400Wide(t *testing.T) {
	t.Parallel()
	m, shop := newMerchant(t)
	var wide, tall bytes.Buffer
	if err := errors.Join(png.Encode(&wide, flagOf(300, 100)), jpeg.Encode(&tall, flagOf(200, 540), nil)); err != nil {
		t.Fatal(err)
	}
	m.answer("/wide.png", wide.String())
	m.answer("/tall.jpg", tall.String())
	m.answer("/cut.png", wide.String()[:wide.Len()/2])
	m.answer("/huge.gif", "GIF89a\xff\xff\xff\xff\x00\x00\x00")
	m.answer("/page.html", "<html>")

	p := create(t, shop, "")
	for file, want := range map[string]struct {
		size    image.Point
		cropped bool
	}{"/wide.png": {image.Pt(400, 270), true}, "/tall.jpg": {image.Pt(100, 270), false}} {
		address := p.edit("remote_picture_url=" + m.URL + file).Want(http.StatusOK).Field("group_purchase.picture_url")
		picture, _, err := image.Decode(strings.NewReader(p.Anonymous().Get(address).Want(http.StatusOK).Body))
		if err != nil {
			t.Fatal(err)
		}
		same(t, file+" size", picture.Bounds().Size(), want.size)
		for _, x := range []int{1, want.size.X - 2} {
			_, green, _, _ := picture.At(x, 100).RGBA()
			same(t, file+" has lost its edge", green > 0x8000, want.cropped)
		}
	}
	for file, cause := range map[string]string{"/cut.png": "damaged", "/huge.gif": "too large", "/page.html": "not a PNG", "/none": "503"} {
		p.edit("remote_picture_url="+m.URL+file).Want(http.StatusOK, cause).Has("group_purchase.picture_url", "null")
	}
}
