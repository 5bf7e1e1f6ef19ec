package savings_test

import (
	"fmt"
	"maps"
	"regexp"
	"slices"
	"strings"
	"testing"

	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"

	"potluck/platform/payments"
	"potluck/platform/testing/apitest"
)

func TestGoalIsWrittenInTheDTDsOrderWithoutItsSecrets(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t), returnURLs, `<ExternalItemId>77</ExternalItemId><StartingAmount>10</StartingAmount><EndDate>04/05/2030</EndDate>`)
	g.give("2.50", `<Date>2030-03-01</Date><Contributor>Aunt &amp; uncle</Contributor><Message><![CDATA[<3]]></Message>`)
	body := g.Get(g.url()).Want(200, "<CurrentAmount>12.50<", "<EndDate>4/5/2030<", "<Date>3/1/2030<", "Aunt &amp; uncle", "&lt;3").Body
	var names []string
	for _, match := range regexp.MustCompile(`<(\w+)>`).FindAllStringSubmatch(body, -1) {
		names = append(names, match[1])
	}
	const want = "SavingGoal Id ExternalItemId Name StartingAmount GoalAmount CurrentAmount EndDate Contributions Contribution " +
		"Id Amount Date Contributor Message Status ProviderName ProviderURL RecordVersionNumber PaymentProviders PaymentProvider " +
		"ProviderName PaymentProvider ProviderName ConfirmationURL CancelURL RecordVersionNumber Currency PageURL"
	if got := strings.Join(names, " "); got != want {
		t.Errorf("the elements are\n%s\nwant\n%s", got, want)
	}
	var leaks int
	err := g.Server.DB.Get(&leaks, `SELECT count(*) FROM savings.goals g WHERE strpos(encode(credentials, 'escape') || g::text, 'paddler') > 0`)
	if err != nil || leaks > 0 || strings.Contains(body, "paddler") || strings.Contains(body, g.Key) {
		t.Errorf("a secret can be read (%d rows, %v):\n%s", leaks, err, body)
	}
}

func TestGetEditPutKeepsTheCredentials(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t), returnURLs)
	g.give("5")
	edited := strings.NewReplacer("A canoe", "A kayak", "https://shop.example/sorry", "", "<CurrentAmount>5.00", "<CurrentAmount>800").
		Replace(g.Get(g.url()).Body)
	after := decode[goal](t, g.Send("PUT", g.url(), edited).Want(200))
	if after.Name != "A kayak" || after.CancelURL != "" || after.ConfirmationURL == "" || after.CurrentAmount != "5.00" || after.RecordVersionNumber != 2 {
		t.Errorf("the goal became %+v", after)
	}
	payment, err := g.Server.Payments.ByToken(t.Context(), strings.TrimPrefix(g.pledge("1").ProviderURL, g.Server.Payments.URL("")))
	if err != nil || payment.Provider != payments.Sandbox {
		t.Fatal(payment, err)
	}
	if payee, err := g.Server.Key.Open("payee", payment.SealedPayee); string(payee) != "paddler@example.com" {
		t.Errorf("the payee is %q: %v", payee, err)
	}
	for elements, cause := range map[string]string{
		"<Currency>EUR</Currency>": "Currency: cannot be changed", "<PayoutAs>GiftCard</PayoutAs>": "PayoutAs: cannot be changed",
		"<Name> </Name>": "Name: is required", "<PaymentProviders/>": "at least one", "<Id>5</Id>": "is not the Id in the path",
	} {
		g.Send("PUT", g.url(), edit("SavingGoal", 2, elements)).Want(400, cause)
	}
}

func TestTwoRacingPutsHaveOneWinner(t *testing.T) {
	t.Parallel()
	g := create(t, suite.Partner(t))
	c := g.pledge("5")
	for version := 1; version <= 5; version++ {
		for root, url := range map[string]string{"SavingGoal": g.url(), "Contribution": c.url()} {
			statuses := apitest.Race(2, func(i int) *apitest.Response {
				return g.Send("PUT", url, edit(root, version, fmt.Sprintf("<Name>%d</Name><Message>%[1]d</Message>", i)))
			})
			if !maps.Equal(statuses, map[int]int{200: 1, 409: 1}) {
				t.Fatalf("%s at version %d: statuses are %v", root, version, statuses)
			}
		}
	}
}

func TestSearchesCombineAndTakeWildcardsLiterally(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	external := func(id string) string { return "<ExternalItemId>" + id + "</ExternalItemId>" }
	first, second := create(t, shop, external("sale_50%")), create(t, shop, external("sale-500"))
	third, gone, rival := create(t, shop, external("sale")), create(t, shop, external("sale")), create(t, suite.Partner(t), external("sale"))
	shop.Send("DELETE", gone.url(), "").Want(200)
	third.pledge("3")
	first.pledge("1")
	third.pledge("4")
	for query, want := range map[string][]string{
		"":                             {first.ID + " 1.00", second.ID, third.ID + " 3.00 4.00"},
		"ExternalItemId=sale":          {third.ID + " 3.00 4.00"},
		"externalitemidsubstring=E_5":  {first.ID + " 1.00"},
		"ExternalItemIdSubstring=0%25": {first.ID + " 1.00"},
		"ExternalItemIdSubstring=50&id=" + second.ID: {second.ID},
		"ExternalItemId=sale&Id=" + second.ID:        nil,
		"Id=" + rival.ID:                             nil,
	} {
		var got []string
		for _, g := range decode[struct{ SavingGoal []goal }](t, shop.Get("/api/savings?"+query).Want(200)).SavingGoal {
			for _, c := range g.Contributions {
				g.ID += " " + c.Amount
			}
			got = append(got, g.ID)
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q found %v, want %v", query, got, want)
		}
	}
}

func TestXMLAsRealClientsWriteIt(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	plain := strings.Replace(goalXML(), "A canoe", "Café crème", 1)
	latin, _ := charmap.ISO8859_1.NewEncoder().String(plain)
	wide, _ := unicode.UTF16(unicode.BigEndian, unicode.UseBOM).NewEncoder().String(`<?xml version="1.0" encoding="UTF-16"?>` + plain)
	for name, sent := range map[string]struct{ mediaType, body string }{
		"no media type":     {"", plain},
		"form media type":   {"application/x-www-form-urlencoded", "\r\n  " + plain},
		"BOM":               {"application/xml", "\uFEFF<?xml version='1.0'?>" + plain},
		"UTF-16":            {"text/xml", wide},
		"mislabelled .NET":  {"text/xml", `<?xml version="1.0" encoding="utf-16"?>` + plain},
		"declared Latin-1":  {"text/xml; charset=utf-8", `<?xml version="1.0" encoding="ISO-8859-1"?>` + latin},
		"labelled 1252":     {"text/xml; charset=windows-1252", latin},
		"default namespace": {"text/xml", strings.Replace(plain, "<SavingGoal>", `<SavingGoal xmlns="urn:gifts"><!-- hello --><Colour>red</Colour>`, 1)},
		"prefixes":          {"text/xml", strings.Replace(regexp.MustCompile(`<(/?)`).ReplaceAllString(plain, "<${1}g:"), ">", ` xmlns:g="urn:gifts">`, 1)},
		"CDATA and padding": {"text/xml", strings.Replace(plain, "Café crème", "\n <![CDATA[Café]]> cr&#232;me\t", 1)},
		"letter case":       {"text/xml", strings.NewReplacer("Name>", "NAME>", "SavingGoal>", "savinggoal>").Replace(plain)},
		"DOCTYPE":           {"text/xml", `<!DOCTYPE SavingGoal SYSTEM "savings.dtd">` + plain},
	} {
		if got := decode[goal](t, shop.WithHeader("Content-Type", sent.mediaType).Post("/api/Savings", sent.body).Want(200)).Name; got != "Café crème" {
			t.Errorf("%s: the name is %q", name, got)
		}
	}
}

func TestBadGoalsAreRefusedByFieldAndCreateNothing(t *testing.T) {
	t.Parallel()
	shop := suite.Partner(t)
	for body, cause := range map[string]string{
		"":                    "must be a &lt;SavingGoal&gt;",
		"just text":           "one root element",
		goalXML() + goalXML(): "one root element",
		"<SavingGoal>\n<ExternamItemId>1</ExternalItemId></SavingGoal>":                   "line 2",
		`<!DOCTYPE a [<!ENTITY x "xx">]>` + goalXML("<CancelURL>&x;</CancelURL>"):         "declares an entity",
		goalXML(strings.Repeat("<a>", 40), strings.Repeat("</a>", 40)):                    "nested more than 32",
		strings.Replace(goalXML(), "A canoe", "Caf\xe9", 1):                               "not valid UTF-8",
		strings.Replace(goalXML(), "<Name>A canoe</Name>", "", 1):                         "SavingGoal.Name: is required",
		strings.Replace(goalXML(), "900.00", "0", 1):                                      "GoalAmount: must be above zero",
		strings.Replace(goalXML(), "900.00", "1,000", 1):                                  "ambiguous",
		strings.Replace(goalXML(), providers, "", 1):                                      "at least one PaymentProvider",
		strings.Replace(goalXML(), "AMAZON", "Venmo", 1):                                  "PaymentProvider[2].ProviderName",
		strings.Replace(goalXML(), "AMAZON", "PayPal", 1):                                 "a second time",
		goalXML("<Name>Another</Name>"):                                                   "Name: is given twice",
		goalXML("<EndDate>13/5/2030</EndDate>"):                                           "the month comes first",
		goalXML("<EndDate>5/5/30</EndDate>"):                                              "EndDate: ",
		goalXML("<StartingAmount>0.001</StartingAmount>"):                                 "too many decimals",
		goalXML("<CancelURL>javascript:alert(1)</CancelURL>"):                             "not an http or https URL",
		goalXML("<Currency>dollars</Currency>"):                                           "ISO 4217",
		"<Savings>" + goalXML() + goalXML("<EndDate>soon</EndDate>") + "</Savings>":       "SavingGoal[2].EndDate",
		"<Savings>" + goalXML() + goalXML("<PayoutAs>GiftCard</PayoutAs>") + "</Savings>": "gift cards are switched off",
	} {
		shop.Post("/api/Savings", body).Want(400, cause)
	}
	shop.Post("/api/Savings", goalXML(strings.Repeat(" ", 1<<20))).Want(413, "<Error>")
	shop.Get("/api/Savings").Want(200, "<Savings></Savings>")
}
