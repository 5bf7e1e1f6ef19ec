package grouppurchase_test

import (
	"context"
	"errors"
	"fmt"
	"net/http"
	"os/exec"
	"regexp"
	"strings"
	"testing"
	"time"

	"potluck/modules/grouppurchase"
	"potluck/platform/app"
	"potluck/platform/partner"
	"potluck/platform/testing/apitest"
)

func TestTheDemoHasAYearOfPurchasesAndAShopThatWorks(t *testing.T) {
	t.Parallel()
	server := suite.Own(t, nil)
	server.StopJobs(t)
	shop := server.Add(t, partner.Draft{Name: "demo", Sandbox: true, Clock: &apitest.Epoch})
	demo := server.Modules[0].Demo
	if err := demo.Seed(t.Context(), shop.Partner()); err != nil {
		t.Fatal(err)
	}
	checkReports(t.Context(), t, shop)
	checkExample(t, demo.Example(app.Access{URL: server.URL, Name: shop.Name, Key: shop.Key}))

	onSale := regexp.MustCompile(`data-purchase-id="(.*?)"`)
	id := onSale.FindStringSubmatch(shop.Anonymous().Get("/group/shop").Want(http.StatusOK, "/group/button.js").Body)[1]
	p := find(t, shop, id)
	front := page{p, "/group/shop"}
	front.shows(id, "No group orders yet")
	p.join(ana, ben)
	p.does("commit", "GP_ORG_COMMIT")
	front.shows("Collect funds")
	front.send("id=booking-1013").Want(http.StatusNotFound)
	front.submit("id=" + id)
	p.has("status", "GP_MERCHANT_PAID")
}

func checkReports(ctx context.Context, t *testing.T, shop *apitest.Client) {
	t.Helper()
	service, p := grouppurchase.New(shop.Server.Services), shop.Partner()
	statuses, statusErr := service.StatusTotals(ctx, p)
	months, monthErr := service.MonthTotals(ctx, p, time.Time{})
	found, searchErr := service.Search(ctx, p, grouppurchase.Filter{Words: "BOAT"}, grouppurchase.Page{NewestFirst: true, Limit: 1})
	if err := errors.Join(statusErr, monthErr, searchErr); err != nil {
		t.Fatal(err)
	}
	var totals []string
	for _, total := range statuses {
		totals = append(totals, fmt.Sprint(total.Status, " ", total.Expired, " ", total.Purchases))
	}
	same(t, "totals", totals, []string{
		"GP_HAS_INVITEES false 1", "GP_HAS_INVITEES true 1", "GP_ORG_COMMIT false 1", "GP_MERCHANT_PAID false 9",
		"GP_REFUNDED false 1", "GP_CANCELED false 1",
	})
	same(t, "the first month", fmt.Sprint(months[0].Month.Format("2006-01 "), months[0].Action, " ", months[0].Amount), "2029-03 CAPTURE 1260.00 USD")
	same(t, "the newest boat", found[0].Name, "Canal boat, four days")
}

func checkExample(t *testing.T, line string) {
	t.Helper()
	if _, err := exec.LookPath("curl"); err != nil {
		t.Log("the example was not run, since curl is not installed")
		return
	}
	answers, err := exec.CommandContext(t.Context(), "sh", "-c", line+" && "+line).Output()
	if err != nil || strings.Count(string(answers), "GP_NOT_CLAIMED") != 2 {
		t.Errorf("the example, run twice, gave %s and the error %v", answers, err)
	}
}
