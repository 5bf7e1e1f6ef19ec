package sections

import (
	"time"

	"potluck/platform/books"
	"potluck/web/kit"
)

// readPeriod runs from the beginning of time until now, unless the filters say otherwise.
func readPeriod(r *kit.Request) books.Period {
	var period books.Period
	r.Filter(kit.Day("from", "From", &period.From), kit.DayEnd("to", "To", &period.To))
	if period.To.IsZero() {
		period.To = r.Now()
	}
	return period
}

func (h handler) statement(r *kit.Request) (kit.View, error) {
	var name string
	account := kit.Hidden("account", &name)
	account.Lasting = true
	r.Filter(account)
	period := readPeriod(r)
	view := kit.View{Parent: trialBalanceLink, Title: "Statement", Summary: name}
	if err := period.Check(); err != nil {
		return view, err
	}
	var err error
	view.Blocks, err = h.statementFigures(r, name, period)
	view.Blocks = append(view.Blocks, kit.Table{
		Columns: []string{"Date", "Kind", "Other account", "Reference", "In", "Out"}, Empty: kit.Empty{Title: "No transfers"},
		Each: h.entries(r, books.Filter{Account: name}, period, func(entry books.Entry) []kit.Cell {
			if entry.ToName == name {
				return []kit.Cell{accountCell(entry.FromName), shortened(entry.Reference), kit.Money(entry.Amount), {}}
			}
			return []kit.Cell{accountCell(entry.ToName), shortened(entry.Reference), {}, kit.Money(entry.Amount)}
		}),
	})
	return view, err
}

// statementFigures adds up no transfers until a date is chosen, since an account may have millions.
func (h handler) statementFigures(r *kit.Request, name string, period books.Period) (blocks []kit.Block, err error) {
	if !r.Query.Get("from").Given() && !r.Query.Get("to").Given() {
		balances, err := books.AccountBalances(r, h.DB, r.Partner, name)
		var stats kit.Stats
		for _, balance := range balances {
			stats = append(stats, kit.Is("Balance", kit.Money(balance.Amount).Noting("Choose dates to see what came in and went out.")))
		}
		return []kit.Block{stats}, err
	}
	lines, err := books.AccountLines(r, h.DB, r.Partner, name, period)
	for _, line := range lines {
		cell := func(minor int64) kit.Cell { return kit.Money(line.Currency.Minor(minor)) }
		blocks = append(blocks, kit.Stats{
			kit.Is("Opening balance", cell(line.OpeningMinor)), kit.Is("In", cell(line.InMinor)),
			kit.Is("Out", cell(line.OutMinor)), kit.Is("Closing balance", cell(line.ClosingMinor())),
		})
	}
	return blocks, err
}

// entries pages transfers, newest first. Each row starts with the time and the kind.
func (h handler) entries(r *kit.Request, filter books.Filter, period books.Period, rest func(books.Entry) []kit.Cell) func(kit.Paging, kit.Emit) error {
	return func(page kit.Paging, emit kit.Emit) error {
		stretches, err := h.stretches(r, filter, period)
		filter.NewestFirst, filter.After, filter.Limit = true, page.AfterID(), page.Limit
		for i := 0; i < len(stretches) && filter.Limit > 0 && err == nil; i++ {
			filter.From, filter.To = kit.IfSet(stretches[i].From), &stretches[i].To
			err = books.EachEntry(r, h.DB, r.Partner, filter, func(entry books.Entry) error {
				filter.Limit--
				first := []kit.Cell{kit.Time(entry.PostedAt).To(kit.TransferPath(entry.ID)), kit.Text(h.kindName(entry.Kind)).Shortened()}
				return emit(entry.ID.String(), append(first, rest(entry)...)...)
			})
		}
		return err
	}
}

// stretches cuts a period down to the days on which a module moved money. No index leads to a kind, so a
// quiet module's page would otherwise be sought among all of a busy one's transfers.
func (h handler) stretches(r *kit.Request, filter books.Filter, period books.Period) (within []books.Period, err error) {
	if filter.Kind == "" || filter.Reference != "" {
		return []books.Period{period}, nil
	}
	totals, err := books.ReadTotals(r, h.DB, r.Partner, period.From)
	for _, stretch := range totals.Stretches(filter.Kind, r.Location()) {
		if stretch.From.Before(period.From) {
			stretch.From = period.From
		}
		if stretch.To.After(period.To) {
			stretch.To = period.To
		}
		if stretch.Check() == nil {
			within = append(within, stretch)
		}
	}
	return within, err
}

func accountCell(name string) kit.Cell { return shortened(name).To(kit.AccountPath(name)) }

func shortened(text string) kit.Cell { return kit.Code(text).Shortened() }

func date(instant time.Time) string {
	if instant.IsZero() {
		return ""
	}
	return instant.Format(time.DateOnly)
}
