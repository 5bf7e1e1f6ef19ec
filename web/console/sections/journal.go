package sections

import (
	"bufio"
	"strings"

	"potluck/platform/books"
	"potluck/platform/fault"
	"potluck/platform/ledger"
	"potluck/web/kit"
)

func (h handler) journal(r *kit.Request) (kit.View, error) {
	var (
		filter  books.Filter
		options []kit.Option
	)
	for _, module := range h.services() {
		options = append(options, kit.Option{Value: module.Name, Label: module.Title()})
	}
	r.Filter(kit.Choice("module", "Module", &filter.Kind, options...), kit.Line("reference", "Reference", &filter.Reference))
	period := readPeriod(r)
	return kit.View{
		Title: "Journal", Summary: "Every transfer, newest first. None can be changed.",
		Buttons: []kit.Link{{Label: "Download for hledger", Path: kit.With(journalFilePath, "from", date(period.From), "to", date(period.To))}},
		Blocks: []kit.Block{kit.Table{
			Columns: []string{"Date", "Kind", "From", "To", "Reference", "Amount"}, Empty: kit.Empty{Title: "No money has moved yet"},
			Each: h.entries(r, filter, period, func(entry books.Entry) []kit.Cell {
				return []kit.Cell{accountCell(entry.FromName), accountCell(entry.ToName), shortened(entry.Reference), kit.Money(entry.Amount)}
			}),
		}},
	}, period.Check()
}

func (h handler) journalFile(r *kit.Request) (kit.File, error) {
	period := readPeriod(r)
	if period.From.IsZero() {
		err := books.EachEntry(r, h.DB, r.Partner, books.Filter{To: &period.To, Limit: 1}, func(first books.Entry) error {
			period.From = first.PostedAt
			return nil
		})
		if err != nil {
			return kit.File{}, err
		}
	}
	if period.From.IsZero() {
		period.From = period.To
	}
	return kit.File{Name: "potluck.journal", ContentType: "text/plain; charset=utf-8", Write: func(out *bufio.Writer) error {
		return books.WriteJournal(r, h.DB, r.Partner, period, out)
	}}, period.Check()
}

func (h handler) transfer(r *kit.Request) (kit.View, error) {
	transfer, err := ledger.GetTransfer(r, h.DB, r.Partner, r.ID("id"))
	if err != nil {
		return kit.View{}, err
	}
	details, err := h.transferFacts(r, transfer)
	if err != nil {
		return kit.View{}, err
	}
	refunds := kit.Table{Title: "Refunds and reversals", Columns: []string{"Date", "Kind", "Reason", "Amount"}, Empty: kit.Empty{Title: "None of it has gone back"}}
	refunds.Each = h.entries(r, books.Filter{Parent: transfer.ID}, books.Period{To: r.Now()}, func(entry books.Entry) []kit.Cell {
		return []kit.Cell{kit.Prose(entry.Memo), kit.Money(entry.Amount)}
	})
	view := kit.View{
		Parent: kit.Link{Label: "Journal", Path: journalPath}, Title: transfer.Amount.Display(), Summary: h.kindName(transfer.Kind), Blocks: []kit.Block{details},
	}
	if transfer.ParentID == nil {
		view.Blocks = []kit.Block{kit.Pair{details, refunds}}
	}
	return view, nil
}

func (h handler) transferFacts(r *kit.Request, transfer ledger.Transfer) (kit.Facts, error) {
	var sides []kit.Cell
	for _, id := range []ledger.AccountID{transfer.From, transfer.To} {
		account, err := ledger.GetAccount(r, h.DB, r.Partner, id)
		if err != nil {
			return kit.Facts{}, err
		}
		sides = append(sides, kit.Code(account.Name).To(kit.AccountPath(account.Name)))
	}
	record, err := h.locate(r, transfer)
	facts := []kit.Fact{
		kit.Is("For", kit.Text(record.Label).To(record.Path)), kit.Is("Posted", kit.Time(transfer.PostedAt)),
		kit.Is("From", sides[0]), kit.Is("To", sides[1]), kit.Is("By", kit.Actor(transfer.Actor)),
		kit.Is("Reference", kit.Code(transfer.Reference)), kit.Is("Memo", kit.Prose(transfer.Memo)), kit.Is("Id", kit.Code(transfer.ID.String())),
	}
	if transfer.ParentID != nil {
		facts = append(facts, kit.Is("Gives back", kit.Text("The original transfer").To(kit.TransferPath(*transfer.ParentID))))
	}
	return kit.Facts{Title: "Details", Facts: facts}, err
}

// locate asks the module that a transfer's kind names for its record.
func (h handler) locate(r *kit.Request, transfer ledger.Transfer) (kit.Link, error) {
	for _, module := range h.modules(r) {
		if module.Console.Locate == nil || !strings.HasPrefix(transfer.Kind, module.Name+".") {
			continue
		}
		link, err := module.Console.Locate(r, transfer)
		if err != nil {
			return kit.Link{}, fault.UnlessMissing(err)
		}
		return link, nil
	}
	return kit.Link{}, nil
}
