package savings_test

import (
	"encoding/xml"
	"strings"
	"testing"
)

func TestEveryRowOfTheVerbTable(t *testing.T) {
	t.Parallel()
	rival := create(t, suite.Partner(t))
	shop := suite.Partner(t)
	g, ended := create(t, shop), create(t, shop, `<EndDate>3/3/2030</EndDate>`)
	open, settled, theirs := g.pledge("5"), g.give("7"), rival.pledge("5")
	doomed, doomedToo := create(t, shop), create(t, shop)
	const goals, unknownGoal, unknownContribution = "/api/Savings", "/api/SavingGoal/12", "/api/Contribution/12"

	for _, row := range []struct {
		method, path, body string
		status             int
		root               string
	}{
		{"GET", goals + "?Id=" + g.ID, "ignored", 200, "Savings"},
		{"GET", goals + "?Id=twelve", "", 400, "Error"},
		{"PUT", goals, goalXML(), 405, "Error"},
		{"POST", goals, "<Savings>" + goalXML() + goalXML() + "</Savings>", 201, "Savings"},
		{"POST", goals, goalXML(), 200, "SavingGoal"},
		{"POST", goals, "<Savings/>", 400, "Error"},
		{"DELETE", goals + "?Id=" + doomed.ID, "", 200, ""},
		{"DELETE", goals, "", 400, ""},
		{"DELETE", goals + "?Id=" + doomed.ID, "", 404, ""},
		{"DELETE", goals + "?Id=twelve", "", 404, ""},
		{"DELETE", goals + "?Id=" + rival.ID, "", 403, ""},

		{"GET", g.url(), "", 200, "SavingGoal"},
		{"GET", unknownGoal, "", 404, "Error"},
		{"GET", doomed.url(), "", 404, "Error"},
		{"GET", rival.url(), "", 403, "Error"},
		{"PUT", g.url(), edit("SavingGoal", 1, "<Name>A kayak</Name>"), 200, "SavingGoal"},
		{"PUT", g.url(), goalXML(), 400, "Error"},
		{"PUT", unknownGoal, edit("SavingGoal", 1, ""), 404, "Error"},
		{"PUT", rival.url(), edit("SavingGoal", 1, ""), 403, "Error"},
		{"PUT", g.url(), edit("SavingGoal", 1, ""), 409, "Error"},
		{"POST", g.url(), goalXML(), 405, "Error"},
		{"DELETE", doomedToo.url(), "", 200, ""},
		{"DELETE", unknownGoal, "", 404, ""},
		{"DELETE", rival.url(), "", 403, ""},

		{"GET", "/api/SavingGoal", "", 400, ""},
		{"PUT", "/api/SavingGoal/", goalXML(), 400, ""},
		{"POST", "/api/SavingGoal", goalXML(), 400, ""},
		{"DELETE", "/api/SavingGoal", "", 400, ""},

		{"GET", g.url() + "/Contributions", "", 200, "Contributions"},
		{"GET", unknownGoal + "/Contributions", "", 404, "Error"},
		{"GET", rival.url() + "/Contributions", "", 403, "Error"},
		{"PUT", g.url() + "/Contributions", "", 405, "Error"},
		{"POST", g.url() + "/Contributions", pledgeXML("1"), 200, "Contribution"},
		{"POST", unknownGoal + "/Contributions", pledgeXML("1"), 404, "Error"},
		{"POST", rival.url() + "/Contributions", pledgeXML("1"), 403, "Error"},
		{"POST", ended.url() + "/Contributions", pledgeXML("1"), 405, "Error"},
		{"DELETE", g.url() + "/Contributions", "", 405, "Error"},

		{"GET", open.url(), "", 200, "Contribution"},
		{"GET", unknownContribution, "", 404, "Error"},
		{"GET", theirs.url(), "", 403, "Error"},
		{"PUT", open.url(), edit("Contribution", 1, "<Message>Hi</Message>"), 200, "Contribution"},
		{"PUT", open.url(), pledgeXML("1"), 400, "Error"},
		{"PUT", unknownContribution, edit("Contribution", 1, ""), 404, "Error"},
		{"PUT", theirs.url(), edit("Contribution", 1, ""), 403, "Error"},
		{"PUT", open.url(), edit("Contribution", 1, ""), 409, "Error"},
		{"POST", open.url(), pledgeXML("1"), 405, "Error"},
		{"DELETE", open.url(), "", 200, "Contribution"},
		{"DELETE", unknownContribution, "", 404, "Error"},
		{"DELETE", theirs.url(), "", 403, "Error"},
		{"DELETE", open.url(), "", 409, "Error"},
		{"DELETE", settled.url(), "", 409, "Error"},

		{"GET", strings.ToUpper(g.url()) + "/contributions/", "", 200, "Contributions"},
	} {
		response := shop.Send(row.method, row.path, row.body)
		root := ""
		if response.Body != "" {
			root = decode[struct{ XMLName xml.Name }](t, response).XMLName.Local
		}
		if response.Status != row.status || root != row.root || response.Header.Get("Content-Type") != "text/xml; charset=utf-8" {
			t.Errorf("%s %s gave %d %s, want %d <%s>", row.method, row.path, response.Status, response.Body, row.status, row.root)
		}
	}
	shop.Anonymous().Get(g.url()).Want(401, "<Error><Code>401</Code>")
	shop.Anonymous().Get(g.url() + "?apikey=" + shop.Key).Want(200)
	g.collected("7.00")
	rival.status(theirs, "Submitted")
}
