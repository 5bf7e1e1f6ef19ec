package console

import (
	"time"

	"potluck/modules/giftcard"
	"potluck/platform/money"
	"potluck/web/kit"
)

var noCards = kit.Empty{Title: "Nothing to report", Text: "No card held or moved any money at that time."}

func (h handler) deferredIncome(r *kit.Request) (kit.View, error) {
	at := r.Now()
	r.Filter(kit.DayEnd("date", "At the end of", &at))
	rows, err := h.cards.DeferredIncome(r, r.Partner, at)
	bands := []string{"Ended", "0–30 days", "31–60 days", "61–90 days", "Later"}
	table := kit.Table{Columns: append(append([]string{"Type", "Cards"}, bands...), "Total"), Empty: noCards}
	var (
		owed   kit.Stats
		totals = map[money.Currency]int64{}
	)
	for i, row := range rows {
		cells := []kit.Cell{kit.Text(row.AccountType), kit.Number(row.Cards)}
		for _, minor := range []int64{row.EndedMinor, row.Within30Minor, row.Within60Minor, row.Within90Minor, row.LaterMinor, row.TotalMinor} {
			cells = append(cells, kit.Money(row.Currency.Minor(minor)))
		}
		table.Rows = append(table.Rows, cells)
		totals[row.Currency] += row.TotalMinor
		if i == len(rows)-1 || rows[i+1].Currency != row.Currency {
			owed = append(owed, kit.Is("Owed in "+string(row.Currency), kit.Money(row.Currency.Minor(totals[row.Currency]))))
		}
	}
	return kit.View{
		Title: "Deferred income", Summary: "What was owed to cardholders, by how long their cards had left.", Blocks: []kit.Block{owed, table},
	}, err
}

// flowLines run from the opening balance to the closing one, with what leaves the cards below zero.
var flowLines = []struct {
	name  string
	minor func(giftcard.Flow) int64
}{
	{"Opening balance", func(f giftcard.Flow) int64 { return f.OpeningMinor }},
	{"Sold", func(f giftcard.Flow) int64 { return f.SoldMinor }},
	{"Given away", func(f giftcard.Flow) int64 { return f.GivenMinor }},
	{"Imported", func(f giftcard.Flow) int64 { return f.ImportedMinor }},
	{"Refunded", func(f giftcard.Flow) int64 { return f.RefundedMinor }},
	{"Redeemed", func(f giftcard.Flow) int64 { return -f.RedeemedMinor }},
	{"Lapsed", func(f giftcard.Flow) int64 { return -f.LapsedMinor }},
	{"Withdrawn", func(f giftcard.Flow) int64 { return -f.WithdrawnMinor }},
	{"Voided", func(f giftcard.Flow) int64 { return -f.VoidedMinor }},
	{"Closing balance", func(f giftcard.Flow) int64 { return f.ClosingMinor }},
}

func (h handler) profitAndLoss(r *kit.Request) (kit.View, error) {
	to := r.Now()
	from := time.Date(to.Year(), time.January, 1, 0, 0, 0, 0, to.Location())
	r.Filter(kit.Day("from", "From", &from), kit.DayEnd("to", "To", &to))
	flows, err := h.cards.ProfitAndLoss(r, r.Partner, from, to)
	view := kit.View{Title: "Profit and loss", Summary: "How the money on cards changed. Income is what was redeemed or lapsed, less refunds."}
	if len(flows) == 0 {
		view.Blocks = []kit.Block{noCards}
		return view, err
	}
	var income kit.Stats
	table := kit.Table{Columns: []string{"Line"}}
	for _, flow := range flows {
		name := flow.AccountType + " (" + string(flow.Currency) + ")"
		table.Columns = append(table.Columns, name)
		income = append(income, kit.Is("Income from "+name, kit.Money(flow.Currency.Minor(flow.IncomeMinor()))))
	}
	for _, line := range flowLines {
		cells := []kit.Cell{kit.Text(line.name)}
		for _, flow := range flows {
			cells = append(cells, kit.Money(flow.Currency.Minor(line.minor(flow))))
		}
		table.Rows = append(table.Rows, cells)
	}
	view.Blocks = []kit.Block{income, table}
	return view, nil
}
