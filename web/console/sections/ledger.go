package sections

import (
	"strings"

	"potluck/platform/books"
	"potluck/platform/money"
	"potluck/web/kit"
)

const (
	trialBalancePath = "ledger/trial-balance"
	journalPath      = "ledger/transfers"
	journalFilePath  = "ledger/journal"
	groupPath        = "ledger/accounts"
)

var trialBalanceLink = kit.Link{Label: "Trial balance", Path: trialBalancePath}

func (h handler) ledgerSection() kit.Module {
	return kit.Module{
		Title: "Ledger",
		Pages: []kit.Page{
			{Path: trialBalancePath, Menu: "Trial balance", Show: h.trialBalance},
			{Path: journalPath, Menu: "Journal", Show: h.journal},
			{Path: journalPath + "/:id", Show: h.transfer},
			{Path: groupPath, Show: h.group},
			{Path: "ledger/statement", Show: h.statement},
			{Path: auditPath, Menu: "Audit log", Show: h.auditLog},
			{Path: auditPath + "/:id", Show: h.auditEntry},
		},
		Downloads: []kit.Download{{Path: journalFilePath, Title: "Download the journal", File: h.journalFile}},
	}
}

func accountPath(name string) string {
	if strings.HasSuffix(name, books.Many) {
		return kit.With(groupPath, "group", name)
	}
	return kit.AccountPath(name)
}

func (h handler) trialBalance(r *kit.Request) (kit.View, error) {
	at := r.Now()
	r.Filter(kit.DayEnd("date", "At the end of", &at))
	totals, err := books.ReadTotals(r, h.DB, r.Partner, at)
	view := kit.View{Title: "Trial balance", Summary: "Every account across the modules. In each currency, debits equal credits."}
	lines := totals.Lines(books.Period{To: at}, r.Location())
	for start, end := 0, 0; start < len(lines); start = end {
		for end < len(lines) && lines[end].Currency == lines[start].Currency {
			end++
		}
		view.Blocks = append(view.Blocks, h.trialTable(lines[start].Currency, lines[start:end]))
	}
	if len(lines) == 0 {
		view.Blocks = []kit.Block{kit.Empty{Title: "No money had moved by then"}}
	}
	return view, err
}

func (h handler) trialTable(currency money.Currency, lines []books.Line) kit.Table {
	table := kit.Table{Title: string(currency), Columns: []string{"Account", "Name in the ledger", "Debit", "Credit"}}
	var debits, credits int64
	for _, line := range lines {
		cells := []kit.Cell{kit.Text(h.accountName(line.Account)).To(accountPath(line.Account)), kit.Code(line.Account), {}, {}}
		if balance := line.ClosingMinor(); balance < 0 {
			cells[2], debits = kit.Money(currency.Minor(-balance)), debits-balance
		} else {
			cells[3], credits = kit.Money(currency.Minor(balance)), credits+balance
		}
		table.Rows = append(table.Rows, cells)
	}
	table.Totals = [][]kit.Cell{{kit.Text("Total"), {}, kit.Money(currency.Minor(debits)), kit.Money(currency.Minor(credits))}}
	return table
}

func (h handler) group(r *kit.Request) (kit.View, error) {
	name := r.Query.Get("group").Required().Text(longestSearch)
	return kit.View{Parent: trialBalanceLink, Title: h.accountName(name), Summary: "Each account as it stands now.", Blocks: []kit.Block{kit.Table{
		Columns: []string{"Account", "Balance"},
		Each: func(page kit.Paging, emit kit.Emit) error {
			currency, account, _ := strings.Cut(page.After, " ")
			after := books.Balance{Account: account, Amount: money.Currency(currency).Minor(0)}
			return books.EachMember(r, h.DB, r.Partner, name, after, page.Limit, func(b books.Balance) error {
				return emit(string(b.Currency)+" "+b.Account, kit.Code(b.Account).To(kit.AccountPath(b.Account)), kit.Money(b.Amount))
			})
		},
	}}}, r.Query.Err()
}
