package subscription_test

import (
	"testing"

	"potluck/platform/testing/apitest"
)

func (s shop) upload(kind, query, file string) *apitest.Response {
	s.t.Helper()
	return s.WithHeader("Content-Type", "text/csv").Post("/api/"+kind+"/imports?"+query, file)
}

func TestImportReadsWhatSpreadsheetsSave(t *testing.T) {
	s := newShop(t)
	s.upload("clients", "", "\ufeffClient ID;Name;E-mail;Classifier: Region;Notes\r\nc1;Zoë;zoe@example.com;North;x\r\n\r\nada;Ada;;;\r\n").
		Want(200).Has("added", "1", "unchanged", "1", "dry_run", "false", "ignored_columns", `["Notes"]`)
	s.Get("/api/clients/c1").Want(200).Has("name", "Zoë", "email", "zoe@example.com", "classifiers", `{"Region":"North"}`)

	s.upload("plans", "", "id,name,amount,currency,interval,created\nq,Quarterly,9000,usd,3 MONTH,1700000000000\n").Want(200).Has("added", "1")
	s.Get("/api/plans/q").Want(200).Has("planInterval", "P3M", "state", "ACTIVE", "extCreationInstant", "2023-11-14T22:13:20.000+0000")

	const subscriptions = "external_id,client_id,plan_id,status,start date,end date,amount\n" +
		"s1,c1,q,active,01/02/2030,,\n" +
		"s2,ada,basic,Cancelled,2030-01-05T10:00:00.000+0000,2030-W07-1,1500\n"
	s.upload("subscriptions", "", subscriptions).Want(400, "Row 2", "start date")
	s.upload("subscriptions", "date_order=dmy", subscriptions).Want(200).Has("added", "2")
	s.upload("subscriptions", "date_order=dmy", subscriptions).Want(200).Has("added", "0", "unchanged", "2")
	s.metrics(february).Has("periods.0.new", "3000", "periods.0.churn", "1500")
	s.wantBooks("120.00 USD", "")
}

func TestDryRunMakesEveryCheckAndKeepsNothing(t *testing.T) {
	s := newShop(t)
	before := s.EventTypes()
	const file = "id,client,plan,status,start date\ns1,ada,basic,ACTIVE,2030-02-01\n"
	s.upload("subscriptions", "dry_run=true", file).Want(200).Has("added", "1", "dry_run", "true")
	s.upload("subscriptions", "dry_run=true", file+"s2,eve,basic,ACTIVE,2030-02-01\n").Want(400, "Row 3", "there is no client")
	s.upload("clients", "dry_run=true", "id,name\ncy,Cy\n").Want(200).Has("added", "1")
	s.upload("clients", "dry_run=perhaps", "id,name\ncy,Cy\n").Want(400, "dry_run:")
	s.Get("/api/subscriptions").Want(200).Has("#", "0")
	s.Get("/api/clients").Want(200).Has("#", "2")
	s.metrics(february).Has("periods.0.mrr", "0")
	s.wantBooks("", "")
	same(t, "events", before, s.EventTypes())
}

func TestImportNamesTheRowAndColumnOfAFault(t *testing.T) {
	s := newShop(t)
	const plans = "id,name,amount,currency,interval\ngood,Good,1,USD,P1M\n"
	for row, reason := range map[string]string{
		"p,P,29.00,USD,P1M": "Write 29.00 as 2900", "p,P,$29,USD,P1M": "Write 29.00 as 2900",
		"p,P,,USD,P1M": "is required", "p,P,1,ZZZ,P1M": "ZZZ",
		"p,P,1,USD,monthly": "is not a period", "basic,P,1,USD,P1M": "a different plan", "1.2E+15,P,1,USD,P1M": "lost digits",
	} {
		s.upload("plans", "", plans+row).Want(400, "Row 3", reason)
	}
	s.upload("subscriptions", "", "id,client,plan,status\ns,ada,basic,EXPIRED").Want(400, "Row 2", "extEndDate")
	s.upload("subscriptions", "", "id,client,status\ns,ada,EXPIRED").Want(400, "planId")
	s.Get("/api/plans").Want(200).Has("#", "2")
}
