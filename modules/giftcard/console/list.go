package console

import (
	"bufio"

	"github.com/google/uuid"

	"potluck/modules/giftcard"
	"potluck/platform/ledger"
	"potluck/platform/sheet"
	"potluck/web/kit"
)

func readFilter(r *kit.Request) (filter giftcard.Filter) {
	r.Filter(
		kit.Line("code", "Code or last four", &filter.Search).Private(),
		kit.Choice("status", "Status", &filter.Status, kit.Options(ledger.Open, ledger.Frozen, ledger.Closed)...),
		kit.Choice("type", "Type", &filter.AccountType, typeOptions(r)...),
		kit.HiddenID("batch", &filter.Batch),
	)
	return filter
}

func batchPath(path string, batch uuid.UUID) string { return kit.With(path, "batch", batch.String()) }

func (h handler) list(r *kit.Request) (kit.View, error) {
	filter := readFilter(r)
	view := kit.View{Title: "Gift cards", Buttons: []kit.Link{
		{Label: "Issue a card", Path: issuePath}, {Label: "Issue in bulk", Path: bulkPath}, {Label: "Import", Path: importPath},
	}}
	if filter.Batch != uuid.Nil {
		view.Blocks = append(view.Blocks, kit.Notice{
			Tone: kit.Info, Title: "These cards were made together.", Text: "The file of their codes is as good as money.",
			Button: kit.Link{Label: "Download the codes", Path: batchPath(codesPath, filter.Batch)},
		})
	}
	view.Blocks = append(view.Blocks, kit.Table{
		Columns: []string{"Card", "Status", "Type", "Issued", "Ends", "Balance"},
		Empty:   kit.Empty{Title: "No gift cards yet", Text: "Issue one, or import those of another system.", Button: view.Buttons[0]},
		Each: func(page kit.Paging, emit kit.Emit) error {
			filter.After, filter.Limit = page.AfterID(), page.Limit
			return h.cards.Each(r, r.Partner, filter, func(card giftcard.Card) error {
				return emit(card.ID.String(), kit.Code("•••• "+card.Ending()).To(cardPath(card.ID)), status(card),
					kit.Text(card.AccountType), kit.Date(card.IssuedAt), kit.Date(card.Until), kit.Money(card.Balance()))
			})
		},
	})
	return view, nil
}

func (h handler) codes(r *kit.Request) (kit.File, error) {
	filter := readFilter(r)
	return kit.File{Name: "gift-card-codes.csv", ContentType: sheet.ContentType, Write: func(out *bufio.Writer) error {
		writer := sheet.NewWriter(out, sheet.ForSpreadsheets, giftcard.ExportHeadings...)
		if err := h.cards.Export(r, r.Partner, filter, writer); err != nil {
			return err
		}
		return writer.Flush()
	}}, nil
}
